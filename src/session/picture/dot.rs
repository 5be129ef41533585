//! DOT, for Graphviz to lay out in its own way.

use super::figure::{Crowds, Ends, Figure, Glyph, Link, Shape};
use super::palette::{Fill, Ink, Theme};
use super::text::printable;
use super::{Panel, Picture, Trimming};

pub fn write(picture: &Picture) -> String {
    let theme = picture.look.theme;
    let paper = match picture.has(Trimming::Background) {
        true => theme.fill(Fill::Paper).to_string(),
        false => "transparent".to_string(),
    };
    let ink = theme.ink(Ink::Plain);
    let plain = format!("fontname=monospace, fontcolor=\"{ink}\", color=\"{ink}\"");
    let mut dot = format!(
        "digraph {{\n  graph [rankdir=LR, {plain}, bgcolor=\"{paper}\", label={}];\n  \
         node [{plain}, width=0.4, height=0.4];\n  edge [{plain}, arrowhead=vee];\n",
        quoted(picture.note.as_deref().filter(|_| picture.has(Trimming::Legend)))
    );
    for (panel, prefix) in picture.panels.iter().zip('a'..) {
        dot += &cluster(panel, prefix, picture);
    }
    dot + "}\n"
}

fn cluster(panel: &Panel, prefix: char, picture: &Picture) -> String {
    let theme = picture.look.theme;
    let figure = Figure::of(&panel.diagram, Crowds::Listed).unwrap_or_default();
    let title =
        [&panel.caption].into_iter().chain(&panel.note).filter(|_| picture.has(Trimming::Title));
    let legend = figure.legend.iter().filter(|_| picture.has(Trimming::Legend));
    let below = title.chain(legend).map(String::as_str);
    let label = quoted(below);
    let mut dot =
        format!("  subgraph cluster_{prefix} {{\n    graph [peripheries=0, label={label}];\n");
    for (index, node) in figure.nodes.iter().enumerate() {
        dot += &format!("    {prefix}{index} [{}];\n", node_attributes(node, theme));
    }
    for (index, link) in figure.links.iter().enumerate() {
        let name = |node: usize| format!("{prefix}{node}");
        let nowhere = format!("{prefix}_{index}");
        if matches!(link.ends, Ends::Into(_) | Ends::OutOf(_)) {
            dot += &format!("    {nowhere} [shape=none, label=\"\", width=0, height=0];\n");
        }
        let (source, target) = match link.ends {
            Ends::Between(source, target) => (name(source), name(target)),
            Ends::Loop(node) => (name(node), name(node)),
            Ends::Into(node) => (nowhere, name(node)),
            Ends::OutOf(node) => (name(node), nowhere),
        };
        dot += &format!("    {source} -> {target} [{}];\n", link_attributes(link, theme));
    }
    dot + "  }\n"
}

fn node_attributes(node: &Glyph, theme: Theme) -> String {
    let (shape, label) = match node.shape {
        Shape::State => ("ellipse", node.text.content.clone()),
        Shape::Place { dots } => ("ellipse", "●".repeat(dots) + &node.text.content),
        Shape::Box => ("box", node.text.content.clone()),
    };
    // Graphviz puts outside labels on top of arrows, so tags go inside.
    let label = quoted(node.tag.iter().map(|line| line.content.as_str()).chain([label.as_str()]));
    let tooltip = quoted([node.title.as_str()]);
    let (fill, pen) = (theme.fill(node.fill), pen(node.outline, theme));
    format!(
        "shape={shape}, label={label}, tooltip={tooltip}, style=filled, fillcolor=\"{fill}\"{pen}"
    )
}

fn link_attributes(link: &Link, theme: Theme) -> String {
    let dashes = if link.dashed { ", style=dashed" } else { "" };
    let label = quoted(link.label.iter().map(|line| line.content.as_str()));
    let (colour, pen) = (theme.ink(link.ink), pen(link.ink, theme));
    format!("label={label}, fontcolor=\"{colour}\"{pen}{dashes}")
}

fn pen(ink: Ink, theme: Theme) -> String {
    if ink == Ink::Plain {
        String::new()
    } else {
        format!(", color=\"{}\", penwidth={}", theme.ink(ink), ink.line_width())
    }
}

/// Graphviz reads backslash sequences and HTML entities even in plain labels.
fn quoted<'a>(lines: impl IntoIterator<Item = &'a str>) -> String {
    let escape = |line: &str| {
        printable(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    format!("\"{}\"", lines.into_iter().map(escape).collect::<Vec<String>>().join("\\n"))
}

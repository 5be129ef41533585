//! TikZ with named nodes, so that arrows follow a node that is moved by hand. It needs no library.

use super::figure::{Ends, Shape, Stroke, TOKEN_DOTS, TOKEN_RADIUS};
use super::geometry::{Point, Rect};
use super::latex::escape;
use super::layout::LEADER_DOT;
use super::palette::{Colour, Fill, Ink, Theme};
use super::sheet::{PlacedPanel, Role, Sheet, rows, tenths};
use super::text::Text;

/// A pixel in points, chosen so that 10pt typewriter text fits the room left for it.
const POINTS: f64 = 0.64;
/// TeX's lengths end at 16,384pt.
const LARGEST_POINTS: f64 = 8000.0;

/// A whole document, with a page as large as the picture.
pub fn document(sheet: &Sheet) -> String {
    const BEFORE: &str = r"\documentclass{article}
\usepackage{tikz}
\begin{document}
\setbox0=\hbox{%
";
    const AFTER: &str = r"}
\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth \let\pdfpageheight\pageheight\fi
\pdfpagewidth=\wd0 \pdfpageheight=\ht0 \hoffset=-1in \voffset=-1in
\shipout\box0
\end{document}
";
    format!("{BEFORE}{}{AFTER}", write(sheet).trim_end())
}

pub fn write(sheet: &Sheet) -> String {
    let shrink = (LARGEST_POINTS / (POINTS * sheet.size.x.max(sheet.size.y))).min(1.0);
    let mut tikz = format!(
        "\\begin{{tikzpicture}}[x={POINTS}pt, y=-{POINTS}pt, scale={shrink:.3}, transform shape, >=latex,\n  \
         every node/.style={{inner sep=0pt, font=\\fontsize{{10}}{{11}}\\selectfont\\ttfamily, text height=7pt, text depth=2pt}},\n  \
         state/.style={{rounded corners=10pt, minimum height=20.5pt}}, box/.style={{minimum height=16.6pt}}]\n"
    );
    tikz += &format!("\\useasboundingbox (0,0) rectangle {};\n", coordinate(sheet.size));
    let inks =
        [Ink::Plain, Ink::Silent, Ink::Beyond, Ink::Marked, Ink::Deadlock, Ink::Current, Ink::Note];
    let theme = sheet.theme;
    let used = sheet.panels.iter().flat_map(|panel| &panel.figure.nodes).map(|node| node.fill);
    let mut fills = Vec::from_iter(used.chain([Fill::Paper]).map(|fill| theme.fill(fill)));
    fills.sort_by_cached_key(|fill| fill.0);
    fills.dedup();
    let inks = inks.map(|ink| (ink_name(ink), theme.ink(ink)));
    for (name, colour) in inks.into_iter().chain(fills.iter().map(|&it| (fill_name(it), it))) {
        tikz += &format!("\\definecolor{{{name}}}{{HTML}}{{{:06X}}}\n", colour.0);
    }
    // A light picture takes the paper of the document around it.
    if sheet.has_background && theme == Theme::Dark {
        let paper = fill_name(theme.fill(Fill::Paper));
        tikz += &format!("\\fill[{paper}] (0,0) rectangle {};\n", coordinate(sheet.size));
    }
    tikz.extend(sheet.panels.iter().zip('a'..).map(|(it, prefix)| panel(it, prefix, theme)));
    for paragraph in &sheet.paragraphs {
        let anchor = if paragraph.role == Role::Legend { ", anchor=west" } else { "" };
        tikz.extend(paragraph.rows().map(|(line, at)| text(line, at, anchor)));
    }
    tikz + "\\end{tikzpicture}\n"
}

fn panel(placed: &PlacedPanel, prefix: char, theme: Theme) -> String {
    let PlacedPanel { figure, layout, shift } = placed;
    let at = |p: Point| coordinate(p + *shift);
    let name = |node: usize| format!("({prefix}{node})");
    let mut tikz = String::new();
    let links = figure.links.iter().zip(&layout.curves);
    let (lines, arrows): (Vec<_>, Vec<_>) =
        links.partition(|(link, _)| link.stroke == Stroke::Line);
    for (link, curve) in lines {
        let [from, _, _, to] = curve.controls.map(at);
        tikz += &format!("\\path[{}, line cap=rect] {from} -- {to};\n", pen(link.ink));
    }
    for (index, (node, rect)) in figure.nodes.iter().zip(&layout.nodes).enumerate() {
        let style = match node.shape {
            Shape::Box => "box",
            _ if rect.half.x == rect.half.y => "circle",
            _ => "state",
        };
        // The text takes no room, so that the node has the size that the layout gave it.
        tikz += &format!(
            "\\node[{style}, minimum width={}pt, {}, fill={}, text={}] {} at {} {{\\makebox[0pt]{{{}}}}};\n",
            tenths(2.0 * rect.half.x * POINTS),
            pen(node.outline),
            fill_name(theme.fill(node.fill)),
            ink_name(node.text.ink),
            name(index),
            at(rect.centre),
            escape(&node.text.content)
        );
        if let Shape::Place { dots } = node.shape {
            let (ink, node) = (ink_name(Ink::Plain), name(index));
            for offset in TOKEN_DOTS[dots].iter().copied().map(coordinate) {
                tikz += &format!("\\fill[{ink}] {node} ++{offset} circle ({TOKEN_RADIUS});\n");
            }
        }
    }
    for (link, curve) in arrows {
        let [start, first, second, end] = curve.controls;
        // Given as offsets, since TikZ would take the corners of a rounded node for sharp ones.
        let on = |node: usize, p: Point| {
            let shift = coordinate(p - layout.nodes[node].centre);
            format!("([shift={{{shift}}}]{prefix}{node}.center)")
        };
        let (source, target) = match link.ends {
            Ends::Between(source, target) => (source, target),
            Ends::Loop(node) | Ends::Into(node) | Ends::OutOf(node) => (node, node),
        };
        let (from, to) = (on(source, start), on(target, end));
        let (first, second) = (coordinate(first - start), coordinate(second - end));
        let bend = format!(".. controls +{first} and +{second} ..");
        let way = if curve.is_straight() { "--" } else { &bend };
        let dashes = if link.dashed { ", dashed" } else { "" };
        tikz += &format!("\\path[->, {}{dashes}] {from} {way} {to};\n", pen(link.ink));
    }
    for leader in &layout.leaders {
        let [foot, head] = [leader.on_link, leader.at_label].map(at);
        let ink = ink_name(Ink::Note);
        tikz +=
            &format!("\\filldraw[{ink}, thin] {foot} circle ({LEADER_DOT}) {foot} -- {head};\n");
    }
    for (lines, rect) in layout.texts(figure) {
        if layout.is_crossed(rect) {
            let [from, to] = rect.corners().map(at);
            let paper = fill_name(theme.fill(Fill::Paper));
            tikz += &format!("\\fill[{paper}, opacity=0.9] {from} rectangle {to};\n");
        }
        let shifted = Rect { centre: rect.centre + *shift, ..rect };
        tikz.extend(rows(lines, shifted).map(|(line, middle)| text(line, middle, "")));
    }
    tikz
}

fn text(line: &Text, middle: Point, options: &str) -> String {
    let (ink, content) = (ink_name(line.ink), escape(&line.content));
    format!("\\node[text={ink}{options}] at {} {{{content}}};\n", coordinate(middle))
}

fn coordinate(at: Point) -> String {
    format!("({},{})", tenths(at.x), tenths(at.y))
}

fn pen(ink: Ink) -> String {
    format!("draw={}, line width={}pt", ink_name(ink), tenths(ink.line_width() * POINTS))
}

fn ink_name(ink: Ink) -> String {
    format!("acp{ink:?}")
}

fn fill_name(fill: Colour) -> String {
    format!("acp{:06X}", fill.0)
}

//! SVG with neither ids nor style sheets, so that any number of pictures can share a page and any
//! slide editor reads them. The classes and `data-` attributes are for the walker.

use super::figure::{Glyph, Link, Shape, Stroke, TOKEN_DOTS, TOKEN_RADIUS};
use super::geometry::{Curve, Point, Rect};
use super::layout::{LEADER_DOT, Leader};
use super::palette::{Fill, Ink, Theme};
use super::sheet::{PlacedPanel, Role, Sheet, rows, tenths};
use super::text::{FONT_SIZE, Text, escape_xml};

const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace";
const HEAD_LENGTH: f64 = 9.0;

pub fn write(sheet: &Sheet, title: &str) -> String {
    let theme = sheet.theme;
    let (width, height) = (sheet.size.x.ceil(), sheet.size.y.ceil());
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         role=\"img\" aria-label=\"{}\" font-family=\"{FONTS}\" font-size=\"{FONT_SIZE}\" text-anchor=\"middle\">\n",
        escape_xml(title)
    );
    if sheet.has_background {
        let paper = theme.fill(Fill::Paper);
        svg += &format!("<rect width=\"{width}\" height=\"{height}\" fill=\"{paper}\"/>\n");
    }
    svg.extend(sheet.panels.iter().map(|placed| panel(placed, theme)));
    for paragraph in &sheet.paragraphs {
        let anchor = if paragraph.role == Role::Legend { " text-anchor=\"start\"" } else { "" };
        svg.extend(paragraph.rows().map(|(line, at)| text(line, at, anchor, theme) + "\n"));
    }
    svg + "</svg>\n"
}

fn panel(PlacedPanel { figure, layout, shift }: &PlacedPanel, theme: Theme) -> String {
    let mut svg = format!("<g class=\"panel\" transform=\"translate({})\">\n", pair(*shift));
    let links = figure.links.iter().zip(&layout.curves);
    svg.extend(links.map(|(link, curve)| arrow(link, curve, theme)));
    let nodes = figure.nodes.iter().zip(&layout.nodes);
    svg.extend(nodes.map(|(node, &rect)| shape(node, rect, theme)));
    svg.extend(layout.leaders.iter().map(|it| leader(it, theme)));
    for (lines, rect) in layout.texts(figure) {
        if layout.is_crossed(rect) {
            let paper = theme.fill(Fill::Paper);
            svg += &format!("<rect {} fill=\"{paper}\" fill-opacity=\"0.9\"/>", frame(rect));
        }
        for (line, middle) in rows(lines, rect) {
            svg += &text(line, middle, &format!(" class=\"label{}\"", marking(line.ink)), theme);
            svg.push('\n');
        }
    }
    svg + "</g>\n"
}

fn leader(&Leader { on_link, at_label, .. }: &Leader, theme: Theme) -> String {
    let colour = theme.ink(Ink::Note);
    let [x, y] = [on_link.x, on_link.y].map(tenths);
    format!(
        "<g class=\"leader\"><path d=\"M{} L{}\" stroke=\"{colour}\" stroke-width=\"0.8\"/>\
         <circle cx=\"{x}\" cy=\"{y}\" r=\"{LEADER_DOT}\" fill=\"{colour}\"/></g>\n",
        pair(on_link),
        pair(at_label)
    )
}

/// A class for what the walker must not paint over.
fn marking(ink: Ink) -> &'static str {
    if ink == Ink::Marked { " marked" } else { "" }
}

fn arrow(link: &Link, curve: &Curve, theme: Theme) -> String {
    let colour = theme.ink(link.ink);
    let width = link.ink.line_width();
    let [start, first, second, tip] = curve.controls;
    if link.stroke == Stroke::Line {
        let path = format!("M{} L{}", pair(start), pair(tip));
        let pen = format!("stroke=\"{colour}\" stroke-width=\"{width}\" stroke-linecap=\"square\"");
        return format!("<path class=\"line\" d=\"{path}\" {pen}/>\n");
    }
    // The line stops inside the head, which follows the last stretch of the curve.
    let length = HEAD_LENGTH + width;
    let mut before = (1..=50).map(|step| curve.at(1.0 - f64::from(step) / 100.0));
    let back =
        (before.find(|&p| (p - tip).length() >= length).unwrap_or(start) - tip).unit() * length;
    let (notch, wing) = (tip + back * 0.75, back.left() * 0.38);
    let path = match curve.is_straight() {
        true => format!("M{} L{}", pair(start), pair(notch)),
        false => {
            format!("M{} C{}", pair(start), [first, second + back * 0.4, notch].map(pair).join(" "))
        }
    };
    let arrows: Vec<String> = link.arrows.iter().map(usize::to_string).collect();
    format!(
        "<g class=\"link{}\" data-arrows=\"{}\"><path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"{}/>\
         <polygon points=\"{}\" fill=\"{colour}\"/></g>\n",
        marking(link.ink),
        arrows.join(" "),
        if link.dashed { " stroke-dasharray=\"5 3\"" } else { "" },
        [tip, tip + back + wing, notch, tip + back - wing].map(pair).join(" ")
    )
}

fn shape(node: &Glyph, rect: Rect, theme: Theme) -> String {
    let mut svg = format!(
        "<g class=\"node{}\"><title>{}</title><rect {} rx=\"{}\" fill=\"{}\" stroke=\"{}\" stroke-width=\"{}\"/>",
        if node.outline == Ink::Current { " current" } else { "" },
        escape_xml(&node.title),
        frame(rect),
        node.corner_radius(),
        theme.fill(node.fill),
        theme.ink(node.outline),
        node.outline.line_width()
    );
    if let Shape::Place { dots } = node.shape {
        for dot in TOKEN_DOTS[dots].iter().map(|&offset| rect.centre + offset) {
            let (x, y, colour) = (tenths(dot.x), tenths(dot.y), theme.ink(Ink::Plain));
            svg +=
                &format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{TOKEN_RADIUS}\" fill=\"{colour}\"/>");
        }
    }
    svg + &text(&node.text, rect.centre, "", theme) + "</g>\n"
}

fn text(line: &Text, middle: Point, attributes: &str, theme: Theme) -> String {
    format!(
        "<text{attributes} x=\"{}\" y=\"{}\" fill=\"{}\"{}{}{}>{}</text>",
        tenths(middle.x),
        tenths(middle.y + 0.33 * FONT_SIZE),
        theme.ink(line.ink),
        if line.ink == Ink::Marked { " font-weight=\"bold\"" } else { "" },
        if line.content.contains("  ") { " xml:space=\"preserve\"" } else { "" },
        line.arrow.map_or(String::new(), |arrow| format!(" data-arrows=\"{arrow}\"")),
        escape_xml(&line.content)
    )
}

fn frame(rect: Rect) -> String {
    let [x, y, width, height] =
        [rect.top_left().x, rect.top_left().y, 2.0 * rect.half.x, 2.0 * rect.half.y].map(tenths);
    format!("x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"")
}

fn pair(at: Point) -> String {
    format!("{},{}", tenths(at.x), tenths(at.y))
}

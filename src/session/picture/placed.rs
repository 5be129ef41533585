//! A laid-out diagram as plain data, for a front end that draws it and lets the user move it.

use serde::Serialize;

use super::Diagram;
use super::figure::{Crowds, Ends, Figure, Shape};
use super::geometry::{Point, Rect};
use super::layout::{Layout, Width};
use super::palette::Ink;
use super::sheet::{rows, tenths};
use super::text::Text;

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Placed {
    /// The states in their order, or the places and then the transitions.
    nodes: Vec<PlacedNode>,
    links: Vec<PlacedLink>,
    legend: Vec<String>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct PlacedNode {
    #[cfg_attr(test, ts(type = "'state' | 'place' | 'box'"))]
    shape: &'static str,
    centre: [f64; 2],
    half: [f64; 2],
    text: String,
    title: String,
    ink: String,
    tag: Vec<PlacedText>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct PlacedLink {
    source: Option<usize>,
    target: Option<usize>,
    /// The control points of a cubic curve.
    curve: [[f64; 2]; 4],
    ink: String,
    dashed: bool,
    arrows: Vec<usize>,
    label: Vec<PlacedText>,
    /// A thin line from a dot on the link to its label, where that stands further off.
    leader: Option<[[f64; 2]; 2]>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct PlacedText {
    text: String,
    centre: [f64; 2],
    ink: String,
    arrow: Option<usize>,
}

fn pair(at: Point) -> [f64; 2] {
    [at.x, at.y].map(tenths)
}

fn word(ink: Ink) -> String {
    format!("{ink:?}").to_lowercase()
}

fn texts(lines: &[Text], rect: Option<Rect>) -> Vec<PlacedText> {
    let placed = |(line, middle): (&Text, Point)| PlacedText {
        text: line.content.clone(),
        centre: pair(middle),
        ink: word(line.ink),
        arrow: line.arrow,
    };
    rect.into_iter().flat_map(|rect| rows(lines, rect)).map(placed).collect()
}

impl Placed {
    /// `panels` is how many diagrams stand side by side.
    pub fn of(diagram: &Diagram, panels: usize) -> Option<Placed> {
        let figure = Figure::of(diagram, Crowds::Counted)?;
        let layout = Layout::of(&figure, Width::among(panels));
        let (labels, tags) = layout.texts.split_at(figure.links.len());
        let nodes = figure.nodes.iter().zip(&layout.nodes).zip(tags).map(|((node, rect), tag)| {
            PlacedNode {
                shape: match node.shape {
                    Shape::State => "state",
                    Shape::Place { .. } => "place",
                    Shape::Box => "box",
                },
                centre: pair(rect.centre),
                half: pair(rect.half),
                text: node.text.content.clone(),
                title: node.title.clone(),
                ink: word(node.outline),
                tag: texts(&node.tag, *tag),
            }
        });
        let mut links = Vec::new();
        for (index, link) in figure.links.iter().enumerate() {
            let (source, target) = match link.ends {
                Ends::Between(source, target) => (Some(source), Some(target)),
                Ends::Loop(node) => (Some(node), Some(node)),
                Ends::Into(node) => (None, Some(node)),
                Ends::OutOf(node) => (Some(node), None),
            };
            let leader = layout.leaders.iter().find(|it| it.link == index);
            links.push(PlacedLink {
                source,
                target,
                curve: layout.curves[index].controls.map(pair),
                ink: word(link.ink),
                dashed: link.dashed,
                arrows: link.arrows.clone(),
                label: texts(&link.label, labels[index]),
                leader: leader.map(|it| [it.on_link, it.at_label].map(pair)),
            });
        }
        Some(Placed { nodes: nodes.collect(), links, legend: figure.legend.clone() })
    }
}

//! Decides where everything in a figure goes.
//!
//! Nodes are placed first, with links of length one. That sketch is then stretched, a little more
//! each time, until links can be routed and labels set with nothing on top of anything else.

mod labels;
mod layers;
mod routes;
mod sketch;
mod stress;
mod untangle;

use super::figure::{Ends, Figure, Glyph};
use super::geometry::{Curve, Point, Rect, point};
use super::text::{Text, half_size};

/// The radius of the dot in which a leader ends.
pub const LEADER_DOT: f64 = 2.4;
const GROWTH: f64 = 1.12;
const MAX_ROUNDS: usize = 40;
/// Up to this many links there is time to try width and height separately.
const FEW_LINKS: usize = 64;
/// Beyond this, a projector shows the text smaller, so growth costs more.
const SCREEN: Point = point(1920.0, 1080.0);
const OVERSIZE_COST: f64 = 12.0;
/// As against a doubt.
const BLEMISH_TROUBLE: usize = 5;
const CLASH_TROUBLE: usize = 100_000;
const SHORTEST_LINK: f64 = 30.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Full,
    /// To stand beside another.
    Narrow,
}

impl Width {
    pub fn among(panels: usize) -> Width {
        if panels > 1 { Width::Narrow } else { Width::Full }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Leader {
    /// Its place among the links.
    pub link: usize,
    pub on_link: Point,
    pub at_label: Point,
}

#[derive(Debug, Clone, Default)]
pub struct Layout {
    pub nodes: Vec<Rect>,
    /// One for each link.
    pub curves: Vec<Curve>,
    /// The label of each link, then the tag of each node.
    pub(super) texts: Vec<Option<Rect>>,
    /// The lines that tie a label to its link, where it could not be set clearly next to it.
    pub leaders: Vec<Leader>,
    /// How often a text or node lies on another.
    clashes: usize,
    /// How often a link runs through a text or node.
    blemishes: usize,
    /// How often a text is so near another text or link that a reader may hesitate.
    doubts: usize,
}

impl Layout {
    /// With everything where it is given. No node has a tag.
    pub fn fixed(nodes: Vec<Rect>, curves: Vec<Curve>, labels: Vec<Option<Rect>>) -> Layout {
        Layout { nodes, curves, texts: labels, ..Layout::default() }
    }

    pub fn of(figure: &Figure, width: Width) -> Layout {
        let sketch = sketch::of(figure, width);
        let mut steps = vec![point(GROWTH, GROWTH)];
        if figure.links.len() <= FEW_LINKS {
            steps.extend([point(GROWTH, 1.0), point(1.0, GROWTH)]);
        }
        // Size is a trouble too: a picture twice as large is read at half the size.
        let weight = 1.5 + 0.2 * figure.links.len() as f64;
        let growth_cost = |step: Point| (step.x * step.y).ln() * weight;
        let mut scale = first_scale(figure);
        let mut best = Layout::stretched(figure, &sketch, scale);
        let mut oversize_cost = best.oversize() * weight;
        let mut least = best.trouble() + oversize_cost;
        let mut size_cost = 0.0;
        for _ in 0..MAX_ROUNDS {
            if least <= size_cost + oversize_cost {
                break;
            }
            let tries = steps
                .iter()
                .map(|&step| (step, Layout::stretched(figure, &sketch, scale.scaled(step))));
            // Among equals, growing both ways comes first: it is sure to help in the end.
            let rank = |(step, layout): &(Point, Layout)| match layout.trouble() {
                0.0 => growth_cost(*step) - 1e3,
                trouble => trouble + layout.oversize() * weight,
            };
            let Some((step, layout)) = tries.min_by(|a, b| rank(a).total_cmp(&rank(b))) else {
                break;
            };
            scale = scale.scaled(step);
            size_cost += growth_cost(step);
            oversize_cost = layout.oversize() * weight;
            let cost = layout.trouble() + size_cost + oversize_cost;
            if cost < least {
                least = cost;
                best = layout;
            }
        }
        best
    }

    fn stretched(figure: &Figure, sketch: &[Point], scale: Point) -> Layout {
        let place =
            |(node, at): (&Glyph, &Point)| Rect { centre: at.scaled(scale), half: node.half() };
        let nodes = figure.nodes.iter().zip(sketch).map(place).collect();
        let mut layout = Layout { nodes, ..Layout::default() };
        for (index, node) in layout.nodes.iter().enumerate() {
            let room = node.grown(6.0);
            layout.clashes += layout.nodes[..index].iter().filter(|it| it.overlaps(&room)).count();
        }
        routes::route(figure, &mut layout);
        for (link, curve) in figure.links.iter().zip(&layout.curves) {
            let cramped = (curve.controls[3] - curve.controls[0]).length() < SHORTEST_LINK;
            layout.blemishes += usize::from(cramped && matches!(link.ends, Ends::Between(..)));
        }
        labels::set(figure, &mut layout);
        layout
    }

    fn oversize(&self) -> f64 {
        let size = self.bounds().half * 2.0;
        OVERSIZE_COST * (size.x / SCREEN.x).max(size.y / SCREEN.y).max(1.0).ln()
    }

    fn trouble(&self) -> f64 {
        (CLASH_TROUBLE * self.clashes + BLEMISH_TROUBLE * self.blemishes + self.doubts) as f64
    }

    /// The labels and tags of `figure`, each with its place.
    pub fn texts<'a>(&'a self, figure: &'a Figure) -> impl Iterator<Item = (&'a [Text], Rect)> {
        let labels = figure.links.iter().map(|link| &link.label);
        let all = labels.chain(figure.nodes.iter().map(|node| &node.tag));
        all.zip(&self.texts).filter_map(|(lines, rect)| Some((lines.as_slice(), (*rect)?)))
    }

    /// Whether a link runs through this place, as it may in a dense figure.
    pub fn is_crossed(&self, rect: Rect) -> bool {
        self.curves.iter().any(|curve| curve.meets(&rect))
    }

    pub fn bounds(&self) -> Rect {
        let curves = self.curves.iter().map(|curve| &curve.bounds);
        let all = self.nodes.iter().chain(self.texts.iter().flatten()).chain(curves);
        Rect::around(all.flat_map(|rect| rect.corners()))
    }
}

/// Room for an average node and an average label along each link.
fn first_scale(figure: &Figure) -> Point {
    let mean = |halves: Vec<Point>| {
        halves.iter().fold(Point::default(), |sum, &half| sum + half)
            * (2.0 / halves.len().max(1) as f64)
    };
    let node = mean(figure.nodes.iter().map(|node| node.half()).collect());
    let between = figure.links.iter().filter(|link| matches!(link.ends, Ends::Between(..)));
    let label = mean(between.map(|link| half_size(&link.label)).collect());
    point(node.x + (label.x + 24.0).max(38.0), node.y + (label.y + 22.0).max(34.0) + label.x * 0.15)
}

//! A system or net as shapes and the links between them, not yet placed.

use indexmap::IndexMap;
use unicode_width::UnicodeWidthStr;

use super::geometry::{Point, point};
use super::palette::{Fill, Ink};
use super::text::{Text, folded, half_size, printable, wrapped};
use super::{Arrow, Diagram, NetTransition, Place, StateNode};
use crate::base::markup::grouped;
use crate::session::answer::Verdict;
use crate::session::answer::pictures::{MAX_LABELS_ON_A_LINK, shortened};

const RADIUS: f64 = 16.0;
/// In characters; the rest gives way to an ellipsis.
const MAX_LABEL: usize = 48;
/// Up to this many states may have long names, and a legend if those are too long.
const FEW_STATES: usize = 20;
const NAME_COLUMNS_IF_FEW: usize = 24;
const NAME_COLUMNS_IF_MANY: usize = 12;
const LABEL_COLUMNS_IF_MANY: usize = 12;
const LEGEND_COLUMNS: usize = 90;
const MAX_TITLE: usize = 3 * LEGEND_COLUMNS;

/// Where the dots go in a place with up to five tokens. More are written as a number.
pub const TOKEN_DOTS: [&[Point]; 6] = [
    &[],
    &[point(0.0, 0.0)],
    &[point(-5.5, 0.0), point(5.5, 0.0)],
    &[point(0.0, -6.0), point(-5.5, 3.5), point(5.5, 3.5)],
    &[point(-5.0, -5.0), point(5.0, -5.0), point(-5.0, 5.0), point(5.0, 5.0)],
    &[point(-6.5, -6.5), point(6.5, -6.5), point(0.0, 0.0), point(-6.5, 6.5), point(6.5, 6.5)],
];
pub const TOKEN_RADIUS: f64 = 3.8;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    State,
    Place { dots: usize },
    Box,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Glyph {
    pub shape: Shape,
    pub text: Text,
    /// Written beside the node.
    pub tag: Vec<Text>,
    /// The full name, shown on hovering.
    pub title: String,
    pub outline: Ink,
    pub fill: Fill,
}

impl Glyph {
    pub fn boxed(text: Text, title: String, fill: Fill) -> Glyph {
        Glyph { shape: Shape::Box, outline: text.ink, text, tag: Vec::new(), title, fill }
    }

    pub fn half(&self) -> Point {
        let text = half_size(std::slice::from_ref(&self.text));
        match self.shape {
            Shape::Box => point((text.x + 7.0).max(13.0), 13.0),
            _ if text.x < RADIUS - 2.0 => point(RADIUS, RADIUS),
            _ => point(text.x + 9.0, RADIUS),
        }
    }

    pub fn corner_radius(&self) -> f64 {
        if self.shape == Shape::Box { 0.0 } else { RADIUS }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ends {
    Between(usize, usize),
    Loop(usize),
    /// From nowhere, as into the initial state.
    Into(usize),
    OutOf(usize),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stroke {
    Arrow,
    /// Without a head.
    Line,
}

/// Whether the labels of many transitions between two states may give way to their number.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Crowds {
    Counted,
    Listed,
}

/// One drawn arrow. It stands for all transitions with its source and target.
#[derive(Debug, Clone, PartialEq)]
pub struct Link {
    pub ends: Ends,
    pub label: Vec<Text>,
    pub ink: Ink,
    pub dashed: bool,
    pub stroke: Stroke,
    /// Those transitions, by their places in the panel's list.
    pub arrows: Vec<usize>,
}

impl Link {
    pub fn new(ends: Ends, label: Option<&str>, ink: Ink) -> Link {
        let label = label.map(|label| Text::new(label, ink)).into_iter().collect();
        Link { ends, label, ink, dashed: false, stroke: Stroke::Arrow, arrows: Vec::new() }
    }

    /// Sets a long label on several lines, since the widest labels decide how wide a picture is.
    fn fold(&mut self) {
        if let [whole] = &self.label[..] {
            let lines = folded(&whole.content, LABEL_COLUMNS_IF_MANY).into_iter();
            self.label = lines.map(|content| Text { content, ..whole.clone() }).collect();
        }
    }

    fn merged(ends: Ends, arrows: Vec<usize>, edges: &[Arrow], crowds: Crowds) -> Link {
        let line = |&index: &usize| {
            let Arrow { label, silent, marked, .. } = &edges[index];
            let text = action(label, *silent);
            Text { arrow: Some(index), ink: if *marked { Ink::Marked } else { text.ink }, ..text }
        };
        let mut label: Vec<Text> = arrows.iter().map(line).collect();
        let mut rest: usize = arrows.iter().map(|&index| edges[index].unlisted).sum();
        if crowds == Crowds::Counted && label.len() + rest.min(1) > MAX_LABELS_ON_A_LINK {
            label.sort_by_cached_key(|line| line.ink != Ink::Marked);
            rest += label.drain(MAX_LABELS_ON_A_LINK - 1..).count();
        }
        if rest > 0 {
            label.push(Text::new(&format!("and {} more", grouped(rest)), Ink::Note));
        }
        let dashed = rest == 0 && arrows.iter().all(|&index| edges[index].silent);
        let unmarked = if dashed { Ink::Silent } else { Ink::Plain };
        let ink =
            if arrows.iter().any(|&index| edges[index].marked) { Ink::Marked } else { unmarked };
        Link { ends, label, ink, dashed, stroke: Stroke::Arrow, arrows }
    }
}

/// In a net, the places come first and then the boxes.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Figure {
    pub nodes: Vec<Glyph>,
    pub links: Vec<Link>,
    /// The node that a reader starts from.
    pub root: usize,
    /// The names of numbered states.
    pub legend: Vec<String>,
}

impl Figure {
    /// `None` for a chart, which has no layout to be found.
    pub fn of(diagram: &Diagram, crowds: Crowds) -> Option<Figure> {
        match diagram {
            Diagram::System { states, edges } => Some(Figure::of_system(states, edges, crowds)),
            Diagram::Net { places, transitions } => Some(Figure::of_net(places, transitions)),
            Diagram::Chart(_) => None,
        }
    }

    fn of_system(states: &[StateNode], edges: &[Arrow], crowds: Crowds) -> Figure {
        let few = states.len() <= FEW_STATES;
        let columns = if few { NAME_COLUMNS_IF_FEW } else { NAME_COLUMNS_IF_MANY };
        let is_long = |state: &StateNode| printable(&state.name).width() > columns;
        // A number that stands for a name must not be taken for a state that is called so.
        let is_number = |state: &StateNode| state.name.bytes().all(|byte| byte.is_ascii_digit());
        let sign = if states.iter().any(is_number) { "#" } else { "" };
        let root = states.iter().position(|state| state.initial).unwrap_or(0);
        let mut figure = Figure { root, ..Figure::default() };
        let mut parallel: IndexMap<(usize, usize), Vec<usize>> = IndexMap::new();
        for (index, edge) in edges.iter().enumerate() {
            parallel.entry((edge.source, edge.target)).or_default().push(index);
        }
        for ((source, target), arrows) in parallel {
            let ends =
                if source == target { Ends::Loop(source) } else { Ends::Between(source, target) };
            figure.links.push(Link::merged(ends, arrows, edges, crowds));
        }
        if !few && crowds == Crowds::Counted {
            figure.links.iter_mut().for_each(Link::fold);
        }
        for (index, state) in states.iter().enumerate() {
            let mut node = state_node(state);
            let number = format!("{sign}{index}");
            if is_long(state) {
                node.text.content = number.clone();
            }
            if is_long(state) && few {
                for (row, line) in wrapped(&node.title, LEGEND_COLUMNS).iter().enumerate() {
                    let lead = if row == 0 { &number } else { "    " };
                    figure.legend.push(format!("{lead:>2}  {line}"));
                }
            }
            figure.nodes.push(node);
            if state.initial {
                figure.links.push(Link::new(Ends::Into(index), None, Ink::Plain));
            }
            if state.terminating {
                figure.links.push(Link::new(Ends::OutOf(index), None, Ink::Plain));
            }
            if state.goes_on {
                figure.links.push(Link::new(Ends::OutOf(index), Some("…"), Ink::Beyond));
            }
        }
        figure
    }

    fn of_net(places: &[Place], transitions: &[NetTransition]) -> Figure {
        let root = places.iter().position(|place| place.tokens > 0).unwrap_or(0);
        let mut figure = Figure { root, ..Figure::default() };
        figure.nodes.extend(places.iter().map(place_node));
        for NetTransition { label, silent, inputs, outputs } in transitions {
            let index = figure.nodes.len();
            figure.nodes.push(Glyph::boxed(action(label, *silent), title(label), Fill::Box));
            let inputs = inputs.iter().map(|&(place, weight)| (place, index, weight));
            let outputs = outputs.iter().map(|&(place, weight)| (index, place, weight));
            for (from, to, weight) in inputs.chain(outputs) {
                let label = (weight > 1).then(|| weight.to_string());
                figure.links.push(Link::new(Ends::Between(from, to), label.as_deref(), Ink::Plain));
            }
        }
        for (index, _) in places.iter().enumerate().filter(|(_, place)| place.goes_on) {
            figure.links.push(Link::new(Ends::OutOf(index), Some("…"), Ink::Beyond));
        }
        figure
    }

    /// The source and target of each link between two different nodes.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.links.iter().filter_map(|link| match link.ends {
            Ends::Between(source, target) => Some((source, target)),
            _ => None,
        })
    }
}

fn title(name: &str) -> String {
    printable(&shortened(name, MAX_TITLE))
}

fn action(label: &str, silent: bool) -> Text {
    if silent {
        Text::new("τ", Ink::Silent)
    } else {
        Text::new(&shortened(label, MAX_LABEL), Ink::Plain)
    }
}

fn state_node(state: &StateNode) -> Glyph {
    let outline = match state {
        StateNode { current: true, .. } => Ink::Current,
        StateNode { deadlock: true, .. } => Ink::Deadlock,
        StateNode { goes_on: true, .. } => Ink::Beyond,
        _ => Ink::Plain,
    };
    let class = state.class.map(|class| Text::new(&format!("[{}]", class + 1), Ink::Note));
    let deadlock = state.deadlock.then(|| Text::new("deadlock", Ink::Deadlock));
    let verdict = match state.verdict {
        Some(Verdict::True) => Some(Text::new("true", Ink::Note)),
        Some(Verdict::Unknown) => Some(Text::new("?", Ink::Note)),
        _ => None,
    };
    let tag = deadlock.into_iter().chain(class).chain(verdict).collect();
    let fill = match state {
        StateNode { class: Some(class), .. } => Fill::Class(*class),
        StateNode { verdict: Some(Verdict::True), .. } => Fill::SATISFYING,
        StateNode { deadlock: true, .. } => Fill::Deadlock,
        _ => Fill::Paper,
    };
    Glyph {
        shape: Shape::State,
        text: Text::new(&state.name, Ink::Plain),
        tag,
        title: title(&state.name),
        outline,
        fill,
    }
}

fn place_node(place: &Place) -> Glyph {
    let dots = usize::try_from(place.tokens).ok().filter(|&dots| dots < TOKEN_DOTS.len());
    Glyph {
        shape: Shape::Place { dots: dots.unwrap_or(0) },
        text: Text::new(&dots.map_or(place.tokens.to_string(), |_| String::new()), Ink::Plain),
        tag: vec![Text::new(&shortened(&place.name, MAX_LABEL), Ink::Note)],
        title: title(&place.name),
        outline: if place.goes_on { Ink::Beyond } else { Ink::Plain },
        fill: Fill::Paper,
    }
}

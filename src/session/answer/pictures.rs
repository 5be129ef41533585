//! What `draw` shows and `export` writes, with no word on where anything goes.

use serde::Serialize;

use super::Verdict;
use crate::systems::equivalence::Relation;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum DrawingAnswer {
    /// Of `draw`.
    Drawing(Drawing),
    /// Of `export`.
    Export {
        path: String,
        /// What a picture leaves out.
        cuts: Vec<Cut>,
        #[serde(skip_serializing_if = "Option::is_none")]
        holds: Option<Typeset>,
    },
}

/// What `export` has written as LaTeX, if that is no picture. `statement` is the one that gave it.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Typeset {
    /// Without so many of its steps.
    Calculation {
        statement: String,
        omitted: usize,
    },
    /// The parts with these numbers have only their headings.
    RecursionProof {
        statement: String,
        outlined: Vec<usize>,
    },
    Derivation {
        statement: String,
    },
    Rules {
        operator: String,
        count: usize,
    },
}

#[derive(Debug, Clone, Serialize)]
pub struct Drawing {
    /// One, or two side by side.
    pub panels: Vec<DrawnPanel>,
    pub comparison: Option<DrawnComparison>,
    /// The formula that the states have a verdict on.
    pub formula: Option<String>,
}

#[derive(Debug, Clone, Serialize)]
pub struct DrawnPanel {
    /// The process, as it was typed.
    pub caption: String,
    /// `null` if all of it is shown.
    pub cut: Option<Cut>,
    pub diagram: Diagram,
}

/// The part that is shown of something too large.
#[derive(Debug, Clone, Copy, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Cut {
    AroundStart { states: usize },
    AroundEndOfPath { states: usize },
    Net { places: usize, all_places: usize, transitions: usize, all_transitions: usize },
    Path { steps: usize, all_steps: usize },
}

fn as_adjective<S: serde::Serializer>(relation: &Relation, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(relation.adjective())
}

#[derive(Debug, Clone, Serialize)]
pub struct DrawnComparison {
    /// In JSON as in "the two are strongly bisimilar".
    #[serde(serialize_with = "as_adjective")]
    pub relation: Relation,
    pub outcome: Likeness,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Likeness {
    /// The states have their classes.
    RelatedByClasses,
    Related,
    /// The marked arrows lead to the difference.
    Different,
    TooLarge,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Diagram {
    System { states: Vec<StateNode>, edges: Vec<Arrow> },
    Net { places: Vec<Place>, transitions: Vec<NetTransition> },
    Chart(Chart),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct StateNode {
    pub name: String,
    pub initial: bool,
    pub terminating: bool,
    pub deadlock: bool,
    /// Where a walk stands.
    pub current: bool,
    /// Has transitions that the picture leaves out.
    pub goes_on: bool,
    /// States of one class, in either panel, get one number and one colour.
    pub class: Option<usize>,
    /// On the drawing's formula.
    pub verdict: Option<Verdict>,
}

/// A transition between two states, given by their places in the panel's list.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Arrow {
    pub source: usize,
    pub target: usize,
    pub label: String,
    /// Drawn as τ, whatever the label.
    pub silent: bool,
    /// Part of a path that the picture points out.
    pub marked: bool,
    /// How many more transitions join the same two states, and are counted but not listed.
    pub unlisted: usize,
}

/// Of more transitions between two states, one fewer than this are named and the rest counted.
pub const MAX_LABELS_ON_A_LINK: usize = 8;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Place {
    pub name: String,
    pub tokens: u64,
    /// Has arcs that the picture leaves out.
    pub goes_on: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct NetTransition {
    pub label: String,
    /// Drawn as τ, whatever the label.
    pub silent: bool,
    /// Places, by their position in the panel's list, each with its arc's weight.
    pub inputs: Vec<(usize, u64)>,
    pub outputs: Vec<(usize, u64)>,
}

/// A path as a sequence chart.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Chart {
    /// Each has a line.
    pub components: Vec<String>,
    pub events: Vec<ChartEvent>,
    /// The events from this one on, counted from 0, can be repeated for ever.
    pub loop_start: Option<usize>,
    /// Whether the path ends in a deadlock.
    pub deadlock: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct ChartEvent {
    /// Of the step in the path, from 1.
    pub number: usize,
    /// For a hidden step, the action that it hides.
    pub label: String,
    pub silent: bool,
    /// Components, by their places in the list. A communication goes from the first to the others.
    pub movers: Vec<usize>,
}

/// A caption or label that ends in `…` if it has more than so many characters.
pub fn shortened(text: &str, characters: usize) -> String {
    match text.chars().nth(characters) {
        Some(_) => text.chars().take(characters - 1).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

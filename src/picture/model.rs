//! What a picture shows, with no word on where anything goes.

/// One system, or two side by side.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Picture {
    pub panels: Vec<Panel>,
    /// Printed under the whole picture: what the colours or the marked path mean.
    pub note: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Panel {
    pub caption: String,
    /// Printed under the caption: "showing 40 of 531,441 states".
    pub note: Option<String>,
    pub diagram: Diagram,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Diagram {
    System { states: Vec<StateNode>, edges: Vec<Arrow> },
    Net { places: Vec<Place>, transitions: Vec<NetTransition> },
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct StateNode {
    pub name: String,
    pub initial: bool,
    pub terminating: bool,
    pub deadlock: bool,
    /// Where a walk stands.
    pub current: bool,
    /// Has transitions that the picture leaves out.
    pub goes_on: bool,
    /// States of one class, in either panel, get one colour.
    pub class: Option<usize>,
}

/// A transition between two states, given by their places in the panel's list.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Arrow {
    pub source: usize,
    pub target: usize,
    pub label: String,
    /// Drawn as τ, whatever the label.
    pub silent: bool,
    /// Part of a path that the picture points out.
    pub marked: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Place {
    pub name: String,
    pub tokens: u64,
    /// Has arcs that the picture leaves out.
    pub goes_on: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct NetTransition {
    pub label: String,
    /// Drawn as τ, whatever the label.
    pub silent: bool,
    /// Places, by their position in the panel's list, each with its arc's weight.
    pub inputs: Vec<(usize, u64)>,
    pub outputs: Vec<(usize, u64)>,
}

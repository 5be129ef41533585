//! A path through a system, with what each step does.

use rpds::Vector;
use serde::Serialize;

use super::NamedState;
use crate::engine::process::Step;

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Path {
    pub start: NamedState,
    /// The names of the components, in order of appearance. There is one if it is no network.
    #[cfg_attr(test, ts(as = "Vec<String>"))]
    pub components: Vector<String>,
    /// The number of steps.
    pub length: usize,
    /// Of a very long path, those at the two ends.
    pub steps: Vec<PathStep>,
    /// The steps after this many can be repeated for ever.
    pub loop_start: Option<usize>,
    /// Whether it ends in a deadlock.
    pub deadlock: bool,
    pub telling: Telling,
    #[serde(skip)]
    pub whole: Vec<Step>,
}

/// How states are best told.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Telling {
    /// Each as a whole.
    States,
    /// By the components that have changed, since it is a network with long states.
    Changes,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PathStep {
    /// Its place in the path, or the number that takes it; from 1.
    pub number: usize,
    pub action: String,
    /// The action that `hide` has made this silent step of.
    pub hidden: Option<String>,
    pub target: NamedState,
    /// The components that take part; none if it is no network.
    pub movers: Vec<Mover>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Mover {
    /// Its place among the components, from 0.
    pub component: usize,
    pub name: String,
    /// Its part in the step.
    pub action: String,
    /// Its own state after the step.
    pub to: String,
    /// The process that acts, inside any `rename` or `hide` of this component alone.
    pub actor: Actor,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Actor {
    pub state: String,
    pub action: String,
}

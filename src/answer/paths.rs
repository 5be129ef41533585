//! A path through a system.

use serde::Serialize;

use super::NamedState;
use crate::process::Step;

#[derive(Debug, Clone, Serialize)]
pub struct Path {
    pub start: NamedState,
    pub steps: Vec<PathStep>,
    /// The steps from this one on, counted from 0, can be repeated for ever.
    pub loop_start: Option<usize>,
    #[serde(skip)]
    pub whole: Vec<Step>,
}

#[derive(Debug, Clone, Serialize)]
pub struct PathStep {
    pub action: String,
    pub target: NamedState,
}

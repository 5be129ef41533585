//! What is told of a whole system.

use serde::Serialize;

use super::NamedState;
use super::claims::Pump;
use super::slips::Slip;
use super::unbounded::Argument;
use super::walks::Sought;
use crate::base::budget::Limit;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum SystemAnswer {
    Info(Box<Info>),
    UnboundedNet(Pump),
    Table {
        rows: Vec<StateRow>,
        is_complete: bool,
        #[serde(skip)]
        max_lines: usize,
    },
    Traces(Traces),
    /// `find` has looked everywhere. It has counted the states, unless it did not need them all.
    Absent {
        sought: Sought,
        states: Option<usize>,
    },
    /// `find` has reached a limit.
    NotFound {
        sought: Sought,
        limit: Limit,
    },
}

#[derive(Debug, Clone, Serialize)]
pub struct Info {
    /// The limit that ended the exploration; then the counts are lower bounds.
    pub limit: Option<Limit>,
    /// Why there are infinitely many states, if that has been shown.
    pub pump: Option<Argument>,
    pub states: usize,
    pub transitions: usize,
    pub actions: Sample,
    /// The actions by name, if they are too many for the sample.
    pub families: Vec<ActionFamily>,
    pub terminal: Sample,
    pub terminating: Sample,
    pub deadlocks: Sample,
    /// The states that a block names and does not reach; `None` if that is not known.
    pub unreachable: Option<Sample>,
    pub properties: Vec<PropertyValue>,
    pub slips: Vec<Slip>,
}

/// The actions with one name and one number of data.
#[derive(Debug, Clone, Default, Serialize)]
pub struct ActionFamily {
    /// With its data, if it is the only one.
    pub name: String,
    pub count: usize,
    /// For each place, the values that occur there.
    pub data: Vec<Vec<String>>,
    pub is_every_combination: bool,
    /// The combinations that do not occur, if they are few.
    pub absent: Vec<String>,
}

/// What varies most in the first states of a process that has too many.
#[derive(Debug, Clone, Serialize)]
pub struct Growth {
    pub process: String,
    pub states: usize,
    /// The most that a state has, if that is more than at the start.
    pub components: Option<usize>,
    /// The one with the most states, and their number.
    pub component: Option<(String, usize)>,
    pub parameter: Option<GrowingParameter>,
}

#[derive(Debug, Clone, Serialize)]
pub struct GrowingParameter {
    /// `None` for the state of a block.
    pub name: Option<String>,
    pub of: String,
    pub count: usize,
    /// The first few values, and the last.
    pub examples: Vec<String>,
}

/// How many there are, and the first of them.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Sample {
    pub count: usize,
    pub first: Vec<String>,
}

#[derive(Debug, Clone, Serialize)]
pub struct PropertyValue {
    pub name: &'static str,
    /// `None` if it is unknown.
    pub holds: Option<bool>,
}

#[derive(Debug, Clone, Serialize)]
pub struct StateRow {
    pub state: NamedState,
    pub terminating: bool,
    pub steps: Vec<RowStep>,
    pub step_count: usize,
}

#[derive(Debug, Clone, Serialize)]
pub struct RowStep {
    pub action: String,
    pub target: NamedState,
    /// The row of the target, from 0; the table may end before it.
    pub row: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Listed {
    Traces,
    /// The terminating traces.
    Language,
}

#[derive(Debug, Clone, Serialize)]
pub struct Traces {
    pub listed: Listed,
    /// The shortest first.
    pub traces: Vec<Trace>,
    /// The length up to which traces were listed.
    pub length: usize,
    pub rest: Rest,
}

#[derive(Debug, Clone, Serialize)]
pub struct Trace {
    pub actions: Vec<String>,
    pub terminating: bool,
}

/// What a listing leaves out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Rest {
    Nothing,
    /// The process goes on beyond the length.
    Longer,
    /// The same, and no greater length is allowed.
    BeyondTheLimit,
    NoRoom {
        max_lines: usize,
    },
}

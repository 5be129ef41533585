//! Where a walk stands, and why a step can or cannot happen.

use rpds::Vector;
use serde::Serialize;

use super::NamedState;
use super::paths::{Path, PathStep, Telling};

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum WalkAnswer {
    Walk(Walked),
    /// The first steps of a process, without a walk.
    Steps {
        #[serde(flatten)]
        position: Position,
        /// What was typed, if it is short.
        #[serde(skip)]
        process: Option<String>,
    },
    /// The walk so far.
    Path {
        path: Path,
        /// The actions of the whole walk.
        trace: Vector<String>,
    },
    Derivations {
        trees: Vec<Derivation>,
        /// The long parts that stand still, under the names that the outlines give them.
        legend: Vec<Component>,
    },
    /// The action cannot happen.
    Obstacle(Obstacle),
    /// The action can happen, but does not lead to the state that was asked for.
    OtherTargets {
        source: NamedState,
        action: String,
        wanted: NamedState,
        targets: Vec<NamedState>,
    },
}

impl WalkAnswer {
    /// Whether it is the path that `find` has found.
    pub fn is_finding(&self) -> bool {
        matches!(self, WalkAnswer::Walk(Walked { occasion: Occasion::Found { .. }, .. }))
    }
}

#[derive(Debug, Clone, Serialize)]
pub struct Walked {
    pub occasion: Occasion,
    /// The steps that this statement took.
    pub taken: Path,
    /// The actions of the whole walk.
    pub trace: Vector<String>,
    #[serde(flatten)]
    pub position: Position,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Occasion {
    Started,
    Moved,
    /// The user asks where the walk stands.
    Asked,
    /// A path of some evidence has become the walk. The steps after `loop_start` lead back.
    Adopted {
        loop_start: Option<usize>,
    },
    Found {
        sought: Sought,
        is_shortest: bool,
    },
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", content = "text", rename_all = "snake_case")]
pub enum Sought {
    Deadlock,
    Termination,
    Action(String),
    Marking(String),
}

#[derive(Debug, Clone, Serialize)]
pub struct Position {
    pub state: NamedState,
    /// None unless it is a network.
    pub components: Vec<Component>,
    /// As many as `max_lines` allows.
    pub steps: Vec<PathStep>,
    pub step_count: usize,
    pub telling: Telling,
    pub terminated: bool,
    /// Why it is a deadlock, if it is one.
    pub stuck: Option<Stuck>,
    /// Of a net: groups of transitions that can fire at the same time.
    pub concurrent: Vec<Vec<String>>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Component {
    pub name: String,
    pub state: String,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Stuck {
    /// Why the programs in the state cannot go on.
    pub programs: Vec<String>,
    /// What the first components would like to do.
    pub waiting: Vec<Offer>,
    /// How many components of a large network are left out.
    pub others: usize,
}

#[derive(Debug, Clone, Serialize)]
pub struct Offer {
    pub component: String,
    pub actions: Vec<String>,
}

/// A transition, by a rule of the book's 6.1, from those of its parts.
#[derive(Debug, Clone, Serialize)]
pub struct Derivation {
    pub source: String,
    pub action: String,
    pub target: String,
    /// Where the terms are long: source and target with `…` for what moves in the premises.
    pub outline: Option<[String; 2]>,
    #[serde(flatten)]
    pub rule: Rule,
    pub premises: Vec<Derivation>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "rule", rename_all = "snake_case")]
pub enum Rule {
    Equation,
    Action,
    /// Many merges in a row, in each of which one side moves alone.
    Merges {
        times: usize,
    },
    Given,
    /// The tree is too deep or too large, and stops here.
    Cut,
    /// Of an operator of the user's.
    Defined {
        operator: String,
        /// Counted from 1.
        number: usize,
        text: String,
    },
    /// From the table of operators.
    #[serde(untagged)]
    Operator {
        rule: &'static str,
        #[serde(skip)]
        caption: &'static str,
        /// The actions that communicate.
        #[serde(skip_serializing_if = "Option::is_none")]
        halves: Option<[String; 2]>,
        /// The action that is hidden or renamed.
        #[serde(skip_serializing_if = "Option::is_none")]
        of: Option<String>,
    },
}

#[derive(Debug, Clone, Serialize)]
pub struct Obstacle {
    pub action: String,
    pub reason: Reason,
    pub later: Later,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Reason {
    Terminated,
    Deadlocked,
    NotOffered {
        enabled: Vec<String>,
    },
    /// `operator` and `set` are those of the `encap`.
    Blocked {
        offered: String,
        operator: &'static str,
        set: String,
        partner: Option<Partner>,
    },
    /// `hide` or `rename` makes another action of it.
    Changed {
        offered: String,
        operator: &'static str,
        set: String,
        into: String,
    },
    /// It is the result of a communication that cannot happen now.
    Communication {
        halves: [Half; 2],
        mismatch: Option<Mismatch>,
    },
    /// No rule of an operator of the user's gives it in `state`, which may be a part of the whole.
    Premises {
        operator: String,
        state: String,
        failed: Vec<FailedPremise>,
    },
}

#[derive(Debug, Clone, Serialize)]
pub struct FailedPremise {
    /// Counted from 1.
    pub rule: usize,
    pub premise: String,
    pub flaw: PremiseFlaw,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum PremiseFlaw {
    NoStep {
        operand: String,
    },
    /// Against a premise with `not`.
    HasStep {
        operand: String,
        action: String,
    },
    /// A condition, for these values of its variables.
    False {
        values: Vec<super::algebra::Equation>,
    },
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Partner {
    NoRule,
    Ready { action: String, result: String },
    Absent { action: String },
    OtherData(Offer),
}

#[derive(Debug, Clone, Serialize)]
pub struct Half {
    pub action: String,
    pub offer: Option<Offer>,
}

/// Why two halves that are both offered do not communicate.
#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Mismatch {
    DifferentMerges,
    DataOrRule,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", content = "trace", rename_all = "snake_case")]
pub enum Later {
    After(Vec<String>),
    Never,
    NotSoon,
}

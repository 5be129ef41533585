//! Why a formula, or a property of a net, holds or fails.

use serde::Serialize;

use super::claims::Abilities;
use super::paths::Path;
use super::store::NetRow;
use super::{NamedState, Verdict};
use crate::base::budget::Limit;
use crate::engine::process::Term;

#[derive(Debug, Clone, Default, Serialize)]
pub struct FormulaEvidence {
    /// Whether the process satisfies the formula.
    pub holds: bool,
    /// The process as it was typed, and all of the formula.
    #[serde(skip)]
    pub sides: [String; 2],
    /// The path that the reason begins with, if it does.
    pub path: Option<Path>,
    /// At the end of that path, or else at the start; none if the path says it all.
    pub reason: Option<Reason>,
    /// The paths from the start to the leaves of the reason.
    pub branches: Vec<Path>,
    /// If a large network was reduced part by part, the states that were left. The path is then
    /// not a shortest one, and the reason does not go on from it.
    pub reduced_to: Option<usize>,
    /// Whether the formula has a fixpoint with data.
    #[serde(skip)]
    pub has_data: bool,
    /// Whether all of the reason is to be put into words, even if the formula holds.
    #[serde(skip)]
    pub is_verbose: bool,
}

impl FormulaEvidence {
    pub fn paths(&self) -> Vec<&Path> {
        self.path.iter().chain(&self.branches).collect()
    }
}

/// Why a state satisfies a part of the formula, or fails it.
#[derive(Debug, Clone, Serialize)]
pub struct Reason {
    /// In a case of `ends`, the actions that lead to the state.
    pub lead: Vec<String>,
    pub state: NamedState,
    pub formula: String,
    pub holds: bool,
    #[serde(flatten)]
    pub ground: Ground,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "ground", rename_all = "snake_case")]
pub enum Ground {
    /// It is so for every state.
    Constant,
    /// The formula is a condition on data; here it is without their values.
    Condition { written: String },
    /// The formula is `done`.
    Termination,
    /// The state can do these actions, and `then` is the reason at their end, if one is needed.
    Run { actions: Vec<String>, then: Option<Box<Reason>> },
    /// The state has no such step.
    NoStep { step: String, abilities: Abilities },
    /// No path from the state fits these.
    NoPath { paths: String },
    /// It is so for each part of a conjunction, disjunction or quantifier.
    Parts(Cases),
    /// It is so wherever these paths lead.
    Ends {
        paths: String,
        #[serde(flatten)]
        cases: Cases,
    },
    /// The branch was at this state and variable so many steps ago; `fixpoint` is the outermost
    /// one on that loop.
    Loop { steps: usize, fixpoint: Fixpoint },
    /// An earlier branch has the reason.
    Above,
    /// The reason is cut here.
    Untold,
}

#[derive(Debug, Clone, Serialize)]
pub struct Cases {
    /// Of many, some examples.
    pub shown: Vec<Reason>,
    /// None if there are too many to count.
    pub count: Option<usize>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Fixpoint {
    /// Or the named formula that it is the body of.
    pub variable: String,
    /// It is a `mu`, not a `nu`.
    pub is_least: bool,
}

/// How many there are, and the nearest to the start.
#[derive(Debug, Clone, Serialize)]
pub struct SomeStates {
    pub count: usize,
    pub first: Vec<NamedState>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Satisfiers {
    pub formula: String,
    /// For the initial state.
    pub verdict: Verdict,
    pub satisfying: SomeStates,
    /// How many states were looked at.
    pub states: usize,
    /// How many of those have no verdict.
    pub unknown: usize,
    /// Whether those are all the states.
    pub is_complete: bool,
    /// What leaves states unknown, or out.
    pub limit: Option<Limit>,
}

/// A least fixpoint starts with no state and grows; a greatest one starts with all and shrinks.
#[derive(Debug, Clone, Serialize)]
pub struct Approximants {
    /// As it was typed.
    pub process: String,
    pub root: NamedState,
    pub fixpoint: Fixpoint,
    /// That of the fixpoint.
    pub formula: String,
    pub is_whole_formula: bool,
    /// Those of the system.
    pub states: usize,
    pub rounds: Vec<Approximant>,
    /// Whether the last of the rounds is the fixpoint.
    pub is_reached: bool,
    /// Whether the process satisfies the whole formula.
    pub holds: bool,
}

#[derive(Debug, Clone, Serialize)]
pub struct Approximant {
    /// The states that the round adds or removes.
    pub changed: SomeStates,
    /// Those of them that a picture may show.
    #[serde(skip)]
    pub terms: Vec<Term>,
    /// How many the approximant has then.
    pub states: usize,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "ground", rename_all = "snake_case")]
pub enum NetEvidence {
    /// Bounded: no transition gives more tokens than it takes.
    NeverGrows,
    /// Bounded, with so many markings; none has more tokens in a place than `place` gets.
    Finite { markings: usize, tokens: u64, place: Option<String> },
    /// Unbounded: the last `cycle` steps of the path can fire again and again, and fill `place`.
    Unbounded { path: Path, cycle: usize, place: String },
    /// Safe, with so many markings.
    Safe { markings: usize },
    /// Not safe: the path leaves so many tokens in `place`.
    Unsafe { path: Path, place: String, tokens: u64 },
    /// Live, with so many markings and transitions.
    Live { markings: usize, transitions: usize },
    /// Live and unbounded: it never needs more than so many tokens in a place.
    LiveWithin { tokens: u64, transitions: usize },
    /// Not live: after the path, `transition` can never fire.
    Dead { path: Path, transition: NetRow },
}

impl NetEvidence {
    pub fn paths(&self) -> Vec<&Path> {
        match self {
            NetEvidence::Unbounded { path, .. }
            | NetEvidence::Unsafe { path, .. }
            | NetEvidence::Dead { path, .. } => vec![path],
            _ => Vec::new(),
        }
    }
}

//! Why something holds of a system with infinitely many states.

use serde::Serialize;

use super::Verdict;
use crate::systems::equivalence::Relation;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "method", rename_all = "snake_case")]
pub enum Argument {
    /// A relation that was checked for all values of its variables.
    Relation {
        /// The kind of bisimulation that it is.
        relation: Relation,
        /// Expressions for the sets of pairs whose union it is.
        sets: Vec<String>,
    },
    /// Both sides are normed and context-free, and these equations turn them into the same sequence.
    Equations { equations: Vec<[String; 2]> },
    /// Both are normed and context-free, and need this many steps at least to terminate.
    Norms { norms: [usize; 2] },
    /// Both are normed and context-free, and are these different sequences of primes.
    Primes { sequences: [String; 2] },
    /// Expressions for sets of states that hold all reachable ones, and no deadlock.
    Invariant { sets: Vec<String> },
    /// Every state is a sequence of these processes, each of which can act.
    Symbols { symbols: Vec<String> },
    /// After `prefix`, `cycle` can happen again and again, and leads to a new state each time.
    Pump {
        prefix: Vec<String>,
        /// Its first round; the data of the actions may change in later ones.
        cycle: Vec<String>,
        /// The states after 0, 1 and 2 rounds.
        states: Vec<String>,
    },
}

/// Of `verify`, for a relation with variables over infinite sets in which no pair was found to fail.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "finding", rename_all = "snake_case")]
pub enum ForAllValues {
    Holds,
    /// An operation that cannot be done on variables, as it was typed.
    Unsupported {
        expression: Option<String>,
    },
    /// A condition changes only when a number or a length is about this large.
    Distant {
        distance: i64,
    },
    /// The cases do not end.
    TooManyCases,
    /// A number could overflow.
    Overflow,
    /// No one answer to some step was found that does for all values.
    Undecided,
    /// Such a relation cannot be checked for this kind of equivalence.
    OtherKind,
}

impl ForAllValues {
    pub fn verdict(&self) -> Verdict {
        if matches!(self, ForAllValues::Holds) { Verdict::True } else { Verdict::Unknown }
    }
}

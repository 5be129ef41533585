//! An equation that is being proved move by move.

use std::ops::Range;

use serde::Serialize;

use super::{Assumed, Calculation, Failure, MarkedTerm};

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Goal {
    /// The two sides as they stand now.
    pub left: String,
    pub right: String,
    /// The moves so far on the left side, and those on the right.
    pub history: [Calculation; 2],
    pub moves: Vec<GoalMove>,
    /// The axiom, rule or lemma to which `apply` has narrowed the moves.
    pub only: Option<String>,
    /// The goals that wait for this one, outermost first: RSP needs it.
    pub waiting: Vec<[String; 2]>,
    /// The proofs of the equations that RSP has needed so far.
    pub lemmas: Vec<Calculation>,
    /// Once the two sides have met.
    pub proof: Option<Calculation>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(test, ts(as = "Option<Vec<Assumed>>", optional))]
    pub assumed: Vec<Assumed>,
    /// The goal was set just now.
    #[serde(skip)]
    pub is_new: bool,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GoalMove {
    pub number: usize,
    /// What to type to make this move.
    pub statement: String,
    /// Or the rule or lemma.
    pub axiom: String,
    pub equation: String,
    /// From the equation's right side to its left.
    pub backward: bool,
    /// `left` or `right`.
    #[cfg_attr(test, ts(type = "'left' | 'right'"))]
    pub side: &'static str,
    /// The bytes of that side's text that the move rewrites.
    pub range: Range<usize>,
    /// The same in pieces, since the summands that it takes need not stand together.
    pub pieces: Vec<Range<usize>>,
    /// The whole side afterwards.
    pub result: MarkedTerm,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum GoalHint {
    Move {
        axiom: String,
        backward: bool,
        /// `left` or `right`.
        side: &'static str,
        statement: String,
    },
    /// The goal needs the rules for recursion, and no single move is known to help.
    Recursion {
        /// What to type to see a proof.
        statement: String,
    },
    None {
        failure: Failure,
    },
}

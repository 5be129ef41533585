//! What calculating with the axioms gives.

mod goals;
mod proofs;

use std::ops::Range;

use serde::Serialize;

pub use crate::engine::algebra::Semantics;
pub use crate::engine::proofs::Ground;
pub use goals::{Goal, GoalHint, GoalMove};
pub use proofs::{
    Failure, Flaw, Objection, PartSubject, ProofPart, RecursionProof, SpareAxioms, Statement, Unmet,
};

use super::Verdict;
use super::claims::Difference;
use crate::base::budget::Limit;
use crate::engine::algebra::guards;
use crate::systems::equivalence::Relation;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum AlgebraAnswer {
    /// Of `axioms`.
    Axioms { axioms: Vec<AxiomRow> },
    /// Of `axiom`.
    Axiom {
        name: String,
        /// The letters that stand for any action.
        actions: Vec<String>,
        /// Those that stand for any data.
        data: Vec<String>,
        /// Those that stand for what the user has defined.
        constants: Vec<String>,
        /// In how many it held.
        instances: usize,
        /// What ended the trial early.
        limit: Option<Limit>,
        counterexample: Option<Failure>,
    },
    /// Of `congruence`.
    Congruence { relation: Relation, preservation: Preservation },
    /// Of `normalize`.
    NormalForm {
        calculation: Calculation,
        result: String,
        /// The number of actions to which the term was expanded, unless that was all the way.
        depth: Option<usize>,
        /// If each line sums up several: how many lines it takes with one axiom in each.
        condensed_from: Option<usize>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        assumed: Vec<Assumed>,
    },
    /// `prove` found a derivation from the axioms.
    FoundDerivation {
        axioms: Vec<String>,
        calculation: Calculation,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        assumed: Vec<Assumed>,
    },
    /// `prove` found a proof that needs the rules for recursion.
    RecursionProof(RecursionProof),
    /// `prove` found none.
    NoDerivation { failure: Failure },
    /// A chain of the user's is correct.
    CorrectProof {
        /// Under which later proofs can cite it.
        name: Option<String>,
        steps: usize,
        spare: Vec<SpareAxioms>,
        /// In the user's own words.
        #[serde(skip)]
        calculation: Calculation,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        assumed: Vec<Assumed>,
    },
    /// The first step of a chain that does not stand.
    BadStep {
        /// Counted from 1.
        step: usize,
        before: String,
        after: MarkedTerm,
        objection: Objection,
    },
    /// A limit kept `prove` or `solution` from an answer.
    UndecidedEquation { limit: Limit },
    /// Of `goal`, `apply`, and a number or `back` in a goal.
    Goal(Goal),
    /// Of `hint` in a goal.
    GoalHint { hint: GoalHint },
    /// Of `guarded`.
    Guardedness { guardedness: Guardedness },
    /// The processes given to `solution` solve the equations.
    Solution { equations: usize, guardedness: Guardedness },
    /// They do not solve this one.
    NoSolution {
        equation: Equation,
        /// Its two sides with the processes filled in.
        sides: [String; 2],
        difference: Option<Difference>,
    },
    /// Of `linearize`.
    LinearSpecification {
        /// Of the first equation.
        name: String,
        declarations: Vec<String>,
        equations: Vec<Equation>,
    },
    /// Of `express`.
    ExpressionWithoutRecursion { declarations: Vec<String>, equation: Equation },
}

impl AlgebraAnswer {
    pub fn assumed(&self) -> &[Assumed] {
        match self {
            AlgebraAnswer::NormalForm { assumed, .. }
            | AlgebraAnswer::FoundDerivation { assumed, .. }
            | AlgebraAnswer::CorrectProof { assumed, .. }
            | AlgebraAnswer::Goal(Goal { assumed, .. }) => assumed,
            _ => &[],
        }
    }

    /// The chains of a finished proof that has no parts, with its lemmas first.
    pub fn calculations(&self) -> Vec<&Calculation> {
        match self {
            AlgebraAnswer::NormalForm { calculation, .. }
            | AlgebraAnswer::FoundDerivation { calculation, .. }
            | AlgebraAnswer::CorrectProof { calculation, .. } => vec![calculation],
            AlgebraAnswer::Goal(goal) => goal.lemmas.iter().chain(&goal.proof).collect(),
            _ => Vec::new(),
        }
    }

    pub fn verdict(&self) -> Option<Verdict> {
        use AlgebraAnswer as A;
        match self {
            _ if self.assumed().iter().any(|it| it.is_refuted) => Some(Verdict::False),
            A::FoundDerivation { .. } | A::RecursionProof(_) => Some(Verdict::True),
            A::CorrectProof { .. } | A::Solution { .. } => Some(Verdict::True),
            A::NoDerivation { failure: Failure::Refuted { .. } } | A::NoSolution { .. } => {
                Some(Verdict::False)
            }
            A::NoDerivation { .. } | A::UndecidedEquation { .. } => Some(Verdict::Unknown),
            A::BadStep { objection, .. } => Some(objection.verdict()),
            A::Goal(goal) => goal.proof.as_ref().map(|_| Verdict::True),
            A::Guardedness { guardedness } => Some(guardedness.verdict()),
            A::Axiom { counterexample, .. } => counterexample.as_ref().map(|_| Verdict::False),
            A::Congruence { preservation, .. } => Some(match preservation {
                Preservation::Proved { .. } => Verdict::True,
                Preservation::Refuted { .. } => Verdict::False,
                Preservation::Open { .. } => Verdict::Unknown,
            }),
            A::Axioms { .. } | A::NormalForm { .. } | A::GoalHint { .. } => None,
            A::LinearSpecification { .. } | A::ExpressionWithoutRecursion { .. } => None,
        }
    }
}

/// An axiom of the user's on which a result rests.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Assumed {
    pub name: String,
    /// Whether it has a counterexample, or else the result has one.
    pub is_refuted: bool,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Preservation {
    /// Each operator above a variable, with its theorem.
    Proved { grounds: Vec<(String, Ground)> },
    Refuted {
        variable: String,
        /// Two related processes for the variable.
        pair: [String; 2],
        /// What the other variables stand for.
        others: Vec<Equation>,
        /// The context with those filled in.
        sides: [String; 2],
        difference: Option<Box<Difference>>,
    },
    Open {
        /// One that has no theorem.
        operator: String,
        /// In how many instances it held.
        tried: usize,
        /// What left others undecided.
        limit: Option<Limit>,
    },
}

#[derive(Debug, Clone, Serialize)]
pub struct AxiomRow {
    pub name: String,
    pub topic: &'static str,
    pub equation: String,
    /// Empty if there is none.
    pub condition: &'static str,
    /// Whether it is a rule for recursion, and no equation of the table.
    pub is_for_recursion: bool,
    #[serde(skip)]
    pub is_own: bool,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Equation {
    pub name: String,
    pub body: String,
}

/// A term as it can be typed.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct MarkedTerm {
    pub text: String,
    /// The bytes of the text that the last step changed.
    pub changed: Vec<Range<usize>>,
}

/// A chain of equal terms.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Calculation {
    pub start: String,
    pub lines: Vec<CalculationLine>,
    /// So many lines are left out in the middle; `set max_lines` brings them back.
    pub omitted: usize,
    /// Those lines, for `export`; only the first of them if they are very long.
    #[serde(skip)]
    pub middle: Vec<CalculationLine>,
}

impl Calculation {
    /// How many lines are not even in `middle`.
    pub fn lost(&self) -> usize {
        self.omitted - self.middle.len()
    }
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CalculationLine {
    pub term: MarkedTerm,
    /// The axioms, rules and lemmas that lead to it.
    pub by: Vec<String>,
    /// The processes that RSP puts for names.
    pub solution: Vec<Equation>,
}

pub type Guardedness = guards::Guardedness<String>;

impl Guardedness {
    pub fn verdict(&self) -> Verdict {
        match self {
            Guardedness::Guarded => Verdict::True,
            Guardedness::ThroughOperator { may_hide: false, .. } => Verdict::True,
            Guardedness::ThroughOperator { may_hide: true, .. } => Verdict::Unknown,
            Guardedness::Unguarded { .. } | Guardedness::ThroughHide { .. } => Verdict::False,
            Guardedness::Doubtful { .. } | Guardedness::Unknown { .. } => Verdict::Unknown,
        }
    }
}

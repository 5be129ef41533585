//! The claims that exercises need: how a process or proof is written, and what a formula says.

use serde::Serialize;

use super::Verdict;
use crate::base::budget::Limit;
pub use crate::engine::decide::formulas::Agreement;
pub use crate::engine::proofs::Shortcut;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum RequirementAnswer {
    /// Of `only`.
    Operators {
        /// Those that are used and not allowed.
        others: Vec<String>,
    },
    /// Of `linear`.
    Linearity {
        /// The first that is neither `a` nor `a . X`.
        offender: Option<Alternative>,
    },
    /// Of `parameterless`.
    Parameters {
        /// The names that are defined with parameters.
        names: Vec<String>,
    },
    /// Of `proved`.
    Proved {
        /// The most axioms that a step cites, in the best proof; `null` if no proof counts.
        widest_step: Option<usize>,
        /// The most that a step may cite.
        allowed: usize,
        /// Why a correct proof does not count.
        shortcut: Option<Shortcut>,
    },
    /// Of `agree`.
    Agreement(Agreement),
    /// A limit left the claim undecided.
    UndecidedRequirement { limit: Limit },
}

#[derive(Debug, Clone, Serialize)]
pub struct Alternative {
    /// The name in whose equation it stands, if it does in one.
    pub equation: Option<String>,
    pub term: String,
}

impl RequirementAnswer {
    pub fn verdict(&self) -> Option<Verdict> {
        Some(Verdict::of(match self {
            RequirementAnswer::Operators { others } => Ok(others.is_empty()),
            RequirementAnswer::Linearity { offender } => Ok(offender.is_none()),
            RequirementAnswer::Parameters { names } => Ok(names.is_empty()),
            RequirementAnswer::Proved { widest_step, allowed, .. } => {
                Ok(widest_step.is_some_and(|widest| widest <= *allowed))
            }
            RequirementAnswer::Agreement(Agreement { witness: None, undecided: 1.., .. }) => {
                return Some(Verdict::Unknown);
            }
            RequirementAnswer::Agreement(found) => Ok(found.witness.is_none()),
            RequirementAnswer::UndecidedRequirement { limit } => Err(*limit),
        }))
    }
}

//! Verdicts with their evidence, and the classes, rounds and clauses of bisimulations.

mod bisimulations;
mod differences;

use serde::Serialize;

pub use bisimulations::*;
pub use differences::*;

use super::formulas::{Approximants, FormulaEvidence, NetEvidence, Satisfiers};
use super::paths::Path;
use super::slips::Slip;
use super::unbounded::Argument;
use super::walks::Stuck;
use super::{Answer, NamedState, Verdict};
use crate::base::budget::Limit;
use crate::systems::equivalence::{Property, Relation};

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum ClaimAnswer {
    /// Of `check`, and of a claim on its own.
    Check(Check),
    /// Of `assert`.
    Assertion {
        /// As it was typed.
        claim: String,
        verdict: Verdict,
        /// What `check`, or the asserted command, answers. There is none if the assertion holds.
        reason: Option<Answer>,
    },
    /// Of `compare`.
    Comparison(Comparison),
    /// Of `relation`.
    Classes(Classes),
    /// Of `rounds`.
    Rounds(Rounds),
    /// Of `table p |= F`.
    Satisfiers(Satisfiers),
    /// Of `rounds p |= F`.
    Approximants(Approximants),
    /// Of `verify`.
    Verification { relation: Relation, outcome: Verified },
}

#[derive(Debug, Clone, Serialize)]
pub struct Check {
    /// As it was typed.
    pub claim: String,
    pub verdict: Verdict,
    /// What leaves it unknown.
    pub limit: Option<Limit>,
    /// The simple claims in it that settle it.
    pub findings: Vec<Finding>,
    /// Whether it begins with `not`.
    pub is_denial: bool,
    /// A statement that shows why it is true.
    pub follow_up: Option<String>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Finding {
    /// As it was typed.
    pub claim: String,
    pub verdict: Verdict,
    pub evidence: Option<Evidence>,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Evidence {
    /// Of `p ~ q` and the like.
    Related(Box<Related>),
    /// The verdict is unknown, but the two are related within so many visible actions.
    Agreement { depth: usize },
    /// Of `p |= F`.
    Formula(Box<FormulaEvidence>),
    /// Of `bounded`, `safe` and `live`.
    Net(Box<NetEvidence>),
    /// The sides of a comparison of values that are not written out.
    Values { operands: Vec<Computed> },
    /// Why a property fails.
    Flaw(Box<Flawed>),
    /// A property holds for all these states. They are not counted in a network that was not built.
    Everywhere { states: Option<usize> },
    /// A net has infinitely many markings.
    Pump(Pump),
    /// What settles a property of an infinite system.
    Unbounded { argument: Argument },
    /// A path with the trace that was asked for.
    Run { path: Path },
    /// The trace that was asked for breaks off.
    NoRun {
        /// The part of it that can happen.
        done: Vec<String>,
        /// What cannot happen then.
        next: Ability,
        /// The actions that can.
        possible: Vec<String>,
    },
    /// The verdict stands, but a limit ended the search for evidence.
    OutOfReach { limit: Limit },
}

/// The two processes that a statement compares, the left one first.
#[derive(Debug, Clone, Serialize)]
pub struct Operands {
    /// As they were typed.
    pub texts: [String; 2],
    /// Their initial states.
    pub roots: [NamedState; 2],
}

#[derive(Debug, Clone, Serialize)]
pub struct Related {
    /// Its operator.
    pub relation: Relation,
    pub operands: Operands,
    /// The bound on visible actions.
    pub within: Option<u32>,
    pub holds: bool,
    /// Why it does not hold.
    pub difference: Option<Difference>,
    /// What settles it if the systems are infinite.
    pub argument: Option<Argument>,
    pub slips: Vec<Slip>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Computed {
    pub expression: String,
    pub value: String,
}

#[derive(Debug, Clone, Serialize)]
pub struct Flawed {
    pub property: Property,
    /// The actions that lead to the flaw: with `tau`, except for a fork.
    pub trace: Vec<String>,
    pub flaw: Flaw,
    /// False if it was found in a network that was reduced in parts.
    pub is_shortest: bool,
    /// False if it was found in a network without exploring that.
    pub is_explored: bool,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Flaw {
    Deadlock {
        path: Path,
        stuck: Stuck,
        slips: Vec<Slip>,
    },
    /// A path that ends in a loop.
    Loop {
        path: Path,
    },
    /// Two paths with one trace and different ends.
    Fork {
        paths: Box<[Path; 2]>,
        /// For determinacy: it holds at the end of the first only.
        formula: Option<String>,
    },
}

/// After `prefix`, `cycle` can fire again and again, and each time `place` gains tokens.
#[derive(Debug, Clone, Serialize)]
pub struct Pump {
    pub prefix: Vec<String>,
    pub cycle: Vec<String>,
    pub place: String,
}

#[derive(Debug, Clone, Serialize)]
pub struct Comparison {
    pub operands: Operands,
    /// Finest first.
    pub verdicts: Vec<Compared>,
    /// What leaves some unknown.
    pub limit: Option<Limit>,
    /// An equivalence that fails, while no coarser one does.
    pub coarsest: Option<Relation>,
    /// Whether all that fail, or are unknown, are at least as fine as that one.
    #[serde(skip)]
    pub is_only_coarsest: bool,
    /// Why that one fails.
    pub difference: Option<Difference>,
    /// What ended the search for that difference.
    pub evidence_limit: Option<Limit>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Compared {
    pub relation: Relation,
    pub verdict: Verdict,
    /// Of a preorder: the verdict with the operands exchanged.
    pub converse: Option<Verdict>,
}

impl ClaimAnswer {
    pub fn verdict(&self) -> Option<Verdict> {
        Some(match self {
            ClaimAnswer::Check(Check { verdict, .. })
            | ClaimAnswer::Assertion { verdict, .. }
            | ClaimAnswer::Satisfiers(Satisfiers { verdict, .. })
            | ClaimAnswer::Classes(Classes { verdict, .. }) => *verdict,
            ClaimAnswer::Comparison(_) => return None,
            ClaimAnswer::Approximants(rounds) => Verdict::of(Ok(rounds.holds)),
            ClaimAnswer::Rounds(rounds) => Verdict::of(Ok(rounds.parted_in.is_none())),
            ClaimAnswer::Verification { outcome, .. } => match outcome {
                Verified::Holds { .. } => Verdict::True,
                Verified::Broken { .. } => Verdict::False,
                Verified::Unbounded { finding } => finding.verdict(),
                Verified::Open { .. } => Verdict::Unknown,
            },
        })
    }

    /// The paths in its evidence.
    pub fn paths(&self) -> Vec<&Path> {
        match self {
            ClaimAnswer::Check(check) => {
                let evidence = check.findings.iter().flat_map(|finding| &finding.evidence);
                evidence.flat_map(Evidence::paths).collect()
            }
            ClaimAnswer::Assertion { reason, .. } => {
                reason.iter().flat_map(Answer::paths).collect()
            }
            ClaimAnswer::Comparison(comparison) => {
                comparison.difference.iter().flat_map(|difference| &difference.paths).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Evidence {
    pub fn paths(&self) -> Vec<&Path> {
        match self {
            Evidence::Related(related) => {
                related.difference.iter().flat_map(|difference| &difference.paths).collect()
            }
            Evidence::Formula(evidence) => evidence.paths(),
            Evidence::Net(evidence) => evidence.paths(),
            Evidence::Run { path } => vec![path],
            Evidence::Flaw(flawed) => match &flawed.flaw {
                Flaw::Deadlock { path, .. } | Flaw::Loop { path } => vec![path],
                Flaw::Fork { paths, .. } => paths.iter().collect(),
            },
            Evidence::Agreement { .. }
            | Evidence::Values { .. }
            | Evidence::Everywhere { .. }
            | Evidence::Pump(_)
            | Evidence::Unbounded { .. }
            | Evidence::NoRun { .. }
            | Evidence::OutOfReach { .. } => Vec::new(),
        }
    }
}

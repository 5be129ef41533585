//! Proofs with recursion, and why an equation or a step does not stand.

use serde::Serialize;

use super::{Calculation, Equation, Guardedness};
use crate::base::budget::Limit;
use crate::engine::algebra::Semantics;
use crate::session::answer::Verdict;
use crate::session::answer::claims::Difference;

#[derive(Debug, Clone, Serialize)]
pub struct RecursionProof {
    /// Those of HNF, CFAR and RSP that it uses.
    pub rules: Vec<String>,
    pub parts: Vec<ProofPart>,
}

#[derive(Debug, Clone, Serialize)]
pub struct ProofPart {
    /// Counted from 1.
    pub number: usize,
    pub subject: PartSubject,
    /// Empty unless the part was asked for, or the whole proof is short.
    pub statements: Vec<Statement>,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum PartSubject {
    /// The process equals `name`, the first of a new linear specification.
    Expansion { process: String, name: String, equations: usize },
    /// The same, once its silent cycles are gone.
    Clusters { process: String, clusters: usize, name: String, equations: usize },
    /// The process `solution` solves the specifications of these names.
    Solution { solution: String, of: Vec<String> },
    /// The chain from one side to the other.
    Conclusion,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Statement {
    Definition(Equation),
    Proof { name: Option<String>, calculation: Calculation },
}

#[derive(Debug, Clone, Serialize)]
pub struct SpareAxioms {
    /// Counted from 1.
    pub step: usize,
    /// Cited there, and not needed.
    pub axioms: Vec<String>,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Failure {
    Refuted {
        /// A process for each variable.
        instance: Vec<Equation>,
        /// With those filled in.
        sides: [String; 2],
        /// Unless it is too large to find.
        difference: Option<Difference>,
    },
    Open {
        /// What stopped the search, if anything did.
        limit: Option<Limit>,
        /// What keeps the rules for recursion from being used.
        unmet: Option<Unmet>,
        semantics: Semantics,
    },
}

/// Why a step does not stand.
#[derive(Debug, Clone, Serialize)]
pub struct Objection {
    pub cited: Vec<String>,
    pub unmet: Option<Unmet>,
    pub flaw: Flaw,
}

impl Objection {
    pub fn verdict(&self) -> Verdict {
        let is_in_doubt = matches!(&self.unmet, Some(Unmet::NotGuarded { guardedness, .. })
            if guardedness.verdict() == Verdict::Unknown);
        match self.flaw {
            Flaw::Unchecked { .. } => Verdict::Unknown,
            Flaw::NoDerivation { failure: Failure::Refuted { .. } } => Verdict::False,
            _ if is_in_doubt => Verdict::Unknown,
            _ => Verdict::False,
        }
    }
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Flaw {
    /// Nothing is known but the condition that is not met.
    Condition,
    Unchecked {
        limit: Limit,
    },
    /// The step is right, but `strictly` wants its uses of A1, A2 and A5 as steps of their own.
    Loose {
        /// If the step only rearranges: the axioms that it takes.
        axioms: Vec<String>,
    },
    /// The step follows by these.
    OtherReason {
        axioms: Vec<String>,
    },
    NoDerivation {
        failure: Failure,
    },
}

/// The condition of a rule that is not met.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Unmet {
    NotGuarded {
        rule: String,
        guardedness: Guardedness,
    },
    /// `prove` finds proofs with recursion only for finitely many states.
    NotRegular {
        term: String,
    },
    /// RSP needs a name that has an equation on one side.
    NoName,
    /// RSP needs `sides`, which is `equation` with the solution filled in.
    Unproved {
        equation: Equation,
        sides: [String; 2],
        /// A recursive name in the equation for which no process was given.
        left_out: Option<String>,
    },
    /// RSP would put a process for a name in this term, under an operator of the user's.
    UnderOperator {
        term: String,
    },
    /// The step leaves out a silent step under an operator that may notice it.
    SeesTau {
        operator: String,
    },
    /// No step comes before the term, so its cluster cannot be left out.
    AtTheRoot {
        rule: String,
        term: String,
    },
    /// The term lies on no cycle of silent steps.
    NoCluster {
        rule: String,
        term: String,
    },
    /// KFAR takes one cycle, and the cluster of this term has several.
    SeveralCycles {
        term: String,
    },
    /// The cited equations lead from this term back to it by `tau` alone.
    OnlyTau {
        rule: String,
        term: String,
    },
    /// The cluster of the term has these exits, and not those of the step.
    OtherExits {
        rule: String,
        term: String,
        exits: String,
    },
    /// The first steps of the term are these, and not those of the step.
    OtherSteps {
        term: String,
        steps: String,
    },
}

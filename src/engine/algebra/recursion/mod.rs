//! Calculating with recursion: lemmas, unique solutions (RSP) and fair abstraction (KFAR, CFAR).
//!
//! Only [`theorem`] and [`first_steps`] are trusted, with the analysis of guards. All else here looks
//! for a way to make a [`Theorem`], and has no other way to get one.

mod agreement;
mod classes;
mod clusters;
mod elimination;
mod first_steps;
mod lemmas;
mod linear;
mod locals;
mod prover;
mod solutions;
mod steps;
mod theorem;

pub use first_steps::FirstStep;
#[cfg(test)]
pub use locals::guardedness_of_terms;
pub use prover::{Part, Script, Subject, prove};
pub use steps::{Checker, Justified};
pub use theorem::Theorem;

use super::guards::Guardedness;
use super::{Axiom, Axioms, Term};
use crate::language::syntax::Name;

/// What a step of a proof cites.
#[derive(Debug, Clone, Default)]
pub struct Reasons {
    pub axioms: Axioms,
    /// By their numbers among the theorems that are known.
    pub lemmas: Vec<usize>,
    /// The axioms of the user's.
    pub laws: Vec<Name>,
    /// The processes that RSP puts for calls.
    pub solution: Vec<(u32, Term)>,
}

impl Reasons {
    fn axiom(axiom: Axiom) -> Reasons {
        Axioms::from(axiom).into()
    }

    pub fn lemma(number: usize) -> Reasons {
        Reasons { lemmas: vec![number], ..Reasons::default() }
    }

    /// Whether they are all equations of the table, which need nothing of this module.
    pub fn are_plain(&self) -> bool {
        self.lemmas.is_empty()
            && self.laws.is_empty()
            && self.axioms.without(Axioms::FOR_RECURSION) == self.axioms
    }
}

impl From<Axioms> for Reasons {
    fn from(axioms: Axioms) -> Reasons {
        Reasons { axioms, ..Reasons::default() }
    }
}

/// Equal terms, each with what leads to it.
#[derive(Debug, Clone)]
pub struct Chain {
    pub start: Term,
    pub links: Vec<(Term, Reasons)>,
}

impl Chain {
    fn single(start: Term, end: Term, reasons: Reasons) -> Chain {
        Chain { start, links: vec![(end, reasons)] }
    }
    pub fn reversed(self) -> Chain {
        let mut term = self.start;
        let back = |(next, reasons)| (std::mem::replace(&mut term, next), reasons);
        let mut links: Vec<(Term, Reasons)> = self.links.into_iter().map(back).collect();
        links.reverse();
        Chain { start: term, links }
    }

    pub fn end(&self) -> &Term {
        self.links.last().map_or(&self.start, |(term, _)| term)
    }
}

/// The condition of a rule that is not met.
#[derive(Debug, Clone)]
pub enum Unmet {
    NotGuarded(Axiom, Guardedness),
    /// A side has no linear specification.
    NotRegular(Term),
    /// Neither side of RSP is a name with an equation.
    NoName,
    /// The equation of `name`, with the solution filled in, has these sides.
    Unproved {
        name: u32,
        sides: [Term; 2],
        left_out: Option<u32>,
    },
    /// RSP would put a process for a name in this term, under an operator of the user's.
    UnderOperator(Term),
    AtTheRoot(Axiom, Term),
    NoCluster(Axiom, Term),
    SeveralCycles(Term),
    OnlyTau(Axiom, Term),
    OtherExits {
        rule: Axiom,
        term: Term,
        exits: Term,
    },
    OtherSteps {
        term: Term,
        steps: Term,
    },
}

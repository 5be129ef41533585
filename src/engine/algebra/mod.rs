//! Calculating with the axioms of ACP (the book's 6.2).
//!
//! The searches are heuristics and are not trusted: a [`Derivation`] exists only after each of its
//! steps has passed [`AxiomUse::is_valid`].

mod align;
mod axiom_use;
mod axioms;
mod derivation;
mod expansion;
mod goal;
pub mod guards;
mod laws;
mod literal;
mod matcher;
mod moves;
mod print;
mod prove;
mod rearrange;
pub mod recursion;
mod rewrite;
mod search;
mod silence;
mod sites;
mod spot;
mod term;
#[cfg(test)]
mod tests;

pub use axiom_use::AxiomUse;
pub use axioms::{Axiom, Axioms};
pub use derivation::Derivation;
pub use goal::{Goal, Means, Move, opening};
pub use laws::{Assignment, Trial, try_instances};
pub use literal::{is_literal, is_written_alike};
pub use print::{OPERAND, Shown};
pub use prove::{Finding, Review, Semantics, investigate, judge, review};
pub use rearrange::rearrangement;
pub use rewrite::{MAX_CALLS, Normalized, is_finite, milestones, normalize};
pub use spot::Spot;
pub use term::{MAX_SIZE, Op, Term};

use std::rc::Rc;

use crate::base::budget::Budget;
use crate::engine::rules::{Instance, Rule, Wanted};
use crate::language::data::ProcessId;
use crate::language::operators::{DefinedId, Gamma, RelabelId};
use crate::language::syntax::{Name, Outcome};
use crate::systems::lts::Label;
use guards::Guardedness;
use recursion::{FirstStep, Theorem};

/// What the axioms leave open. The numbers are those that the implementer put into an [`Op`].
pub trait Signature {
    /// Neither action is τ.
    fn communicate(&mut self, gamma: Gamma, left: Label, right: Label) -> Outcome<Option<Label>>;

    fn covers(&mut self, set: RelabelId, action: Label) -> bool;

    fn renamed(&mut self, renaming: RelabelId, action: Label) -> Label;

    /// The right-hand side of a call's equation. A process that is given otherwise has none.
    fn unfold(&mut self, call: u32) -> Outcome<Option<Term>>;

    /// The transitions of a process that has no equation, such as a state of an `lts`.
    fn given_steps(&mut self, call: u32) -> Outcome<Option<Vec<FirstStep>>>;

    /// Of the equations that these calls lead to.
    fn guardedness(&mut self, calls: &[u32]) -> Outcome<Guardedness>;

    /// Whether the term is known to have infinitely many states.
    fn is_endless(&mut self, _: &Term) -> Outcome<bool> {
        Ok(false)
    }

    /// Whether two closed terms are rooted branching bisimilar.
    fn holds(&mut self, left: &Term, right: &Term) -> Outcome<bool>;

    /// For counterexamples: `count` actions that nothing treats specially, and those that γ, the
    /// sets and the renamings do.
    fn sample_actions(&mut self, count: usize) -> Outcome<[Vec<Label>; 2]>;

    fn own(&mut self) -> &mut dyn OwnDefinitions;

    fn budget(&self) -> &Budget;
}

/// The operators and axioms of the user's.
pub trait OwnDefinitions {
    fn instances(
        &mut self,
        id: DefinedId,
        rule: &Rule,
        actions: &[Label],
    ) -> Outcome<Rc<[Instance]>>;

    fn is_wanted(&mut self, wanted: &Wanted, action: Label) -> bool;

    fn written(&mut self, running: ProcessId) -> Outcome<Term>;

    /// The equations of an axiom that may fit in these terms.
    fn assumed(&mut self, axiom: Name, terms: &[&Term]) -> Outcome<Vec<Theorem>>;
}

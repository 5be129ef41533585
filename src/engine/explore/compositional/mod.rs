//! Answers questions about a network without building it.
//!
//! Mostly one component is added at a time, and the result is minimised. The congruence properties
//! (3.2, 4.5) say that this changes no verdict.

mod lifting;
mod parts;
mod questions;
mod reduction;
mod stages;
mod stubborn;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub use lifting::End;
pub use questions::{Effort, Interest, Reductions};
pub use reduction::Reduction;
pub use stubborn::Quarry;

use super::Halt;
use super::network::Network;
use crate::budget::Limit;
use crate::engine::systems::{NAME_LIMIT, Recipe};
use crate::engine::{Engine, Model};
use crate::equivalence::Relation;
use crate::lts::State;
use crate::print;
use crate::process::Term;
use crate::syntax::Outcome;
use parts::Parts;
use stages::{Order, Plan};

/// A network with at most this many states is simply explored, unless a look at fewer shows that it
/// must have far more.
const SMALL: usize = 256_000;
const FIRST_LOOK: usize = 16_000;
const COMPONENT_STATES: usize = 100_000;
/// Exploration is far from its end while it has found this many states for each that it has followed.
const FOUND_PER_EXPLORED: usize = 8;

/// A component on its own may reach states, and faults, that the network never does. So little can
/// go wrong here that plain exploration would meet too.
fn unless_halted<T>(outcome: Result<T, Halt>) -> Outcome<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Fault(fault))
            if matches!(fault.limit(), Some(Limit::Interrupted | Limit::Time)) =>
        {
            Err(fault)
        }
        Err(_) => Ok(None),
    }
}

impl Engine {
    fn has_parts(&mut self, root: Term) -> bool {
        Network::of(self, root).is_some_and(|network| network.leaves.len() > 2)
    }

    fn is_spreading(&mut self, root: Term, cap: usize) -> Outcome<bool> {
        let lts = self.explore(root, cap)?.lts;
        Ok(lts.explored_count() * FOUND_PER_EXPLORED < lts.state_count())
    }

    /// Whether exploring a large network up to the limit has any prospect.
    pub fn may_be_within_reach(&mut self, root: Term) -> Outcome<bool> {
        Ok(!self.is_spreading(root, FIRST_LOOK)? && !self.is_spreading(root, SMALL)?)
    }

    /// A state that is as good as `root` for this relation: a reduced one if `root` is a large network.
    pub fn reduced_if_large(&mut self, root: Term, relation: Relation) -> Outcome<Term> {
        let Some(congruence) = relation.congruence() else { return Ok(root) };
        if !self.has_parts(root) {
            return Ok(root);
        }
        let small = if self.is_spreading(root, FIRST_LOOK)? { FIRST_LOOK } else { SMALL };
        if !matches!(self.explore(root, small)?.stop, Some(Limit::States(_))) {
            return Ok(root);
        }
        self.once(Recipe::Reduce(root, congruence, self.budget.max_states), |engine| {
            Ok(unless_halted(engine.reduce_in_parts(root, congruence))?.unwrap_or(root))
        })
    }

    pub(super) fn reduce_in_parts(
        &mut self,
        root: Term,
        congruence: Relation,
    ) -> Result<Term, Halt> {
        let mut network = Network::of(self, root).ok_or(Halt::NeedsPlainRules)?;
        let parts = Parts::of(self, &mut network, COMPONENT_STATES)?;
        let plan = Plan { congruence, order: Order::FromFirst, max_transitions: usize::MAX };
        let staged = stages::reduce(parts, plan, &self.budget)?;
        let origins = staged.stages.into_iter().map(|stage| (stage.leaf, stage.representatives));
        let origins = Vec::from_iter(origins.rev());
        let describe = move |engine: &mut Engine, mut state: State| {
            let mut numbers = vec![0; origins.len()];
            for (leaf, pairs) in &origins {
                (state, State(numbers[*leaf])) = pairs[state.index()];
            }
            print::Content::State(network.term(engine, |leaf| numbers[leaf]))
        };
        let name =
            format!("minimize({}, {})", print::exact(self, root, NAME_LIMIT), congruence.name());
        Ok(self.add_system(name, Model::Graph(Rc::new(staged.lts), Rc::new(describe)), false))
    }
}

//! Answers questions about a network without building it.
//!
//! Mostly one component is added at a time, and the result is minimised. The congruence properties
//! (3.2, 4.5) say that this changes no verdict.

mod lifting;
mod parts;
mod questions;
mod race;
mod reduction;
mod stages;
mod stubborn;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub use lifting::End;
pub use questions::{Effort, Interest, Reductions};
pub use race::{Pace, Ways};
pub use reduction::Reduction;
pub use stubborn::Sought;

use super::network::Network;
use super::{Deepening, Halt, Space};
use crate::base::budget::Limit;
use crate::engine::print;
use crate::engine::process::Term;
use crate::engine::semantics::systems::NAME_LIMIT;
use crate::engine::{Explorer, Model};
use crate::language::syntax::Outcome;
use crate::systems::equivalence::Relation;
use crate::systems::lts::State;
use parts::Parts;
use stages::{Order, Plan};

/// A network with at most this many states is simply explored, unless a look at fewer shows that it
/// must have far more.
pub(super) const SMALL: usize = 256_000;
const FIRST_LOOK: usize = 16_000;
const COMPONENT_STATES: usize = 100_000;
/// Exploration is far from its end while it has found this many states for each that it has followed.
const FOUND_PER_EXPLORED: usize = 8;

/// A component on its own may reach states, and faults, that the network never does. So little can
/// go wrong here that plain exploration would meet too.
fn unless_halted<T>(outcome: Result<T, Halt>) -> Outcome<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Fault(fault)) if fault.ends_statement() => Err(fault),
        Err(_) => Ok(None),
    }
}

impl Explorer<'_> {
    fn has_parts(&mut self, root: Term) -> bool {
        Network::of(self, root).is_some_and(|network| network.leaves.len() > 2)
    }

    fn is_spreading(&mut self, root: Term, cap: usize) -> Outcome<bool> {
        let [Space { lts, .. }] = self.beginnings([root], cap)?;
        Ok(lts.explored_count() * FOUND_PER_EXPLORED < lts.state_count())
    }

    /// Whether exploring a large network up to the limit has any prospect.
    pub fn may_be_within_reach(&mut self, root: Term) -> Outcome<bool> {
        Ok(!self.is_spreading(root, FIRST_LOOK)? && !self.is_spreading(root, SMALL)?)
    }

    /// Whether `root` is a network that is worth reducing for this relation.
    pub fn is_large(&mut self, root: Term, relation: Relation) -> Outcome<bool> {
        if relation.congruence().is_none() || !self.has_parts(root) {
            return Ok(false);
        }
        let small = if self.is_spreading(root, FIRST_LOOK)? { FIRST_LOOK } else { SMALL };
        let small = small.min(self.budget.max_states);
        Ok(self.explored(root, small)?.lts.state_count() > small)
    }

    /// A state that is congruent to `root`: a reduced one, unless that fails.
    pub fn reduced(&mut self, root: Term, congruence: Relation, pace: &mut Pace) -> Outcome<Term> {
        let key = (root, congruence, self.budget.max_states);
        if let Some(&known) = self.exploration.reduced.get(&key) {
            return Ok(known);
        }
        let reduced = unless_halted(self.reduce_in_parts(root, congruence, pace))?;
        if !pace.is_overtaken(self) {
            self.exploration.reduced.insert(key, reduced.unwrap_or(root));
        }
        Ok(reduced.unwrap_or(root))
    }

    /// A complete system that is as good as that of `root` for this relation.
    pub fn whole_up_to(&mut self, root: Term, relation: Relation) -> Outcome<Space> {
        let is_known = self.explored(root, 0)?.stop.is_none();
        let Some(congruence) = relation.congruence() else { return self.whole(root) };
        if is_known || !self.is_large(root, relation)? || self.endless(root)?.is_some() {
            return self.whole(root);
        }
        let open = Deepening { answer: Err(Limit::States(FIRST_LOOK)), cap: FIRST_LOOK };
        let plainly =
            &mut |_: &mut Explorer, [space]: &[Space; 1]| Ok(space.stop.is_none().then_some(root));
        let search = self.race([root], open, plainly, |explorer, pace| {
            Ok(Some(explorer.reduced(root, congruence, pace)?).filter(|&it| it != root))
        })?;
        let smaller = search.answer.map_err(|limit| self.unless_endless(limit, &[root]))?;
        self.whole(smaller)
    }

    pub(super) fn reduce_in_parts(
        &mut self,
        root: Term,
        congruence: Relation,
        pace: &mut Pace,
    ) -> Result<Term, Halt> {
        let mut network = Network::of(self, root).ok_or(Halt::NeedsPlainRules)?;
        let parts = Parts::of(self, &mut network, COMPONENT_STATES, pace)?;
        let plan = Plan { congruence, order: Order::FromFirst, max_transitions: usize::MAX };
        let budget = self.budget.clone();
        let staged = stages::reduce(parts, plan, &budget, &mut |work| pace.pay(self, work))?;
        let origins = staged.stages.into_iter().map(|stage| (stage.leaf, stage.representatives));
        let origins = Vec::from_iter(origins.rev());
        let describe = move |explorer: &mut Explorer, mut state: State| {
            if congruence == Relation::Trace {
                // It stands for a set of states, and no member speaks for the others.
                return print::Content::Text(state.0.to_string());
            }
            let mut numbers = vec![0; origins.len()];
            for (leaf, pairs) in &origins {
                (state, State(numbers[*leaf])) = pairs[state.index()];
            }
            print::Content::State(network.term(explorer, |leaf| numbers[leaf]))
        };
        let name =
            format!("minimize({}, {})", print::exact(self, root, NAME_LIMIT), congruence.name());
        Ok(self.add_system(name, Model::Graph(Rc::new(staged.lts), Rc::new(describe)), false))
    }
}

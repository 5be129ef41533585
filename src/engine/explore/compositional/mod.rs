//! Reduces a network without building it: one component is added at a time, and the result is
//! minimised. The congruence properties (3.2, 4.5) say that this changes no verdict.

mod lifting;
mod parts;
mod reduction;
mod stages;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use lifting::End;
pub use reduction::{Reduction, Run};

use super::network::Network;
use super::{Halt, Search, Space};
use crate::budget::{Budget, Limit};
use crate::engine::systems::{NAME_LIMIT, Recipe};
use crate::engine::{Engine, Model};
use crate::equivalence::Relation;
use crate::lts::{Label, State};
use crate::print;
use crate::process::{FxIndexSet, Term};
use crate::syntax::Outcome;
use parts::Parts;

/// A network with at most this many states is simply explored.
const SMALL: usize = 256_000;
const COMPONENT_STATES: usize = 100_000;
/// A first reduction gives way to plain exploration if a stage has more states than this.
const QUICK_STAGE: usize = 30_000;
/// Exploration may soon end if it has followed the steps of one in so many of the states that it found.
const FOUND_PER_EXPLORED: usize = 8;

/// What a question can see of a network.
pub enum Interest<'a> {
    /// Deadlock and termination.
    Ends,
    /// Those, and the actions that this accepts. The others count as τ.
    Actions(&'a mut dyn FnMut(&mut Engine, Label) -> bool),
    /// Only whether it can take silent steps for ever.
    Divergence,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Question {
    root: Term,
    /// Sorted; none for divergence.
    visible: Option<Vec<Label>>,
    max_states: usize,
}

/// `None` where a stage grew too large.
pub type Reductions = FxHashMap<Question, Option<Rc<Reduction>>>;

/// A component on its own may reach states, and faults, that the network never does. So little can
/// go wrong here that plain exploration would meet too.
fn unless_halted<T>(outcome: Result<T, Halt>) -> Outcome<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Fault(fault)) if matches!(fault.limit(), Some(Limit::Interrupted | Limit::Time)) => {
            Err(fault)
        }
        Err(_) => Ok(None),
    }
}

impl Engine {
    fn has_parts(&self, root: Term) -> bool {
        Network::of(self, root).is_some_and(|network| network.leaves.len() > 2)
    }

    /// Like [`Engine::deepen`], but a large network is reduced, and `in_parts` is asked of that.
    pub fn ask_in_parts<T>(
        &mut self,
        root: Term,
        mut interest: Interest,
        mut plainly: impl FnMut(&mut Engine, &Space) -> Outcome<Option<T>>,
        mut in_parts: impl FnMut(&mut Engine, &Reduction) -> Outcome<Option<T>>,
    ) -> Outcome<Search<T>> {
        let mut attempt = |engine: &mut Engine, [space]: &[Space; 1]| plainly(engine, space);
        let root = self.normal(root)?;
        let max_states = self.budget.max_states;
        if !self.has_parts(root) || max_states <= SMALL {
            return self.deepen([root], attempt);
        }
        let mut search = self.deepen_between(0, SMALL, [root], &mut attempt)?;
        let is_open = |search: &Search<T>| matches!(search.answer, Err(Limit::States(_)));
        let mut reducing = |engine: &mut Engine, search: &mut Search<T>, most: usize| {
            if is_open(search)
                && let Some(reduction) = unless_halted(engine.reduction(root, &mut interest, most))?
                && let Some(answer) = unless_halted(in_parts(engine, &reduction).map_err(Halt::from))?
            {
                search.answer = answer.ok_or(Limit::States(max_states));
            }
            Outcome::Ok(())
        };
        reducing(self, &mut search, QUICK_STAGE)?;
        if is_open(&search) {
            search = self.deepen_between(SMALL, usize::MAX, [root], attempt)?;
            reducing(self, &mut search, max_states)?;
        }
        Ok(search)
    }

    /// After [`Engine::ask_in_parts`] has found some path: explores on for a shortest one, unless the
    /// network looks far too large for that.
    pub fn ask_if_within_reach<T>(
        &mut self,
        root: Term,
        mut plainly: impl FnMut(&mut Engine, &Space) -> Outcome<Option<T>>,
    ) -> Outcome<Option<T>> {
        let lts = self.explore(root, SMALL)?.lts;
        if lts.explored_count() * FOUND_PER_EXPLORED < lts.state_count() {
            return Ok(None);
        }
        drop(lts);
        let attempt = |engine: &mut Engine, [space]: &[Space; 1]| plainly(engine, space);
        match self.deepen_between(SMALL, usize::MAX, [root], attempt)?.answer {
            Err(limit @ (Limit::Interrupted | Limit::Time)) => Err(limit.into()),
            answer => Ok(answer.ok()),
        }
    }

    /// No component or stage may have more than `max_states`.
    fn reduction(
        &mut self,
        root: Term,
        interest: &mut Interest,
        max_states: usize,
    ) -> Result<Rc<Reduction>, Halt> {
        let mut network = Network::of(self, root).ok_or(Halt::NeedsPlainRules)?;
        let mut parts = Parts::of(self, &mut network, max_states.min(COMPONENT_STATES))?;
        let mut visible = FxIndexSet::default();
        let mut question = Question { root, visible: None, max_states };
        if let Interest::Actions(is_visible) = interest {
            visible.extend(parts.results().into_iter().filter(|&label| is_visible(self, label)));
            visible.sort_unstable();
        }
        if let Interest::Divergence = interest {
            parts = parts.watching_divergence().unwrap_or_default();
        } else {
            question.visible = Some(visible.iter().copied().collect());
            parts.hide_all_but(&visible);
        }
        if let Some(known) = self.cache.decisions.reductions.get(&question) {
            return known.clone().ok_or(Halt::NeedsPlainRules);
        }
        let mut budget: Budget = self.budget.clone();
        budget.max_states = max_states;
        let reduction = match stages::reduce(parts, Relation::DivBranching, &budget) {
            Ok(staged) => Some(Rc::new(Reduction { root, network, staged, visible })),
            Err(Limit::States(_)) => None,
            Err(limit) => return Err(limit.into()),
        };
        self.cache.decisions.reductions.insert(question, reduction.clone());
        reduction.ok_or(Halt::NeedsPlainRules)
    }

    /// A state that is as good as `root` for this relation: a reduced one if `root` is a large network.
    pub fn reduced_if_large(&mut self, root: Term, relation: Relation) -> Outcome<Term> {
        let Some(congruence) = relation.congruence() else { return Ok(root) };
        if !self.has_parts(root) || !matches!(self.explore(root, SMALL)?.stop, Some(Limit::States(_))) {
            return Ok(root);
        }
        self.once(Recipe::Reduce(root, congruence, self.budget.max_states), |engine| {
            Ok(unless_halted(engine.reduce_in_parts(root, congruence))?.unwrap_or(root))
        })
    }

    pub(super) fn reduce_in_parts(&mut self, root: Term, congruence: Relation) -> Result<Term, Halt> {
        let mut network = Network::of(self, root).ok_or(Halt::NeedsPlainRules)?;
        let parts = Parts::of(self, &mut network, COMPONENT_STATES)?;
        let staged = stages::reduce(parts, congruence, &self.budget)?;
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
        Ok(self.add_system(name, Model::Graph(Rc::new(staged.lts), Box::new(describe)), false))
    }
}

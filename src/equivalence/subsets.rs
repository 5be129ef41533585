//! The subset construction, on demand.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::arena::Arena;
use crate::budget::Limit;
use crate::lts::{Edge, State};

/// In a partial system the sets may hold this many states in all, for each state that the budget allows.
/// Without a bound, endless silent steps make the work cubic in what was explored.
const WORK_PER_STATE: usize = 100;
const FREE_WORK: usize = 20_000_000;

/// A deterministic system whose states are sets of states of an arena.
pub struct Subsets<'a> {
    arena: &'a Arena<'a>,
    /// Whether τ is left out of traces; the sets are then closed under it.
    is_weak: bool,
    sets: IndexSet<Box<[State]>, FxBuildHasher>,
    edges: Vec<Option<Rc<[Edge]>>>,
    /// How many more members the sets may have, those of repeated sets included.
    work_left: usize,
}

impl<'a> Subsets<'a> {
    pub fn new(arena: &'a Arena<'a>, is_weak: bool) -> Subsets<'a> {
        let allowance = arena.budget.max_states.saturating_mul(WORK_PER_STATE).max(FREE_WORK);
        let work_left = if arena.is_complete() { usize::MAX } else { allowance };
        Subsets { arena, is_weak, sets: IndexSet::default(), edges: Vec::new(), work_left }
    }

    pub fn count(&self) -> usize {
        self.sets.len()
    }

    /// In increasing order.
    pub fn members(&self, set: State) -> &[State] {
        &self.sets[set.index()]
    }

    /// The set of these states, none of which comes twice.
    pub fn intern(&mut self, states: impl IntoIterator<Item = State>) -> Result<State, Limit> {
        let mut members =
            if self.is_weak { self.arena.closure(states)? } else { states.into_iter().collect() };
        self.work_left = self
            .work_left
            .checked_sub(members.len())
            .ok_or(Limit::States(self.arena.budget.max_states))?;
        members.sort_unstable();
        let index = self.sets.insert_full(members.into()).0;
        self.edges.resize(self.sets.len(), None);
        self.arena.budget.admit(self.sets.len())?;
        Ok(State::at(index))
    }

    /// One edge for each label that a member has, in increasing order.
    pub fn edges(&mut self, set: State) -> Result<Rc<[Edge]>, Limit> {
        if let Some(edges) = &self.edges[set.index()] {
            return Ok(edges.clone());
        }
        let all = self.members(set).iter().flat_map(|&member| self.arena.lts.edges(member));
        let mut all: Vec<Edge> =
            all.filter(|edge| !(self.is_weak && edge.label.is_tau())).copied().collect();
        all.sort_unstable();
        all.dedup();
        let merged = all.chunk_by(|a, b| a.label == b.label).map(|same| {
            Ok(Edge {
                label: same[0].label,
                target: self.intern(same.iter().map(|edge| edge.target))?,
            })
        });
        let edges = merged.collect::<Result<Rc<[Edge]>, Limit>>()?;
        self.edges[set.index()] = Some(edges.clone());
        Ok(edges)
    }
}

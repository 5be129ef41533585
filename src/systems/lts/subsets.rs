//! The subset construction, on demand.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Edge, Label, Lazy, State};
use crate::base::budget::{Budget, Limit};

/// What τ is to a trace.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Silent {
    /// An action like any other.
    Counted,
    /// It is left out, so sets are closed under it.
    Skipped,
}

impl Silent {
    /// Whether a trace shows this label.
    #[inline]
    pub fn keeps(self, label: Label) -> bool {
        self == Silent::Counted || !label.is_tau()
    }
}

/// A deterministic system whose states are sets of states of another.
pub struct Subsets<S> {
    pub system: S,
    silent: Silent,
    budget: Budget,
    sets: IndexSet<Box<[State]>, FxBuildHasher>,
    edges: Vec<Option<Rc<[Edge]>>>,
    /// How many more members the sets may have, those of repeated sets included.
    work_left: usize,
}

impl<S: Lazy> Subsets<S> {
    pub fn new(system: S, silent: Silent, budget: Budget) -> Subsets<S> {
        let sets = IndexSet::default();
        Subsets { system, silent, budget, sets, edges: Vec::new(), work_left: usize::MAX }
    }

    /// The limit of states counts as reached once sets with this many members in all were formed.
    pub fn with_max_work(self, members: usize) -> Subsets<S> {
        Subsets { work_left: members, ..self }
    }

    pub fn count(&self) -> usize {
        self.sets.len()
    }

    /// In increasing order.
    pub fn members(&self, set: State) -> &[State] {
        &self.sets[set.index()]
    }

    /// The set of these states, none of which comes twice.
    pub fn intern(&mut self, states: impl IntoIterator<Item = State>) -> Result<State, S::Error> {
        let mut members: Vec<State> = states.into_iter().collect();
        if self.silent == Silent::Skipped {
            members = self.system.silent_closure(members, &self.budget)?;
        }
        let exhausted = Limit::States(self.budget.max_states);
        self.work_left = self.work_left.checked_sub(members.len()).ok_or(exhausted)?;
        members.sort_unstable();
        let index = self.sets.insert_full(members.into()).0;
        self.edges.resize(self.sets.len(), None);
        self.budget.admit(self.sets.len())?;
        Ok(State::at(index))
    }

    /// One edge for each label that a member has, in increasing order.
    pub fn edges(&mut self, set: State) -> Result<Rc<[Edge]>, S::Error> {
        if let Some(edges) = &self.edges[set.index()] {
            return Ok(edges.clone());
        }
        let mut all = Vec::new();
        for &member in &self.sets[set.index()] {
            self.system.append_edges(member, &mut all)?;
        }
        all.retain(|edge| self.silent.keeps(edge.label));
        all.sort_unstable();
        all.dedup();
        let merged = all.chunk_by(|a, b| a.label == b.label).map(|same| {
            let target = self.intern(same.iter().map(|edge| edge.target))?;
            Ok(Edge { label: same[0].label, target })
        });
        let edges = merged.collect::<Result<Rc<[Edge]>, S::Error>>()?;
        self.edges[set.index()] = Some(edges.clone());
        Ok(edges)
    }

    pub fn is_final(&self, set: State) -> bool {
        self.members(set).iter().any(|&member| self.system.is_final(member))
    }
}

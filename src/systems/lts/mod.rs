//! Labelled transition systems in flat arrays.

mod buckets;
mod components;
mod frontier;
mod labels;
mod pairs;
mod predecessors;
mod pursuit;
#[cfg(test)]
pub mod random;
mod rows;
mod search;
mod subsets;

use std::ops::Range;

use fixedbitset::FixedBitSet;

use crate::base::budget::{Budget, Limit};
pub use buckets::Buckets;
pub use frontier::{Frontier, Trail};
pub use labels::{Label, Labels, without_spaces_after_commas};
pub use pairs::Pair;
pub use predecessors::Predecessors;
pub use pursuit::{Goal, Pursuit};
pub use rows::Rows;
pub use subsets::{Silent, Subsets};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct State(pub u32);

impl State {
    pub const INITIAL: State = State(0);

    pub fn at(index: usize) -> State {
        State(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Edge {
    pub label: Label,
    pub target: State,
}

/// Where a path from `start` ends.
pub fn end_of(start: State, path: &[Edge]) -> State {
    path.last().map_or(start, |edge| edge.target)
}

/// The actions on a path.
pub fn trace_of(path: &[Edge], silent: Silent) -> Vec<Label> {
    path.iter().map(|edge| edge.label).filter(|&label| silent.keeps(label)).collect()
}

/// A transition system, or the explored part of one.
///
/// State 0 is initial. A state's edges come in no particular order and none comes twice. A final
/// state may have edges (automata do). The states from [`Lts::explored_count`] on are the
/// *frontier*: they exist and we know whether they are final, but their edges are unknown, so they
/// are no deadlocks.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Lts {
    /// The edges of explored state `s` are `edges[offsets[s]..offsets[s + 1]]`.
    offsets: Vec<u32>,
    edges: Vec<Edge>,
    finals: FixedBitSet,
    state_count: usize,
}

impl Default for Lts {
    /// Just the initial state, not yet explored.
    fn default() -> Lts {
        Lts { offsets: vec![0], edges: Vec::new(), finals: FixedBitSet::new(), state_count: 1 }
    }
}

impl Lts {
    /// A complete system from transitions in any order; repeats count once.
    pub fn from_transitions(
        state_count: usize,
        transitions: impl IntoIterator<Item = (State, Label, State)>,
        finals: impl IntoIterator<Item = State>,
    ) -> Lts {
        let mut transitions: Vec<(State, Label, State)> = transitions.into_iter().collect();
        transitions.sort_unstable();
        transitions.dedup();
        let mut offsets = vec![0; state_count + 1];
        for (source, ..) in &transitions {
            offsets[source.index() + 1] += 1;
        }
        for index in 0..state_count {
            offsets[index + 1] += offsets[index];
        }
        let edges = transitions.iter().map(|&(_, label, target)| Edge { label, target }).collect();
        let mut lts = Lts::from_arrays(offsets, edges);
        finals.into_iter().for_each(|state| lts.set_final(state));
        lts
    }

    /// A complete system from arrays that already keep the invariants.
    pub fn from_arrays(offsets: Vec<u32>, edges: Vec<Edge>) -> Lts {
        Lts { state_count: offsets.len() - 1, offsets, edges, finals: FixedBitSet::new() }
    }

    /// Gives the first frontier state its edges. Their targets come to exist.
    #[inline]
    pub fn push_state(&mut self, edges: &[Edge]) {
        self.edges.extend_from_slice(edges);
        self.offsets.push(self.edges.len() as u32);
        let needed = edges.iter().map(|edge| edge.target.index() + 1).max().unwrap_or(0);
        self.state_count = self.state_count.max(needed).max(self.explored_count());
    }

    pub fn set_final(&mut self, state: State) {
        self.finals.grow_and_insert(state.index());
    }

    #[inline]
    pub fn is_final(&self, state: State) -> bool {
        self.finals.contains(state.index())
    }

    pub fn finals(&self) -> impl Iterator<Item = State> {
        self.finals.ones().map(State::at)
    }

    /// The frontier included.
    pub fn state_count(&self) -> usize {
        self.state_count
    }

    pub fn explored_count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn transition_count(&self) -> usize {
        self.edges.len()
    }

    pub fn is_complete(&self) -> bool {
        self.explored_count() == self.state_count
    }

    #[inline]
    pub fn is_explored(&self, state: State) -> bool {
        state.index() < self.explored_count()
    }

    pub fn is_deadlock(&self, state: State) -> bool {
        self.is_explored(state) && self.edges(state).is_empty() && !self.is_final(state)
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = State> + use<> {
        (0..self.state_count).map(State::at)
    }

    /// Empty for a frontier state.
    #[inline]
    pub fn edges(&self, state: State) -> &[Edge] {
        &self.edges[self.edge_range(state)]
    }

    /// The edges with this label, of a state whose edges are sorted.
    #[inline]
    pub fn sorted_edges_with(&self, state: State, label: Label) -> &[Edge] {
        let edges = self.edges(state);
        let rest = &edges[edges.partition_point(|edge| edge.label < label)..];
        &rest[..rest.partition_point(|edge| edge.label == label)]
    }

    #[inline]
    fn edge_range(&self, state: State) -> Range<usize> {
        match self.offsets.get(state.index()..state.index() + 2) {
            Some(&[start, end]) => start as usize..end as usize,
            _ => 0..0,
        }
    }

    pub fn transitions(&self) -> impl Iterator<Item = (State, Label, State)> {
        self.states().flat_map(|source| {
            self.edges(source).iter().map(move |edge| (source, edge.label, edge.target))
        })
    }

    /// The labels that occur, τ included, in increasing order.
    pub fn labels(&self) -> Vec<Label> {
        let mut seen = FixedBitSet::new();
        self.edges.iter().for_each(|edge| seen.grow_and_insert(edge.label.index()));
        seen.ones().map(|index| Label(index as u32)).collect()
    }
}

/// A system whose edges are computed when they are asked for. Its states need not be dense.
pub trait Lazy {
    type Error: From<Limit>;

    fn edges(&mut self, state: State) -> Result<Vec<Edge>, Self::Error>;

    fn is_final(&self, state: State) -> bool;

    /// For a system that has its edges at hand, this saves a list for each state.
    fn append_edges(&mut self, state: State, edges: &mut Vec<Edge>) -> Result<(), Self::Error> {
        edges.extend(self.edges(state)?);
        Ok(())
    }

    /// The states that zero or more τ reach from `starts`, nearest first.
    fn silent_closure(
        &mut self,
        starts: Vec<State>,
        budget: &Budget,
    ) -> Result<Vec<State>, Self::Error> {
        let mut states: Frontier<State> = Frontier::new(starts);
        while let Some((_, state)) = states.visit() {
            budget.admit(states.count())?;
            let edges = self.edges(state)?;
            states.extend(edges.iter().filter(|edge| edge.label.is_tau()).map(|edge| edge.target));
        }
        Ok(states.into_items())
    }
}

impl<S: Lazy> Lazy for &mut S {
    type Error = S::Error;

    fn edges(&mut self, state: State) -> Result<Vec<Edge>, S::Error> {
        S::edges(self, state)
    }

    fn is_final(&self, state: State) -> bool {
        S::is_final(self, state)
    }
}

/// Which operand of a comparison. A lone system is `Left`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub fn other(self) -> Side {
        match self {
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Side::Left => "left",
            Side::Right => "right",
        }
    }
}

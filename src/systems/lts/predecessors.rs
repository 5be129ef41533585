//! The edges of a system, seen from their targets.

use fixedbitset::FixedBitSet;

use super::{Buckets, Edge, Lts, State};

/// For each state, the source of every edge into it. A source comes once for each such edge.
pub struct Predecessors(Buckets<State>);

impl Predecessors {
    pub fn of(lts: &Lts) -> Predecessors {
        Predecessors(Buckets::new(2 * lts.state_count(), || {
            lts.transitions().map(|(source, label, target)| {
                (2 * target.index() + usize::from(!label.is_tau()), source)
            })
        }))
    }

    #[inline]
    pub fn all(&self, state: State) -> &[State] {
        self.0.span(2 * state.index(), 2 * state.index() + 1)
    }

    #[inline]
    pub fn silent(&self, state: State) -> &[State] {
        self.0.get(2 * state.index())
    }

    #[inline]
    pub fn visible(&self, state: State) -> &[State] {
        self.0.get(2 * state.index() + 1)
    }

    /// Adds the states from which τ leads to these. `is_listed` holds just what `states` does.
    pub fn close_silently(&self, states: &mut Vec<State>, is_listed: &mut FixedBitSet) {
        let mut closed = 0;
        while let Some(&state) = states.get(closed) {
            states
                .extend(self.silent(state).iter().filter(|source| !is_listed.put(source.index())));
            closed += 1;
        }
    }
}

impl Lts {
    /// The states from which a path leads to one of `goals`, those included.
    pub fn states_before(&self, goals: impl Iterator<Item = State>) -> FixedBitSet {
        let predecessors = Predecessors::of(self);
        let mut found = FixedBitSet::with_capacity(self.state_count());
        let mut pending = Vec::from_iter(goals.filter(|goal| !found.put(goal.index())));
        while let Some(state) = pending.pop() {
            let sources = predecessors.all(state).iter();
            pending.extend(sources.filter(|source| !found.put(source.index())));
        }
        found
    }

    /// For each state, the edges into it, turned round.
    pub fn incoming(&self) -> Buckets<Edge> {
        Buckets::new(self.state_count(), || {
            self.transitions()
                .map(|(source, label, target)| (target.index(), Edge { label, target: source }))
        })
    }
}

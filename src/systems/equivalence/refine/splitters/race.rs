//! Splits a block into the states that can reach a slice by inert steps and those that cannot.
//!
//! Both parts are searched for at once, backwards along inert edges, and the one that has spent
//! less moves next. So the lighter part is complete first, and the heavier is never listed.

use fixedbitset::FixedBitSet;

use super::slices::Ability;
use super::{Splitters, Time};
use crate::base::budget::Limit;
use crate::systems::lts::{Edge, State};

/// Blank between races.
pub struct Marks {
    found: FixedBitSet,
    /// For each state, its inert edges into the part that cannot reach the slice.
    dead_ends: Vec<u32>,
    with_dead_ends: Vec<State>,
}

impl Marks {
    pub fn new(state_count: usize) -> Marks {
        let found = FixedBitSet::with_capacity(state_count);
        Marks { found, dead_ends: vec![0; state_count], with_dead_ends: Vec::new() }
    }
}

#[derive(Default)]
struct Racer {
    states: Vec<State>,
    /// How many of them have had their predecessors looked at.
    expanded: usize,
    /// Its states and their edges, in and out.
    weight: usize,
}

/// The search for the bottom states that are not in a slice.
struct Outsiders {
    block: u32,
    step: Ability,
    checked_at: Time,
    leavers: smallvec::IntoIter<[State; 4]>,
    /// Taken from the agenda of the block, the latest first.
    borrowed: Vec<(State, Time)>,
}

impl Splitters<'_> {
    /// The lighter of the two parts into which a slice splits its block, if it does. Once that is
    /// split off, all bottom states of the block are in the slice, or no state is.
    pub(super) fn lighter_part(&mut self, slice: u32) -> Result<Option<Vec<State>>, Limit> {
        let now = self.now();
        let known = &mut self.slices.all[slice as usize];
        let mut outsiders = Outsiders {
            block: known.block,
            step: known.step,
            checked_at: std::mem::replace(&mut known.checked_at, now),
            leavers: std::mem::take(&mut known.leavers).into_iter(),
            borrowed: Vec::new(),
        };
        let mut part = None;
        if self.slices.source(slice, 0, self.blocks).is_some()
            && let Some(outsider) = self.next_outsider(&mut outsiders)
        {
            part = Some(self.race(slice, outsider, &mut outsiders)?);
        }
        if let Some(agenda) = &mut self.agendas[outsiders.block as usize] {
            agenda.bottoms.extend(outsiders.borrowed.into_iter().rev());
        }
        Ok(part)
    }

    fn race(
        &mut self,
        slice: u32,
        outsider: State,
        outsiders: &mut Outsiders,
    ) -> Result<Vec<State>, Limit> {
        let mut can = Racer::default();
        let mut cannot = Racer::default();
        self.join(&mut cannot, outsider);
        let mut sources_taken = 0;
        let winner = loop {
            self.budget.tick()?;
            if can.weight <= cannot.weight {
                if let Some(source) = self.slices.source(slice, sources_taken, self.blocks) {
                    sources_taken += 1;
                    self.join(&mut can, source);
                } else if !self.expand(&mut can, |_, _| true) {
                    break &mut can;
                }
            } else if let Some(outsider) = self.next_outsider(outsiders) {
                self.join(&mut cannot, outsider);
            } else if !self
                .expand(&mut cannot, |this, state| this.note_dead_end(state, outsiders.step))
            {
                break &mut cannot;
            }
        };
        let part = std::mem::take(&mut winner.states);
        let Marks { found, dead_ends, with_dead_ends } = &mut self.marks;
        let marked = part.iter().chain(&can.states).chain(&cannot.states);
        marked.for_each(|state| found.remove(state.index()));
        with_dead_ends.drain(..).for_each(|state| dead_ends[state.index()] = 0);
        Ok(part)
    }

    /// Only a state that has left the slice, or has become a bottom state since its last check, can be one.
    fn next_outsider(&mut self, search: &mut Outsiders) -> Option<State> {
        if let Some(leaver) = search.leavers.find(|&state| self.blocks.of(state) == search.block) {
            return Some(leaver);
        }
        let bottoms = &mut self.agendas[search.block as usize].as_mut()?.bottoms;
        loop {
            let (state, since) = bottoms.pop_if(|(_, since)| *since > search.checked_at)?;
            if self.blocks.of(state) == search.block {
                search.borrowed.push((state, since));
                if !self.slices.can_do(state, search.step) {
                    return Some(state);
                }
            }
        }
    }

    fn join(&mut self, part: &mut Racer, state: State) {
        if !self.marks.found.put(state.index()) {
            part.states.push(state);
            part.weight += 1 + self.lts.edges(state).len() + self.incoming.get(state.index()).len();
        }
    }

    /// Offers the inert predecessors of the part's next state to `belongs`. False if there is none.
    fn expand(
        &mut self,
        part: &mut Racer,
        mut belongs: impl FnMut(&mut Self, State) -> bool,
    ) -> bool {
        let Some(&state) = part.states.get(part.expanded) else { return false };
        part.expanded += 1;
        for index in 0..self.incoming.get(state.index()).len() {
            let Edge { label, target: source } = self.incoming.get(state.index())[index];
            if self.is_inert(self.blocks.of(source), (label, self.blocks.of(state)))
                && belongs(self, source)
            {
                self.join(part, source);
            }
        }
        true
    }

    /// One more inert edge of `state` leads away from `step`. Tells whether it now cannot reach it.
    fn note_dead_end(&mut self, state: State, step: Ability) -> bool {
        let count = &mut self.marks.dead_ends[state.index()];
        if *count == 0 {
            self.marks.with_dead_ends.push(state);
        }
        *count += 1;
        *count == self.inert_counts[state.index()] && !self.slices.can_do(state, step)
    }
}

//! The choices by which the winner of each place wins.
//!
//! Where a fixpoint must not recur for ever, a place leads to one that got its value earlier; where
//! it may, any successor with the same value will do. Under an outer fixpoint that is found by
//! iteration, a place keeps the choice of the first round that gave it the value sought.

use fixedbitset::FixedBitSet;

use super::Solution;
use crate::base::budget::Limit;
use crate::systems::logic::{Evaluation, Gate, Hop, Place};
use crate::systems::lts::State;

/// For each gate and state, a position among the gate's parts or the state's edges.
pub type Choices = Vec<Vec<u32>>;

/// The choices that later rounds of an iteration must leave alone, by gate.
#[derive(Clone, Default)]
pub struct Settled {
    states: FixedBitSet,
    choices: Vec<u32>,
}

impl<A> Solution<'_, A> {
    /// For a component that was just solved. `times` tells when each of its places got `goal`.
    pub(super) fn choose(
        &mut self,
        component: &[usize],
        goal: bool,
        times: &[Vec<u32>],
    ) -> Result<(), Limit> {
        for &gate in component {
            let any = match self.graph.gates[gate] {
                Gate::Junction { any, .. } | Gate::Step { any, .. } => any,
                Gate::Done(_) | Gate::Fixpoint { .. } | Gate::Open(_) => continue,
            };
            // A way out of the component is best; low numbers are near the start, so loops close.
            let cost = |hop: Hop| match component.binary_search(&hop.to.gate) {
                Err(_) => 0,
                Ok(index) if any == goal => 1 + u64::from(times[index][hop.to.state.index()]),
                Ok(_) => 1 + u64::from(hop.to.state.0),
            };
            let mut choices = vec![0; self.lts.state_count()];
            for state in self.lts.states().filter(|it| self.values[gate][it.index()] == any) {
                self.budget.tick()?;
                let place = Place { gate, state };
                let hops =
                    (0..self.breadth(place)).filter_map(|it| Some((it, self.hop(place, it)?)));
                let winning = hops.filter(|(_, hop)| self.value(hop.to) == Some(any));
                let best = winning.min_by_key(|&(_, hop)| cost(hop));
                choices[state.index()] = best.map_or(0, |(position, _)| position as u32);
            }
            if let Some(all) = &mut self.choices {
                all[gate] = choices;
            }
        }
        Ok(())
    }

    /// After a round of an iteration towards `goal`.
    pub(super) fn settle(&mut self, gates: &[usize], goal: bool, settled: &mut [Settled]) {
        let Some(all) = &mut self.choices else { return };
        for (&gate, settled) in gates.iter().zip(settled) {
            let choices = &mut all[gate];
            settled.states.grow(choices.len());
            settled.choices.resize(choices.len(), 0);
            for state in (0..choices.len()).filter(|&state| self.values[gate][state] == goal) {
                match settled.states.put(state) {
                    true => choices[state] = settled.choices[state],
                    false => settled.choices[state] = choices[state],
                }
            }
        }
    }

    fn breadth(&self, place: Place) -> usize {
        match &self.graph.gates[place.gate] {
            Gate::Step { .. } => self.lts.edges(place.state).len(),
            other => other.children().len(),
        }
    }

    /// `None` for an edge that does not fit.
    fn hop(&self, Place { gate, state }: Place, position: usize) -> Option<Hop> {
        let hop = |label, gate: usize, state: State| Hop { label, to: Place { gate, state } };
        match &self.graph.gates[gate] {
            &Gate::Step { next, .. } => {
                let edge = self.lts.edges(state).get(position)?;
                let fits = self.fitting[gate].contains(edge.label.index());
                fits.then(|| hop(Some(edge.label), next, edge.target))
            }
            other => other.children().get(position).map(|&child| hop(None, child, state)),
        }
    }
}

impl<A> Evaluation for Solution<'_, A> {
    fn value(&self, place: Place) -> Option<bool> {
        Some(self.values[place.gate].contains(place.state.index()))
    }

    fn hops(&self, place: Place) -> Vec<Hop> {
        (0..self.breadth(place)).filter_map(|position| self.hop(place, position)).collect()
    }

    fn choice(&self, place: Place) -> Option<Hop> {
        let position = self.choices.as_ref()?[place.gate].get(place.state.index());
        self.hop(place, position.map_or(0, |&position| position as usize))
    }
}

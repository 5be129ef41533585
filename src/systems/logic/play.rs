//! Checks a path against the formula that it is to be a reason for.
//!
//! One path settles a formula only as far as the winner makes every choice on it. Where the loser may
//! choose, as under `[any*]` in a true formula, it is a mere example.

use super::{Gate, Graph, Place};
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Frontier, Label, Lts, State};

/// A path by its actions, as a play of the game of [`super::graph`]. Its states are its positions.
pub struct Play<'a, A> {
    pub graph: &'a Graph<'a, A>,
    pub verdict: bool,
    pub actions: &'a [Label],
    pub matches: &'a dyn Fn(&A, Label) -> bool,
}

/// From one place that was reached to another, by their numbers.
type Link = (State, Label, State);

impl<A> Play<'_, A> {
    /// Whether the winner can follow the path, and stand at this gate at its end.
    pub fn leads_to(&self, gate: usize, budget: &Budget) -> Result<bool, Limit> {
        let end = Place { gate, state: State::at(self.actions.len()) };
        Ok(self.places(None, budget)?.0.index_of(&end).is_some())
    }

    /// If the winner can repeat the actions from `loop_start` on for ever, and wins by `fixpoint` as
    /// the outermost that recurs: a gate at which the loop begins.
    pub fn loops_through(
        &self,
        loop_start: usize,
        fixpoint: usize,
        budget: &Budget,
    ) -> Result<Option<usize>, Limit> {
        let gates = &self.graph.gates;
        if gates[fixpoint].sign() != Some(!self.verdict) {
            return Ok(None);
        }
        let (places, mut links) = self.places(Some(loop_start), budget)?;
        let place = |number: State| places[number.index()];
        links.retain(|&(from, ..)| {
            let gate = place(from).gate;
            gates[gate].sign().is_none() || self.graph.rank(gate) >= self.graph.rank(fixpoint)
        });
        let cycle_of =
            Lts::from_transitions(places.count(), links.clone(), []).components(|_| true).0;
        links.retain(|(from, _, to)| cycle_of[from.index()] == cycle_of[to.index()]);
        let mut is_won = vec![false; places.count()];
        for &(from, ..) in links.iter().filter(|link| place(link.0).gate == fixpoint) {
            is_won[cycle_of[from.index()] as usize] = true;
        }
        let closing = links.iter().find(|&&(from, _, to)| {
            is_won[cycle_of[from.index()] as usize]
                && matches!(gates[place(from).gate], Gate::Step { .. })
                && place(to).state.index() == loop_start
        });
        Ok(closing.map(|&(.., to)| place(to).gate))
    }

    /// Those that the winner's choices reach.
    fn places(
        &self,
        loop_start: Option<usize>,
        budget: &Budget,
    ) -> Result<(Frontier<Place>, Vec<Link>), Limit> {
        let mut places = Frontier::new([Place { gate: self.graph.root, state: State::INITIAL }]);
        let mut links = Vec::new();
        while let Some((number, Place { gate, state })) = places.visit() {
            budget.tick()?;
            let (gate, at) = (&self.graph.gates[gate], state.index());
            let next = match gate {
                _ if !gate.follows_one(self.verdict) => continue,
                Gate::Step { action, .. } => match self.actions.get(at) {
                    Some(&label) if (self.matches)(action, label) => {
                        loop_start.filter(|_| at + 1 == self.actions.len()).unwrap_or(at + 1)
                    }
                    _ => continue,
                },
                _ => at,
            };
            for &gate in gate.children() {
                let target = places.add(Place { gate, state: State::at(next) });
                links.push((State::at(number), Label::TAU, State::at(target)));
            }
        }
        Ok((places, links))
    }
}

//! The game of a formula, between the user and a machine that plays perfectly.
//!
//! The defender says that the state satisfies the formula, and picks for `or` and `<a>`; the
//! attacker picks for `and` and `[a]`. Who cannot pick loses. A play that comes back to a position
//! ends there if going round like that for ever would be a win for the side that can force one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Role;
use crate::base::budget::{Budget, Limit};
use crate::systems::logic::{Evaluation, Gate, Graph, Hop, Place};
use crate::systems::lts::State;

pub struct Board<'a, A> {
    pub graph: &'a Graph<'a, A>,
    /// Of a complete system.
    pub solution: &'a dyn Evaluation,
    pub budget: &'a Budget,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pick {
    pub by: Role,
    pub from: Place,
    pub hop: Hop,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Finish {
    /// Nothing is left to pick.
    Stuck,
    /// With the gate of the outermost fixpoint on the cycle.
    Cycle(usize),
}

/// A game as far as the user's choices take it.
pub struct Course {
    pub picks: Vec<Pick>,
    pub place: Place,
    /// The user's; none if the game is over.
    pub options: Vec<Hop>,
    pub end: Option<(Role, Finish)>,
}

impl Role {
    fn claiming(verdict: bool) -> Role {
        if verdict { Role::Defender } else { Role::Attacker }
    }
}

impl<A> Board<'_, A> {
    pub fn start(&self) -> Place {
        Place { gate: self.graph.root, state: State::INITIAL }
    }

    /// Who can win from there, against any play.
    pub fn favourite(&self, place: Place) -> Role {
        Role::claiming(self.solution.value(place) == Some(true))
    }

    /// `choices` are positions among the options that the user had.
    pub fn play(&self, user: Role, choices: &[usize]) -> Result<Course, Limit> {
        let mut choices = choices.iter();
        let mut picks = Vec::new();
        let mut visited: Vec<usize> = Vec::new();
        let mut last_visits = FxHashMap::default();
        let mut place = self.start();
        let (options, end) = loop {
            self.budget.tick()?;
            if let Some(earlier) = last_visits.insert(place, visited.len()) {
                let (winner, fixpoint) = self.judge(&visited[earlier..]);
                if winner == self.favourite(place) {
                    break (Vec::new(), Some((winner, Finish::Cycle(fixpoint))));
                }
            }
            visited.push(place.gate);
            let Some(player) = self.player(place.gate) else {
                match self.solution.hops(place).first() {
                    Some(body) => place = body.to,
                    None => break (Vec::new(), Some((self.favourite(place), Finish::Stuck))),
                }
                continue;
            };
            let options = self.options(place)?;
            let chosen = match player == user {
                _ if options.is_empty() => {
                    break (options, Some((player.opponent(), Finish::Stuck)));
                }
                true if let Some(&chosen) = choices.next() => chosen,
                true => break (options, None),
                false => self.best(place, &options),
            };
            picks.push(Pick { by: player, from: place, hop: options[chosen] });
            place = options[chosen].to;
        };
        Ok(Course { picks, place, options, end })
    }

    /// Which of the options, of which there are some, a perfect player takes.
    pub fn best(&self, place: Place, options: &[Hop]) -> usize {
        if self.player(place.gate) != Some(self.favourite(place)) {
            // With no way to win, leave the other side as much as possible to get wrong.
            let chances = |hop: &Hop| self.solution.hops(hop.to).len();
            return (0..options.len()).rev().max_by_key(|&it| chances(&options[it])).unwrap_or(0);
        }
        let mut hops =
            std::iter::successors(self.solution.choice(place), |it| self.solution.choice(it.to));
        let wanted = hops.find(|&hop| !self.is_half_a_pick(place, hop));
        options.iter().position(|&option| Some(option) == wanted).unwrap_or(0)
    }

    /// `None` for `done` and for the binder of a variable.
    fn player(&self, gate: usize) -> Option<Role> {
        match self.graph.gates[gate] {
            Gate::Junction { any, .. } | Gate::Step { any, .. } => Some(Role::claiming(any)),
            Gate::Fixpoint { variable: None, .. } => {
                self.graph.gates[gate].sign().map(Role::claiming)
            }
            Gate::Fixpoint { .. } | Gate::Done(_) | Gate::Open(_) => None,
        }
    }

    /// Inside a modality, one move goes up to the next step, or to the end of the modality.
    fn is_half_a_pick(&self, from: Place, hop: Hop) -> bool {
        hop.label.is_none()
            && [from.gate, hop.to.gate].iter().all(|&gate| self.graph.stretch(gate).is_some())
            && self.player(from.gate) == self.player(hop.to.gate)
    }

    fn options(&self, place: Place) -> Result<Vec<Hop>, Limit> {
        let mut options = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = Vec::from_iter(self.solution.hops(place).into_iter().rev());
        while let Some(hop) = pending.pop() {
            self.budget.tick()?;
            match seen.insert(hop) {
                true if self.is_half_a_pick(place, hop) => {
                    pending.extend(self.solution.hops(hop.to).into_iter().rev());
                }
                true => options.push(hop),
                false => {}
            }
        }
        Ok(options)
    }

    /// Who wins by going round these gates for ever, and by which fixpoint. Without a variable among
    /// them, someone keeps putting off the end of a `*`, and loses.
    fn judge(&self, cycle: &[usize]) -> (Role, usize) {
        let binders = cycle.iter().filter(|&&gate| self.graph.gates[gate].variable().is_some());
        match binders.min_by_key(|&&gate| self.graph.rank(gate)) {
            Some(&gate) => (Role::claiming(self.graph.gates[gate].sign() == Some(false)), gate),
            None => (self.player(cycle[0]).map_or(Role::Attacker, Role::opponent), cycle[0]),
        }
    }
}

//! Plays a winning attack out, round by round.

use crate::base::budget::Limit;
use crate::systems::equivalence::apart::{Apart, Attack};
use crate::systems::equivalence::arena::{Pair, facing};
use crate::systems::equivalence::moves::{Extent, Move};
use crate::systems::lts::{Edge, Label};

/// Where the attacker goes on after an answer.
#[derive(Clone, Copy)]
pub struct NextRound {
    pub pair: Pair,
    /// How much of the two moves lies before that pair.
    pub extent: Extent,
}

impl Apart<'_> {
    pub fn next_round(&self, attack: &Attack, answer: Move) -> NextRound {
        let after = facing(attack.side, (attack.step.to, answer.to));
        let pair = self.exit(attack, answer).map_or(after, |(_, pair)| pair);
        let looks_back = pair != after || attack.step.label == Label::DONE;
        NextRound { pair, extent: if looks_back { Extent::SilentBeginning } else { Extent::Whole } }
    }

    /// Adds one round to the paths of the left and the right, and finds the next attack.
    pub fn play(
        &self,
        attack: &Attack,
        answer: Option<Move>,
        paths: &mut [Vec<Edge>; 2],
    ) -> Result<Option<Attack>, Limit> {
        let (attacker, defender) = facing(attack.side, attack.pair);
        let next = answer.map(|answer| self.next_round(attack, answer));
        let extent = next.map_or(Extent::Whole, |next| next.extent);
        let defence = answer.map(|answer| (defender, answer));
        for (start, one) in [(attacker, attack.step)].into_iter().chain(defence) {
            let edges = self.arena.edges_of(attack.steps, start, one, extent)?;
            paths[self.arena.locate(start).0 as usize].extend(edges);
        }
        next.map_or(Ok(None), |next| self.attack(next.pair))
    }

    /// The paths in the left and the right operand when the defender holds out for longest.
    pub fn longest_play(&self, attack: &Attack) -> Result<[Vec<Edge>; 2], Limit> {
        let mut paths = [Vec::new(), Vec::new()];
        let mut next = Some(attack.clone());
        while let Some(attack) = next {
            let rank = |&answer: &Move| self.exit(&attack, answer).map(|(rank, _)| rank);
            let hardest = attack.answers.iter().rev().map(|same| same[0]).max_by_key(rank);
            next = self.play(&attack, hardest, &mut paths)?;
        }
        Ok(paths.map(|path| self.arena.own_path(&path)))
    }
}

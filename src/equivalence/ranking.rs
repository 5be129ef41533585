//! The whole refinement of an arena, kept for as long as someone plays on it or looks at it.

use super::arena::{Arena, Pair};
use super::levels::{self, MAX_MARKS, Mark};
use super::moves::{Move, Steps};
use super::splits::Splits;
use crate::budget::Limit;
use crate::lts::State;

pub struct Ranking {
    pub steps: Steps,
    class_of: Vec<State>,
    splits: Splits,
}

impl Ranking {
    /// Of a complete arena.
    pub fn new(steps: Steps, arena: &Arena) -> Result<Ranking, Limit> {
        let quotient = arena.quotient(steps.bisimulation())?;
        let splits = levels::refine(&quotient.arena, steps, None)?;
        let splits = splits.ok_or(Limit::Fixed { max: MAX_MARKS, unit: "moves compared" })?;
        Ok(Ranking {
            steps,
            class_of: arena.lts.states().map(|state| quotient.class(state)).collect(),
            splits,
        })
    }

    /// The round that parts two states, which is the number of moves that the attacker needs.
    pub fn rank(&self, (first, second): Pair) -> Option<u32> {
        self.splits.parted_in(self.class_of[first.index()], self.class_of[second.index()])
    }

    /// The last round that changes anything.
    pub fn last_round(&self) -> u32 {
        self.splits.last_round()
    }

    pub fn block_after(&self, state: State, round: u32) -> u32 {
        self.splits.block_after(self.class_of[state.index()], round)
    }

    /// The moves of a state, each with what the next round sees of it.
    pub fn marks(
        &self,
        arena: &Arena,
        state: State,
        round: u32,
    ) -> Result<Vec<(Mark, Move)>, Limit> {
        let from = |one: Move| if self.steps.is_branching() { one.from } else { state };
        let mark = |one: Move| {
            (self.block_after(from(one), round), one.label, self.block_after(one.to, round))
        };
        Ok(arena
            .moves(self.steps, state, None)?
            .0
            .into_iter()
            .map(|one| (mark(one), one))
            .collect())
    }
}

//! The whole refinement of an arena, kept for as long as someone plays on it or looks at it.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::arena::{Arena, Pair};
use super::levels::{self, MAX_MARKS, Mark};
use super::moves::{Move, Steps};
use super::splits::Splits;
use crate::base::budget::Limit;
use crate::systems::lts::{Edge, State};

#[derive(Clone)]
pub struct Ranking {
    pub steps: Steps,
    class_of: Vec<State>,
    splits: Splits,
}

/// What a round of the refinement does.
pub struct Round {
    pub kept_classes: Vec<Vec<State>>,
    /// The parts of the classes that it splits.
    pub new_classes: Vec<Vec<State>>,
}

impl Ranking {
    /// Of a complete arena.
    pub fn new(steps: Steps, arena: &Arena) -> Result<Ranking, Limit> {
        let quotient = arena.quotient(steps.bisimulation())?;
        let splits = levels::refine(&quotient.arena, steps, None)?;
        let splits = splits.ok_or(Limit::Fixed { max: MAX_MARKS, unit: "moves compared" })?;
        let class_of = arena.lts.states().map(|state| quotient.class(state)).collect();
        Ok(Ranking { steps, class_of, splits })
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

    /// Rounds are counted from 1. Where termination leads is no state here.
    pub fn round(&self, arena: &Arena, round: u32) -> Round {
        type Blocks<T> = IndexMap<u32, T, FxBuildHasher>;
        let mut classes = Blocks::<Blocks<Vec<State>>>::default();
        for state in arena.lts.states().filter(|&state| state != arena.sink()) {
            let parts = classes.entry(self.block_after(state, round - 1)).or_default();
            parts.entry(self.block_after(state, round)).or_default().push(state);
        }
        let mut round = Round { kept_classes: Vec::new(), new_classes: Vec::new() };
        for parts in classes.into_values() {
            let list =
                if parts.len() > 1 { &mut round.new_classes } else { &mut round.kept_classes };
            list.extend(parts.into_values());
        }
        round
    }

    /// What a round sees a state do: one move for each label and each class that it knows of.
    pub fn seen_in(&self, arena: &Arena, state: State, round: u32) -> Result<Vec<Edge>, Limit> {
        let mut targets = FxHashMap::default();
        for ((from, label, to), one) in self.marks(arena, state, round - 1)? {
            if self.steps.silent().keeps(label) || from != to {
                targets.insert((label, to), one.to);
            }
        }
        let mut seen: Vec<Edge> =
            targets.into_iter().map(|((label, _), target)| Edge { label, target }).collect();
        seen.sort_unstable();
        Ok(seen)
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
        let (moves, _) = arena.moves(self.steps, state, None)?;
        Ok(moves.into_iter().map(|one| (mark(one), one)).collect())
    }
}

//! A partition that remembers how it came about.

use std::ops::Range;

use crate::systems::lts::{Pair, State};

#[derive(Clone)]
struct Block {
    /// Where its members lie in [`Splits::order`].
    range: Range<usize>,
    parent: u32,
    round: u32,
}

/// The blocks form a tree. The largest part of a block keeps its number, so the tree has at most
/// log₂ n levels, and no state moves more often.
#[derive(Clone)]
pub struct Splits {
    order: Vec<State>,
    position: Vec<u32>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
}

impl Splits {
    pub fn new(count: usize) -> Splits {
        Splits {
            order: (0..count).map(State::at).collect(),
            position: (0..count as u32).collect(),
            block_of: vec![0; count],
            blocks: vec![Block { range: 0..count, parent: 0, round: 0 }],
        }
    }

    pub fn count(&self) -> u32 {
        self.blocks.len() as u32
    }

    #[inline]
    pub fn block(&self, state: State) -> u32 {
        self.block_of[state.index()]
    }

    pub fn members(&self, block: u32) -> &[State] {
        &self.order[self.blocks[block as usize].range.clone()]
    }

    /// Whether a refinement that need only part `goal` can stop.
    pub fn is_done_with(&self, goal: Option<Pair>) -> bool {
        goal.is_some_and(|(left, right)| self.block(left) != self.block(right))
            || self.blocks.len() == self.order.len()
    }

    pub fn last_round(&self) -> u32 {
        self.blocks[self.blocks.len() - 1].round
    }

    /// The block that held the state after this round.
    pub fn block_after(&self, state: State, round: u32) -> u32 {
        let mut block = self.block(state);
        while self.blocks[block as usize].round > round {
            block = self.blocks[block as usize].parent;
        }
        block
    }

    /// The round that parted two states.
    pub fn parted_in(&self, first: State, second: State) -> Option<u32> {
        let mut a = self.block(first);
        let mut b = self.block(second);
        let mut round = None;
        while a != b {
            let younger = &self.blocks[a.max(b) as usize];
            (a, b, round) = (a.min(b), younger.parent, Some(younger.round));
        }
        round
    }

    /// Splits each block by the keys of its states; those without a key stay together.
    /// Returns the states that got a new block.
    pub fn split(
        &mut self,
        keys: impl IntoIterator<Item = (State, u64)>,
        round: u32,
    ) -> Vec<State> {
        let mut keyed: Vec<(u32, u64, State)> =
            keys.into_iter().map(|(s, key)| (self.block(s), key, s)).collect();
        keyed.sort_unstable();
        let mut moved = Vec::new();
        for in_block in keyed.chunk_by(|a, b| a.0 == b.0) {
            let block = in_block[0].0;
            let unkeyed_count = self.members(block).len() - in_block.len();
            let groups = || in_block.chunk_by(|a, b| a.1 == b.1);
            let heir = groups().max_by_key(|it| it.len()).filter(|it| it.len() > unkeyed_count);
            for group in groups().filter(|group| heir.is_none_or(|heir| heir[0] != group[0])) {
                let start = moved.len();
                moved.extend(group.iter().map(|entry| entry.2));
                self.carve(&moved[start..], round);
            }
            if let Some(heir) = heir.filter(|_| unkeyed_count > 0) {
                let start = moved.len();
                let members = self.members(block).iter();
                moved.extend(members.filter(|&s| heir.binary_search_by_key(s, |e| e.2).is_err()));
                self.carve(&moved[start..], round);
            }
        }
        moved
    }

    /// Makes a new block of some states of one block.
    fn carve(&mut self, states: &[State], round: u32) {
        let parent = self.block(states[0]);
        let new = self.count();
        let range = &mut self.blocks[parent as usize].range;
        let end = range.end;
        for &state in states {
            range.end -= 1;
            let from = self.position[state.index()];
            let last = self.order[range.end];
            self.order.swap(from as usize, range.end);
            self.position[last.index()] = from;
            self.position[state.index()] = range.end as u32;
            self.block_of[state.index()] = new;
        }
        self.blocks.push(Block { range: end - states.len()..end, parent, round });
    }

    /// Goes back to when there were this many blocks.
    pub fn undo_to(&mut self, count: u32) {
        while self.count() > count
            && let Some(Block { range, parent, .. }) = self.blocks.pop()
        {
            self.blocks[parent as usize].range.end = range.end;
            self.order[range].iter().for_each(|state| self.block_of[state.index()] = parent);
        }
    }
}

//! A partition in which moving a state to a new block takes constant time.

use std::ops::Range;

use super::Partition;
use crate::systems::lts::State;

pub struct Blocks {
    pub block_of: Vec<u32>,
    /// All states, those of a block side by side.
    order: Vec<State>,
    position: Vec<u32>,
    ranges: Vec<Range<u32>>,
}

impl Blocks {
    pub fn new(Partition { class_of: block_of, count }: Partition) -> Blocks {
        let mut ranges = vec![0..0; count];
        block_of.iter().for_each(|&block| ranges[block as usize].end += 1);
        let mut total = 0;
        for range in &mut ranges {
            total += std::mem::replace(range, total..total).end;
        }
        let mut order = vec![State::INITIAL; block_of.len()];
        let mut position = Vec::with_capacity(block_of.len());
        for (index, &block) in block_of.iter().enumerate() {
            let end = &mut ranges[block as usize].end;
            order[*end as usize] = State::at(index);
            position.push(*end);
            *end += 1;
        }
        Blocks { block_of, order, position, ranges }
    }

    pub fn count(&self) -> usize {
        self.ranges.len()
    }

    #[inline]
    pub fn of(&self, state: State) -> u32 {
        self.block_of[state.index()]
    }

    #[inline]
    pub fn members(&self, block: u32) -> &[State] {
        let range = &self.ranges[block as usize];
        &self.order[range.start as usize..range.end as usize]
    }

    /// Makes a new block of some, but not all, states of one block.
    pub fn split_off(&mut self, states: &[State]) -> u32 {
        let block = self.reserve(self.of(states[0]), states.len() as u32);
        states.iter().for_each(|&state| self.fill(block, state));
        block
    }

    /// A new block with room for `size` states of `parent`. Neither block can be looked at until
    /// [`Blocks::fill`] has moved them all.
    #[inline]
    pub fn reserve(&mut self, parent: u32, size: u32) -> u32 {
        let range = &mut self.ranges[parent as usize];
        range.end -= size;
        let start = range.end;
        self.ranges.push(start..start);
        self.ranges.len() as u32 - 1
    }

    /// Moves a state to a block that was reserved in its own.
    #[inline]
    pub fn fill(&mut self, block: u32, state: State) {
        let range = &mut self.ranges[block as usize];
        let from = self.position[state.index()];
        let to = range.end;
        range.end += 1;
        let displaced = std::mem::replace(&mut self.order[to as usize], state);
        self.order[from as usize] = displaced;
        self.position[displaced.index()] = from;
        self.position[state.index()] = to;
        self.block_of[state.index()] = block;
    }
}

//! The transitions between blocks, as the splitters see them.
//!
//! A *slice* (B, a, C) holds the states of block B with an a-edge into block C that is not inert.
//! Lists are tidied by whoever walks them, so a change takes constant time.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::systems::equivalence::refine::blocks::Blocks;
use crate::systems::lts::{Label, State};

/// An action and the block that it leads into.
pub type Ability = (Label, u32);

#[derive(Default)]
pub struct Slice {
    pub block: u32,
    pub step: Ability,
    /// Its states, and some that no longer are.
    sources: SmallVec<[State; 4]>,
    /// Every state that was a bottom state of the block at this time is in the slice or in `leavers`.
    pub checked_at: u32,
    pub leavers: SmallVec<[State; 4]>,
}

/// The edges of one state with one step.
struct Cell {
    edge_count: u32,
    slice: u32,
}

#[derive(Default)]
pub struct Slices {
    pub all: Vec<Slice>,
    cells: FxHashMap<(State, Ability), Cell>,
    /// The slices that the current split has begun. No other slice can gain a state.
    open: FxHashMap<(u32, Ability), u32>,
    recycled: Vec<u32>,
}

impl Slices {
    pub fn can_do(&self, state: State, step: Ability) -> bool {
        self.cells.contains_key(&(state, step))
    }

    /// Counts an edge of a state in `block`. Returns its slice if that is new.
    pub fn add(&mut self, state: State, block: u32, step: Ability) -> Option<u32> {
        let mut begun = None;
        let cell = self.cells.entry((state, step)).or_insert_with(|| {
            let slice = *self.open.entry((block, step)).or_insert_with(|| {
                let slice = Slice { block, step, ..Slice::default() };
                let number = self.recycled.pop().unwrap_or(self.all.len() as u32);
                match self.all.get_mut(number as usize) {
                    Some(old) => *old = slice,
                    None => self.all.push(slice),
                }
                *begun.insert(number)
            });
            self.all[slice as usize].sources.push(state);
            Cell { edge_count: 0, slice }
        });
        cell.edge_count += 1;
        begun
    }

    /// Discounts an edge, if it was counted. Returns its slice if the state has now left it.
    pub fn remove(&mut self, state: State, step: Ability) -> Option<u32> {
        let Entry::Occupied(mut cell) = self.cells.entry((state, step)) else { return None };
        cell.get_mut().edge_count -= 1;
        (cell.get().edge_count == 0).then(|| cell.remove().slice)
    }

    /// Ends a split.
    pub fn close(&mut self) {
        // Clearing takes time in the size of the table, which one large split must not leave behind.
        self.open.clear();
        self.open.shrink_to(16);
    }

    /// State number `index` of a slice. They must be asked for in order.
    pub fn source(&mut self, slice: u32, index: usize, blocks: &Blocks) -> Option<State> {
        let Slice { block, step, sources, .. } = &mut self.all[slice as usize];
        loop {
            let state = *sources.get(index)?;
            if blocks.of(state) == *block && self.cells.contains_key(&(state, *step)) {
                return Some(state);
            }
            sources.swap_remove(index);
        }
    }

    /// Gives up a slice that can split nothing any more.
    pub fn recycle(&mut self, slice: u32) {
        let Slice { sources, leavers, .. } = &mut self.all[slice as usize];
        (*sources, *leavers) = Default::default();
        self.recycled.push(slice);
    }
}

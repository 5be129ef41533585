//! Signature refinement. Each round splits blocks by the signatures of their *dirty* states: those
//! that can reach a block that the last round made. The largest part of a block keeps its number,
//! so a state moves at most log₂ n times.

use fixedbitset::FixedBitSet;

use super::blocks::Blocks;
use super::signatures::{Signatures, UNTOUCHED};
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Lts, Predecessors, State};

/// Once one state in this many has moved, it is cheaper to look at all states than to find the dirty ones.
const DENSE: usize = 8;

/// What a round found in a block.
#[derive(Clone, Copy, Default)]
struct Tally {
    dirty_count: u32,
    /// The group that keeps the number of the block.
    heir: u32,
}

struct Rounds<'a, const BRANCHING: bool> {
    lts: &'a Lts,
    predecessors: Option<Predecessors>,
    blocks: &'a mut Blocks,
    signatures: Signatures,
    tallies: Vec<Tally>,
    /// In increasing order.
    dirty: Vec<State>,
    moved: Vec<State>,
    /// The states that are alone in their block, and for a moment those found dirty.
    skipped: FixedBitSet,
    /// States and edges looked at.
    work: usize,
}

/// Splits `blocks` until they are stable or `max_work` is spent, and tells whether they are stable.
pub fn refine<const BRANCHING: bool>(
    lts: &Lts,
    blocks: &mut Blocks,
    max_work: usize,
    budget: &Budget,
) -> Result<bool, Limit> {
    let count = lts.state_count();
    let mut skipped = FixedBitSet::with_capacity(count);
    let alone = lts.states().filter(|&state| blocks.members(blocks.of(state)).len() == 1);
    skipped.extend(alone.map(State::index));
    let mut rounds = Rounds::<BRANCHING> {
        lts,
        predecessors: None,
        blocks,
        signatures: Signatures::new(count),
        tallies: Vec::new(),
        dirty: skipped.zeroes().map(State::at).collect(),
        moved: Vec::new(),
        skipped,
        work: 0,
    };
    while !rounds.dirty.is_empty() && rounds.work < max_work {
        rounds.work +=
            rounds.signatures.group::<BRANCHING>(lts, rounds.blocks, &rounds.dirty, budget)?;
        rounds.split();
        rounds.find_dirty();
    }
    Ok(rounds.dirty.is_empty())
}

impl<const BRANCHING: bool> Rounds<'_, BRANCHING> {
    /// Makes a block of each group, and one of the states in a block that are not dirty.
    fn split(&mut self) {
        let Rounds { blocks, tallies, moved, .. } = self;
        let Signatures { groups, group_of, .. } = &mut self.signatures;
        let first_new = blocks.count() as u32;
        tallies.resize(blocks.count(), Tally::default());
        moved.clear();
        let mut touched = Vec::new();
        for (number, group) in groups.iter().enumerate().skip(1) {
            let tally = &mut tallies[group.block as usize];
            if tally.dirty_count == 0 {
                touched.push(group.block);
            }
            tally.dirty_count += group.size;
            if group.size > groups[tally.heir as usize].size {
                tally.heir = number as u32;
            }
        }
        for &block in &touched {
            let tally = &mut tallies[block as usize];
            let clean_count = blocks.members(block).len() as u32 - tally.dirty_count;
            if clean_count >= groups[tally.heir as usize].size {
                tally.heir = UNTOUCHED;
            } else if clean_count > 0 {
                let start = moved.len();
                let members = blocks.members(block).iter();
                moved.extend(members.filter(|state| group_of[state.index()] == UNTOUCHED));
                blocks.split_off(&moved[start..]);
            }
        }
        for (number, group) in groups.iter_mut().enumerate().skip(1) {
            if tallies[group.block as usize].heir != number as u32 {
                group.block = blocks.reserve(group.block, group.size);
            }
        }
        for &state in &self.dirty {
            let group = std::mem::replace(&mut group_of[state.index()], UNTOUCHED);
            let block = groups[group as usize].block;
            if block >= first_new {
                blocks.fill(block, state);
                moved.push(state);
            }
        }
        touched.iter().for_each(|&block| tallies[block as usize] = Tally::default());
        for block in touched.into_iter().chain(first_new..blocks.count() as u32) {
            if let [alone] = blocks.members(block) {
                self.skipped.insert(alone.index());
            }
        }
    }

    fn find_dirty(&mut self) {
        let Rounds { lts, blocks, dirty, skipped, .. } = self;
        dirty.clear();
        if self.moved.is_empty() {
            return;
        } else if self.moved.len() * DENSE > lts.state_count() {
            return dirty.extend(skipped.zeroes().map(State::at));
        }
        let predecessors = self.predecessors.get_or_insert_with(|| Predecessors::of(lts));
        let mut mark = |dirty: &mut Vec<State>, state: State| {
            if !skipped.put(state.index()) {
                dirty.push(state);
            }
        };
        for &state in &self.moved {
            if BRANCHING {
                let sources = predecessors.silent(state).iter();
                let outside = sources.filter(|&&source| blocks.of(source) != blocks.of(state));
                outside.chain(predecessors.visible(state)).for_each(|&source| mark(dirty, source));
            } else {
                predecessors.all(state).iter().for_each(|&source| mark(dirty, source));
            }
        }
        let mut closed = 0;
        while BRANCHING && let Some(&state) = dirty.get(closed) {
            let sources = predecessors.silent(state).iter();
            let inside = sources.filter(|&&source| blocks.of(source) == blocks.of(state));
            inside.for_each(|&source| mark(dirty, source));
            self.work += predecessors.silent(state).len();
            closed += 1;
        }
        dirty.iter().for_each(|state| skipped.remove(state.index()));
        dirty.sort_unstable();
    }
}

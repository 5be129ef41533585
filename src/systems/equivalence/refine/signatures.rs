//! Groups the states of a round by what they can do.
//!
//! The *signature* of a state is the set of pairs (a, B) such that it has an a-edge into block B.
//! For branching bisimilarity it is *inductive*: a τ within the block gives the pair (inert, G)
//! with G the group of its target, and a state joins such a G if G has all its other pairs. So a
//! signature is never longer than the state's own list of edges.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::blocks::Blocks;
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Label, Lts, State};

/// The group of the states that a round does not look at.
pub const UNTOUCHED: u32 = 0;
/// Sorts after every label.
const INERT: Label = Label(u32::MAX);

/// States of one block with one signature.
#[derive(Clone, Copy, Default)]
pub struct Group {
    pub block: u32,
    pub size: u32,
    /// Where its signature ends in [`Signatures::pairs`].
    end: u32,
}

pub struct Signatures {
    pub group_of: Vec<u32>,
    pub groups: Vec<Group>,
    pairs: Vec<u64>,
}

#[inline]
fn pair(label: Label, number: u32) -> u64 {
    u64::from(label.0) << 32 | u64::from(number)
}

impl Signatures {
    pub fn new(state_count: usize) -> Signatures {
        Signatures { group_of: vec![UNTOUCHED; state_count], groups: Vec::new(), pairs: Vec::new() }
    }

    /// Groups `states`, which come in increasing order. All others must be [`UNTOUCHED`].
    /// Returns the number of states and edges looked at.
    pub fn group<const BRANCHING: bool>(
        &mut self,
        lts: &Lts,
        blocks: &Blocks,
        states: &[State],
        budget: &Budget,
    ) -> Result<usize, Limit> {
        self.pairs.clear();
        self.groups.clear();
        self.groups.push(Group::default());
        // A table with room for every state would miss the cache on every look-up.
        let mut table = HashTable::with_capacity(states.len().min(2 * blocks.count()));
        let mut signature = Vec::new();
        let mut work = states.len();
        for &state in states {
            budget.tick()?;
            let block = blocks.of(state);
            signature.clear();
            signature.extend(lts.edges(state).iter().map(|edge| {
                let target_block = blocks.of(edge.target);
                if BRANCHING && edge.label.is_tau() && target_block == block {
                    pair(INERT, self.group_of[edge.target.index()])
                } else {
                    pair(edge.label, target_block)
                }
            }));
            work += signature.len();
            signature.sort_unstable();
            signature.dedup();
            let inherited = if BRANCHING { self.inherited(&signature) } else { None };
            let group = inherited.unwrap_or_else(|| self.intern(&mut table, block, &signature));
            self.groups[group as usize].size += 1;
            self.group_of[state.index()] = group;
        }
        Ok(work)
    }

    #[inline]
    fn signature(&self, group: u32) -> &[u64] {
        let group = group as usize;
        &self.pairs[self.groups[group - 1].end as usize..self.groups[group].end as usize]
    }

    /// The group behind an inert τ that can do all else in `signature`. Only the youngest can: it
    /// must mention the others.
    #[inline]
    fn inherited(&self, signature: &[u64]) -> Option<u32> {
        let (&last, others) =
            signature.split_last().filter(|&(&last, _)| last > pair(INERT, UNTOUCHED))?;
        let offered = self.signature(last as u32);
        others.iter().all(|pair| offered.binary_search(pair).is_ok()).then_some(last as u32)
    }

    #[inline]
    fn intern(&mut self, table: &mut HashTable<u32>, block: u32, signature: &[u64]) -> u32 {
        let hash_of = |block: u32, signature: &[u64]| FxBuildHasher.hash_one((block, signature));
        let hash = hash_of(block, signature);
        let is_it = |&group: &u32| {
            self.groups[group as usize].block == block && self.signature(group).iter().eq(signature)
        };
        if let Some(&group) = table.find(hash, is_it) {
            return group;
        }
        let group = self.groups.len() as u32;
        self.pairs.extend_from_slice(signature);
        self.groups.push(Group { block, size: 0, end: self.pairs.len() as u32 });
        table.insert_unique(hash, group, |&group| {
            hash_of(self.groups[group as usize].block, self.signature(group))
        });
        group
    }
}

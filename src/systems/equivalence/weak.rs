//! Weak bisimilarity without a list of all weak moves, which can be cubic in the number of states.
//!
//! The weak moves of a state are kept as one *set* of blocks for each label. Sets are interned, so
//! that the many moves which end in the same silent region share one.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::arena::{Arena, Pair};
use super::splits::Splits;
use crate::base::budget::Limit;
use crate::systems::lts::{Label, Predecessors, State};

type Set = u32;
/// Sorted by label, so τ comes first.
type Signature = Rc<[(Label, Set)]>;

/// What has been done, and what listing every weak move would at least come to.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub spent: usize,
    pub weak_moves: usize,
}

/// The weak moves of an arena without τ-cycles, up to a partition of its states.
pub struct WeakMoves<'a> {
    arena: &'a Arena<'a>,
    /// Every τ leads to a lower state.
    height: Vec<u32>,
    sets: IndexSet<Box<[u32]>, FxBuildHasher>,
    unions: FxHashMap<SmallVec<[Set; 4]>, Set>,
    /// By state: the blocks that zero or more τ lead to.
    silent: Vec<Set>,
    signatures: Vec<Signature>,
    effort: Effort,
}

impl<'a> WeakMoves<'a> {
    fn new(arena: &'a Arena<'a>) -> WeakMoves<'a> {
        let count = arena.lts.state_count();
        WeakMoves {
            arena,
            height: arena.lts.components(Label::is_tau).0,
            sets: IndexSet::default(),
            unions: FxHashMap::default(),
            silent: vec![0; count],
            signatures: vec![Rc::from([]); count],
            effort: Effort::default(),
        }
    }

    /// With each state as a block of its own.
    pub fn between_states(arena: &'a Arena<'a>) -> Result<WeakMoves<'a>, Limit> {
        let mut moves = WeakMoves::new(arena);
        moves.update(&mut Vec::from_iter(arena.lts.states()), |state| state.0)?;
        Ok(moves)
    }

    pub fn contains(&self, from: State, label: Label, block: u32) -> bool {
        let signature = &self.signatures[from.index()];
        signature
            .binary_search_by_key(&label, |entry| entry.0)
            .is_ok_and(|at| self.sets[signature[at].1 as usize].binary_search(&block).is_ok())
    }

    fn intern(&mut self, mut blocks: Vec<u32>) -> Set {
        self.effort.spent += blocks.len();
        blocks.sort();
        blocks.dedup();
        self.sets.insert_full(blocks.into()).0 as Set
    }

    /// Of different sets, in increasing order.
    fn union(&mut self, parts: SmallVec<[Set; 4]>) -> Set {
        if let [only] = parts[..] {
            return only;
        } else if let Some(&known) = self.unions.get(&parts) {
            return known;
        }
        let blocks = parts.iter().flat_map(|&part| &self.sets[part as usize]).copied().collect();
        let union = self.intern(blocks);
        self.unions.insert(parts, union);
        union
    }

    fn move_count(&self, state: State) -> usize {
        self.signatures[state.index()].iter().map(|entry| self.sets[entry.1 as usize].len()).sum()
    }

    /// Computes the signatures of these states anew, and gives equal ones equal keys.
    fn update(
        &mut self,
        states: &mut [State],
        block: impl Fn(State) -> u32,
    ) -> Result<Vec<(State, u64)>, Limit> {
        let arena = self.arena;
        states.sort_unstable_by_key(|state| self.height[state.index()]);
        for &state in &*states {
            arena.budget.tick()?;
            let onward = arena.targets(state, Label::TAU);
            let blocks = onward.flat_map(|next| &self.sets[self.silent[next.index()] as usize]);
            let blocks = blocks.copied().chain([block(state)]).collect();
            self.silent[state.index()] = self.intern(blocks);
        }
        let mut distinct = IndexSet::<Signature, FxBuildHasher>::default();
        let mut keys = Vec::with_capacity(states.len());
        let mut entries = Vec::new();
        for &state in &*states {
            entries.clear();
            entries.push((Label::TAU, self.silent[state.index()]));
            for edge in arena.lts.edges(state) {
                match edge.label {
                    Label::TAU => entries.extend(&self.signatures[edge.target.index()][1..]),
                    label => entries.push((label, self.silent[edge.target.index()])),
                }
            }
            self.effort.spent += entries.len();
            entries.sort();
            entries.dedup();
            let merged = entries.chunk_by(|a, b| a.0 == b.0).map(|same| {
                arena.budget.tick()?;
                Ok((same[0].0, self.union(same.iter().map(|entry| entry.1).collect())))
            });
            let key = distinct.insert_full(merged.collect::<Result<Signature, Limit>>()?).0;
            self.effort.weak_moves -= self.move_count(state);
            self.signatures[state.index()] = distinct[key].clone();
            self.effort.weak_moves = self.effort.weak_moves.saturating_add(self.move_count(state));
            keys.push((state, key as u64));
        }
        Ok(keys)
    }
}

/// Refines a complete branching quotient in rounds, as [`super::levels`] does, until `goal` is parted
/// or nothing changes. `None` once the effort is no longer affordable.
pub fn refine(
    arena: &Arena,
    goal: Option<Pair>,
    is_affordable: impl Fn(Effort) -> bool,
) -> Result<Option<Splits>, Limit> {
    let count = arena.lts.state_count();
    let predecessors = Predecessors::of(&arena.lts);
    let mut moves = WeakMoves::new(arena);
    let mut splits = Splits::new(count);
    let mut is_dirty = FixedBitSet::with_capacity(count);
    let mut dirty: Vec<State> = arena.lts.states().collect();
    let mut round = 0;
    while !dirty.is_empty() && !splits.is_done_with(goal) {
        if !is_affordable(moves.effort) {
            return Ok(None);
        }
        round += 1;
        let keys = moves.update(&mut dirty, |state| splits.block(state))?;
        dirty.iter().for_each(|state| is_dirty.remove(state.index()));
        // A state is dirty if a weak move leads from it to a state that has moved.
        dirty = splits.split(keys, round);
        is_dirty.extend(dirty.iter().map(|state| state.index()));
        predecessors.close_silently(&mut dirty, &mut is_dirty);
        for index in 0..dirty.len() {
            let sources = predecessors.visible(dirty[index]).iter();
            dirty.extend(sources.filter(|source| !is_dirty.put(source.index())));
        }
        predecessors.close_silently(&mut dirty, &mut is_dirty);
    }
    Ok(Some(splits))
}

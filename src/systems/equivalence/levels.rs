//! Refinement in lockstep: round k parts just those states that the attacker can tell apart in k
//! moves, which is what a formula of depth k can do (Martens and Groote).

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::arena::{Arena, Pair};
use super::moves::{DIVERGE, Steps};
use super::splits::Splits;
use super::weak;
use crate::base::budget::Limit;
use crate::systems::lts::{Label, Predecessors, State};

pub const MAX_MARKS: usize = 300_000_000;

/// A move between blocks: from, label, to.
pub type Mark = (u32, Label, u32);

/// Refines a complete quotient until `goal` is parted, or until nothing changes. `None` if that
/// takes more than [`MAX_MARKS`]: those of a branching move are copied along all τ before it.
pub fn refine(arena: &Arena, steps: Steps, goal: Option<Pair>) -> Result<Option<Splits>, Limit> {
    if steps == Steps::Weak {
        return weak::refine(arena, goal, |effort| effort.spent <= MAX_MARKS);
    }
    let lts = &arena.lts;
    let count = lts.state_count();
    let is_branching = steps.is_branching();
    let predecessors = Predecessors::of(lts);
    let height = if is_branching { lts.components(Label::is_tau).0 } else { Vec::new() };
    let mut marks_of = vec![Rc::<[Mark]>::from([]); height.len()];
    let mut splits = Splits::new(count);
    let mut is_dirty = FixedBitSet::with_capacity(count);
    let mut dirty = lts.states().collect::<Vec<State>>();
    let mut marks = Vec::new();
    let mut round = 0;
    let mut effort = 0;
    while !dirty.is_empty() && !splits.is_done_with(goal) {
        round += 1;
        dirty.sort_unstable_by_key(|state| height.get(state.index()));
        let mut signatures = IndexSet::<Rc<[Mark]>, FxBuildHasher>::default();
        let mut keys = Vec::new();
        for &state in &dirty {
            let from = if is_branching { splits.block(state) } else { 0 };
            marks.clear();
            if is_branching {
                marks.push((from, Label::TAU, from));
            }
            for edge in lts.edges(state) {
                marks.push((from, edge.label, splits.block(edge.target)));
                if is_branching && edge.label.is_tau() {
                    // The only τ-cycles in a quotient are the loops that stand for divergence.
                    if edge.target == state {
                        marks.push((from, DIVERGE, from));
                    } else {
                        marks.extend_from_slice(&marks_of[edge.target.index()]);
                    }
                }
            }
            effort += marks.len();
            if effort > MAX_MARKS {
                return Ok(None);
            }
            arena.budget.tick()?;
            marks.sort();
            marks.dedup();
            let key = signatures
                .get_index_of(&marks[..])
                .unwrap_or_else(|| signatures.insert_full(marks[..].into()).0);
            if is_branching {
                marks_of[state.index()] = signatures[key].clone();
            }
            keys.push((state, key as u64));
        }
        dirty.drain(..).for_each(|state| is_dirty.remove(state.index()));
        for moved in splits.split(keys, round) {
            let touched =
                predecessors.all(moved).iter().copied().chain(is_branching.then_some(moved));
            let can_matter =
                |&state: &State| is_branching || splits.members(splits.block(state)).len() > 1;
            dirty.extend(touched.filter(can_matter).filter(|state| !is_dirty.put(state.index())));
        }
        if is_branching {
            predecessors.close_silently(&mut dirty, &mut is_dirty);
        }
    }
    Ok(Some(splits))
}

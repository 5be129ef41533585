//! A head start for strong bisimilarity: rounds that hash signatures instead of comparing them.
//!
//! The next *colour* of a state is a hash of its colour and of the set of its pairs (action, colour
//! of the target). So bisimilar states always have one colour. Others may too, by chance, which is
//! why the exact rounds have the last word. Hashing needs no sorting and no table, and two
//! threads can each take half of the states.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::base::budget::{Budget, Limit};
use crate::base::threads::side_by_side;
use crate::systems::lts::{Lts, State};

/// The rounds end once one adds less than one colour for this many that there are.
const MIN_GROWTH: usize = 16;
/// Fewer states than this are not worth a thread. Tests reach both ways with small systems.
const SHARED_ROUND: usize = if cfg!(test) { 300 } else { 20_000 };
const STATES_BETWEEN_CHECKS: usize = 4096;

/// A number below the number of states for each state, the same for strongly bisimilar ones.
/// A final state never shares one with a state that is not.
pub fn keys(lts: &Lts, max_rounds: usize, budget: &Budget) -> Result<Vec<u32>, Limit> {
    let mut colours: Vec<u32> = lts.states().map(|state| u32::from(lts.is_final(state))).collect();
    let mut next = vec![0; colours.len()];
    let mut count = 1;
    for _ in 0..max_rounds {
        if colours.len() < SHARED_ROUND {
            paint(lts, &colours, 0, &mut next, budget)?;
        } else {
            let half = colours.len() / 2;
            let (low, high) = next.split_at_mut(half);
            let (low, high) = side_by_side(
                || paint(lts, &colours, 0, low, budget),
                || paint(lts, &colours, half, high, budget),
            );
            low.and(high)?;
        }
        std::mem::swap(&mut colours, &mut next);
        let before = std::mem::replace(&mut count, rough_count(&colours));
        if count <= before + before / MIN_GROWTH {
            break;
        }
    }
    drop(next);
    let mut first_with = FxHashMap::with_capacity_and_hasher(count, Default::default());
    for (state, colour) in lts.states().zip(&mut colours) {
        *colour =
            *first_with.entry(*colour << 1 | u32::from(lts.is_final(state))).or_insert(state.0);
    }
    Ok(colours)
}

/// Finds the next colours of the states from `first` on.
fn paint(
    lts: &Lts,
    colours: &[u32],
    first: usize,
    next: &mut [u32],
    budget: &Budget,
) -> Result<(), Limit> {
    for (index, next) in (first..).zip(next) {
        if index % STATES_BETWEEN_CHECKS == 0 {
            budget.check()?;
        }
        // Neither order nor repeats matter to a union of bits or to a maximum.
        let mut bits = 0u64;
        let mut highest = 0;
        for edge in lts.edges(State::at(index)) {
            let hash = mix(u64::from(edge.label.0) << 32 | u64::from(colours[edge.target.index()]));
            bits |= 1 << (hash % 64) | 1 << (hash >> 58);
            highest = highest.max(hash);
        }
        *next = mix(mix(bits ^ u64::from(colours[index])) ^ highest) as u32;
    }
    Ok(())
}

/// Makes each bit of the result depend on all of `value`.
#[inline]
fn mix(value: u64) -> u64 {
    let product = u128::from(value ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// At most the number of different colours, and not much less.
fn rough_count(colours: &[u32]) -> usize {
    let size = (4 * colours.len()).next_power_of_two();
    let mut seen = FixedBitSet::with_capacity(size);
    colours.iter().for_each(|&colour| seen.insert(colour as usize & (size - 1)));
    seen.count_ones(..)
}

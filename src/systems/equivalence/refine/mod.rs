//! Bisimilarity by partition refinement.
//!
//! Signature [`rounds`] are fast on nearly every system but quadratic on a few. So they get a fixed
//! allowance of work per transition, and if that runs out, [`splitters`] finish in O(m log m).
//! For strong bisimilarity, [`colours`] do most of the work beforehand.

mod blocks;
mod collapse;
mod colours;
mod quotient;
mod rounds;
mod signatures;
mod splitters;
#[cfg(test)]
mod tests;

pub use quotient::quotient;

use self::blocks::Blocks;
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::Lts;

/// How often colours and rounds may each look at each state and transition, on average.
const ALLOWANCE: usize = 32;

/// Each observes successful termination as if it were one last visible action.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bisimulation {
    /// If s R t and s –a→ s', then t –a→ t' with s' R t'.
    Strong,
    /// If s R t and s –a→ s', then a = τ and s' R t, or t –τ→* u –a→ t' with s R u and s' R t'.
    Branching,
    /// Branching, and if s can do τ for ever within its class, then so can t.
    DivBranching,
}

/// The classes of an equivalence, numbered in the order of their first states.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Partition {
    pub class_of: Vec<u32>,
    pub count: usize,
}

impl Partition {
    /// States with the same key, which is below their number, form a class.
    pub fn from_keys(mut keys: Vec<u32>) -> Partition {
        let mut class_of_key = vec![u32::MAX; keys.len()];
        let mut count = 0;
        for key in &mut keys {
            let class = &mut class_of_key[*key as usize];
            if *class == u32::MAX {
                *class = count;
                count += 1;
            }
            *key = *class;
        }
        Partition { class_of: keys, count: count as usize }
    }
}

/// The classes of bisimilar states of a complete system, reachable or not.
pub fn partition(lts: &Lts, kind: Bisimulation, budget: &Budget) -> Result<Partition, Limit> {
    partition_with(lts, kind, ALLOWANCE, budget)
}

fn partition_with(
    lts: &Lts,
    kind: Bisimulation,
    allowance: usize,
    budget: &Budget,
) -> Result<Partition, Limit> {
    if kind == Bisimulation::Strong {
        let blocks = Blocks::new(Partition::from_keys(colours::keys(lts, allowance, budget)?));
        return Ok(Partition::from_keys(refine::<false>(lts, blocks, allowance, budget)?));
    }
    let (acyclic, mut keys) = collapse::without_tau_cycles(lts, kind, budget)?;
    let blocks = Blocks::new(Partition { class_of: vec![0; acyclic.state_count()], count: 1 });
    let block_of = refine::<true>(&acyclic, blocks, allowance, budget)?;
    keys.iter_mut().for_each(|key| *key = block_of[*key as usize]);
    Ok(Partition::from_keys(keys))
}

/// The block of each state. No block may mix final states with others. With `BRANCHING`, every τ
/// must lead to a lower state, and none be final.
fn refine<const BRANCHING: bool>(
    lts: &Lts,
    mut blocks: Blocks,
    allowance: usize,
    budget: &Budget,
) -> Result<Vec<u32>, Limit> {
    let max_work = allowance.saturating_mul(lts.state_count() + lts.transition_count());
    if !rounds::refine::<BRANCHING>(lts, &mut blocks, max_work, budget)? {
        splitters::refine(lts, &mut blocks, BRANCHING, budget)?;
    }
    Ok(blocks.block_of)
}

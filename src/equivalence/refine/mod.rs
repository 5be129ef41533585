//! Bisimilarity by partition refinement.

mod blocks;
mod collapse;
mod quotient;
mod rounds;
mod signatures;
#[cfg(test)]
mod tests;

pub use quotient::quotient;

use crate::budget::{Budget, Limit};
use crate::lts::Lts;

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
    fn from_keys(mut keys: Vec<u32>) -> Partition {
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
    if kind == Bisimulation::Strong {
        return Ok(Partition::from_keys(rounds::refine::<false>(lts, budget)?));
    }
    let (acyclic, mut keys) = collapse::without_tau_cycles(lts, kind == Bisimulation::DivBranching, budget)?;
    let block_of = rounds::refine::<true>(&acyclic, budget)?;
    keys.iter_mut().for_each(|key| *key = block_of[*key as usize]);
    Ok(Partition::from_keys(keys))
}

//! The smallest linear specification that two equal ones have in common.

use rustc_hash::FxHashMap;

use super::linear::{Linear, Summand, distinct, right_side};
use crate::engine::algebra::{Signature, Term};
use crate::language::syntax::Outcome;
use crate::systems::equivalence::refine::{Bisimulation, partition};
use crate::systems::lts::{Lts, State};

/// Branching bisimilarity on the equations of two sides that have no cycle of τ.
pub struct Classes {
    /// For each side and equation. That of termination has no number.
    of: [Vec<Option<usize>>; 2],
    /// For each class, without the τ that stay in it.
    pub summands: Vec<Vec<Summand>>,
}

impl Classes {
    pub fn of(sides: [&Linear; 2], signature: &dyn Signature) -> Outcome<Classes> {
        let firsts = [0, sides[0].terms.len()];
        let end = State::at(firsts[1] + sides[1].terms.len());
        let transitions = (0..2).flat_map(|side| sides[side].transitions(firsts[side], end));
        let lts = Lts::from_transitions(end.index() + 1, transitions, [end]);
        let blocks = partition(&lts, Bisimulation::Branching, signature.budget())?.class_of;
        let mut numbers = FxHashMap::default();
        let mut number = |&block: &u32| {
            let next = numbers.len();
            (block != blocks[end.index()]).then(|| *numbers.entry(block).or_insert(next))
        };
        let own_blocks = |side: usize| &blocks[firsts[side]..][..sides[side].terms.len()];
        let of = [0, 1].map(|side| Vec::from_iter(own_blocks(side).iter().map(&mut number)));
        let mut classes = Classes { of, summands: Vec::new() };
        let mut summands = vec![Vec::new(); numbers.len()];
        for (side, linear) in sides.iter().enumerate() {
            for (own, &class) in linear.summands.iter().zip(&classes.of[side]) {
                let Some(number) = class else { continue };
                let leaves = |&(action, next): &Summand| !action.is_tau() || next != class;
                summands[number].extend(classes.lifted(side, own).into_iter().filter(leaves));
            }
        }
        classes.summands = summands.into_iter().map(|all| distinct(all.into_iter())).collect();
        Ok(classes)
    }

    fn lifted(&self, side: usize, summands: &[Summand]) -> Vec<Summand> {
        let class = |next: Option<usize>| self.of[side][next?];
        distinct(summands.iter().map(|&(action, next)| (action, class(next))))
    }

    /// Whether this side has one equation for each class, and no other.
    pub fn are_just_those_of(&self, side: usize) -> bool {
        let mut classes = self.of[side].clone();
        classes.sort_unstable();
        classes.into_iter().eq((0..self.summands.len()).map(Some))
    }

    pub fn named_after(&self, side: usize, terms: &[Term]) -> Vec<Term> {
        let mut named: Vec<_> = self.of[side].iter().zip(terms).collect();
        named.sort_by_key(|(class, _)| **class);
        named.into_iter().map(|(_, term)| term.clone()).collect()
    }

    /// A term for each equation of a side: the name of its class, unless it has an idle τ.
    pub fn solution(&self, side: usize, linear: &Linear, names: &[Term]) -> Vec<Term> {
        let term = |(summands, &class): (&Vec<Summand>, &Option<usize>)| {
            let lifted = self.lifted(side, summands);
            let is_idle = |&(action, next): &Summand| action.is_tau() && next == class;
            match class.filter(|_| !lifted.iter().any(is_idle)) {
                Some(class) => names[class].clone(),
                None => right_side(&lifted, names),
            }
        };
        linear.summands.iter().zip(&self.of[side]).map(term).collect()
    }
}

//! Looking for steps between two flat terms that use only some of the axioms.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::align::align;
use super::axiom_use::reversed;
use super::derivation::runs;
use super::moves::{moves, only_pads};
use super::rewrite::{MAX_STEPS, Rewriter, Rewriting};
use super::sites::Reach;
use super::{AxiomUse, Axioms, Signature, Term};
use crate::base::budget::Limit;
use crate::language::syntax::Outcome;

/// How many actions deep recursion and iteration are unfolded in search of a proof.
pub const MAX_UNFOLDING: usize = 6;
const MAX_STEPS_UNFOLDING: usize = 5_000;
/// Before the whole terms, this many of the smallest parts that hold all the difference are tried.
const NARROW_ATTEMPTS: usize = 3;
/// A longer derivation is not worth shortening.
const MAX_STEPS_TO_SHORTEN: usize = 200;
const MAX_TERMS_TRIED: usize = 1_500;
const MAX_SIZE_TRIED: usize = 120;

pub struct ProofSearch<'a> {
    rewriter: Rewriter<'a>,
    /// The fixed limit that cut a normal form short, if one did.
    pub limit: Option<Limit>,
}

type Found = Outcome<Option<Vec<AxiomUse>>>;

fn cost(steps: &[AxiomUse]) -> (usize, usize) {
    (runs(steps).count(), steps.len())
}

impl<'a> ProofSearch<'a> {
    pub fn new(signature: &'a mut dyn Signature) -> ProofSearch<'a> {
        ProofSearch { rewriter: Rewriter::new(signature), limit: None }
    }

    /// Steps that use only these axioms.
    pub fn using(&mut self, left: &Term, right: &Term, axioms: Axioms) -> Found {
        match self.directly(left, right, axioms, MAX_STEPS)? {
            None => self.blindly(left, right, axioms),
            found => Ok(found),
        }
    }

    /// The same, for when many pairs are tried: it gives up soon.
    pub fn promptly(&mut self, left: &Term, right: &Term, axioms: Axioms) -> Found {
        self.directly(left, right, axioms, MAX_STEPS_UNFOLDING)
    }

    /// Few steps with few axioms. For closed terms without recursion or iteration, equal processes
    /// have one normal form, so nothing but a limit keeps this from finding some.
    pub fn shortest(&mut self, left: &Term, right: &Term) -> Found {
        let mut singles = Vec::new();
        for axiom in Axioms::OFFERED.iter() {
            singles.extend(self.directly(left, right, axiom.into(), MAX_STEPS_TO_SHORTEN)?);
        }
        self.limit = None;
        if let Some(steps) = singles.into_iter().min_by_key(|steps| cost(steps)) {
            return Ok(Some(steps));
        }
        let mut best = match self.narrowly(left, right, Axioms::REWRITING, MAX_STEPS)? {
            Some(steps) => steps,
            None if self.are_finite(left, right)? => return Ok(None),
            None => return self.blindly(left, right, Axioms::OFFERED),
        };
        for unwanted in used(&best).iter() {
            if best.len() <= MAX_STEPS_TO_SHORTEN && used(&best).contains(unwanted) {
                let fewer = used(&best).without(unwanted.into());
                let shorter = self.directly(left, right, fewer, 2 * best.len())?;
                best = shorter.filter(|steps| cost(steps) < cost(&best)).unwrap_or(best);
            }
        }
        Ok(Some(best))
    }

    fn directly(&mut self, left: &Term, right: &Term, axioms: Axioms, max_steps: usize) -> Found {
        for (from, to, backward) in [(left, right, false), (right, left, true)] {
            let found = align(from, to, axioms, self.rewriter.signature);
            if let Some(steps) = self.unless_limited(found)?.flatten() {
                return Ok(Some(if backward { reversed(steps).collect() } else { steps }));
            }
        }
        self.narrowly(left, right, axioms, max_steps)
    }

    /// Leaves alone as much as possible of what the two have in common.
    fn narrowly(&mut self, left: &Term, right: &Term, axioms: Axioms, max_steps: usize) -> Found {
        let (mut pairs, mut holes) = (vec![(left.clone(), right.clone())], Vec::new());
        while let Some((outer, other)) = pairs.last()
            && let Some((spot, inner)) = outer.difference(other)
        {
            pairs.push((outer.at(&spot), inner));
            holes.push(spot);
        }
        for level in (1..pairs.len()).rev().take(NARROW_ATTEMPTS).chain([0]) {
            self.limit = None;
            self.rewriter.axioms =
                (0..level).fold(axioms, |axioms, at| axioms.at(&pairs[at].0, &holes[at]));
            if let Some(steps) = self.meet(&pairs[level].0, &pairs[level].1, max_steps)? {
                let lift = |step: AxiomUse| {
                    (0..level).rev().fold(step, |step, at| step.inside(&pairs[at].0, &holes[at]))
                };
                return Ok(Some(steps.into_iter().map(lift).collect()));
            }
        }
        Ok(None)
    }

    /// Rewrites both terms towards normal form, and joins them where their ways first cross.
    fn meet(&mut self, left: &Term, right: &Term, max_steps: usize) -> Found {
        if self.are_finite(left, right)? {
            self.rewriter.max_steps = max_steps;
            return self.meet_by(left, right, [Reach::Actions(usize::MAX), Reach::Everywhere]);
        }
        self.rewriter.max_steps = max_steps.min(MAX_STEPS_UNFOLDING);
        let depths = (0..=MAX_UNFOLDING).map(Reach::Actions);
        let mut found =
            self.meet_by(left, right, depths.clone().flat_map(|depth| [depth, Reach::Everywhere]))?;
        // Tidying early can lose a proof: no axiom relates `X || tau` to `X`.
        self.limit = None;
        for depth in depths.skip(1) {
            if found.is_none() && self.limit.is_none() {
                found = self.meet_by(left, right, [depth, Reach::Everywhere])?;
            }
        }
        // Endless unfolding always ends at a limit, which says nothing about the equation.
        self.limit = None;
        Ok(found)
    }

    fn meet_by(
        &mut self,
        left: &Term,
        right: &Term,
        reaches: impl IntoIterator<Item = Reach>,
    ) -> Found {
        let mut sides = [Rewriting::from(left), Rewriting::from(right)];
        for reach in reaches {
            for run in &mut sides {
                let result = self.rewriter.rewrite(run, reach);
                self.unless_limited(result)?;
            }
            if let Some([from_left, from_right]) = crossing(&sides) {
                let [mut steps, mut back] = sides.map(|run| run.steps);
                steps.truncate(from_left);
                back.truncate(from_right);
                steps.extend(reversed(back));
                return Ok(Some(steps));
            } else if self.limit.is_some() {
                break;
            }
        }
        Ok(None)
    }

    /// Breadth first from both ends, for the odd case in which the axioms give no single normal form.
    fn blindly(&mut self, left: &Term, right: &Term, axioms: Axioms) -> Found {
        let undone: Axioms = axioms.iter().filter(|&axiom| !only_pads(axiom)).collect();
        let mut reached =
            [left, right].map(|term| FxHashMap::from_iter([(term.clone(), None::<AxiomUse>)]));
        let mut queue = VecDeque::from([(0, left.clone()), (1, right.clone())]);
        while let Some((side, term)) = queue.pop_front()
            && reached[0].len() + reached[1].len() < MAX_TERMS_TRIED
        {
            if term.size() > MAX_SIZE_TRIED {
                continue;
            }
            for (axioms, backward) in [(axioms, false), (undone, true)] {
                let found = moves(&term, axioms, backward, &[], self.rewriter.signature);
                for step in self.unless_limited(found)?.unwrap_or_default() {
                    let next = step.after.clone();
                    reached[side].entry(next.clone()).or_insert_with(|| {
                        queue.push_back((side, next.clone()));
                        Some(step)
                    });
                    if reached[1 - side].contains_key(&next) {
                        let [mut steps, back] = reached.each_ref().map(|it| steps_to(&next, it));
                        steps.extend(reversed(back));
                        return Ok(Some(steps));
                    }
                }
            }
        }
        Ok(None)
    }

    fn are_finite(&mut self, left: &Term, right: &Term) -> Outcome<bool> {
        Ok(self.rewriter.is_finite(left)? && self.rewriter.is_finite(right)?)
    }

    /// A fixed limit ends one attempt, not the search.
    fn unless_limited<T>(&mut self, result: Outcome<T>) -> Outcome<Option<T>> {
        match result {
            Err(fault) if matches!(fault.limit(), Some(Limit::Fixed { .. })) => {
                self.limit = fault.limit();
                Ok(None)
            }
            result => result.map(Some),
        }
    }
}

/// `reached` has the step that led to each term, and none for the first.
fn steps_to(end: &Term, reached: &FxHashMap<Term, Option<AxiomUse>>) -> Vec<AxiomUse> {
    let back = std::iter::successors(reached[end].clone(), |step| reached[&step.before].clone());
    Vec::from_iter(back).into_iter().rev().collect()
}

pub fn used(steps: &[AxiomUse]) -> Axioms {
    steps.iter().map(|step| step.axiom).collect()
}

/// The fewest steps of the two runs after which they have the same term.
fn crossing(sides: &[Rewriting; 2]) -> Option<[usize; 2]> {
    let [left, right] = sides
        .each_ref()
        .map(|run| run.steps.iter().map(|step| &step.before).chain([&run.term]).zip(0..));
    let mut earliest = FxHashMap::default();
    left.for_each(|(term, count)| _ = earliest.entry(term).or_insert(count));
    right
        .filter_map(|(term, count)| Some([*earliest.get(term)?, count]))
        .min_by_key(|[left, right]| left + right)
}

//! Rewriting to normal form, as at a blackboard: one axiom at a time, wherever it is ready.

use rustc_hash::FxHashMap;

use super::matcher::uses;
use super::recursion::Checker;
use super::search::used;
use super::sites::{Reach, is_silent, sites};
use super::spot::Spot;
use super::{Axiom, Axiom::*, AxiomUse, Axioms, Derivation, Op, Signature, Term};
use crate::base::budget::{Limit, deeper};
use crate::language::operators::Operator;
use crate::language::syntax::Outcome;

pub const MAX_STEPS: usize = 100_000;
/// A term that unfolds into more calls than this counts as recursive.
pub const MAX_CALLS: usize = 1_000;

/// What shrinks a term goes first. Names unfold after CM1, so that they survive in the operand that
/// does not move, and `encap` waits until its operand shows its first actions.
const PRIORITY: [Axiom; 33] = [
    A7, A6, A3, B1, Cf1, Cf2, Cm4, Cm8, Cm9, Cm2, Cm3, Cm5, Cm6, Cm7, A4, Cm1, Def, Nei, Bks1, Exp,
    D3, D4, D2, D1, Ti3, Ti4, Ti2, Ti1, Rn2, Rn3, Rn1, Bks2, B2,
];

/// Those that can be used everywhere without unfolding anything.
const TIDYING: [Axiom; 5] = [A3, A6, A7, B1, B2];

/// A term on its way to normal form. It keeps what it has when a limit stops it.
pub struct Rewriting {
    pub term: Term,
    pub steps: Vec<AxiomUse>,
}

impl Rewriting {
    pub fn from(term: &Term) -> Rewriting {
        Rewriting { term: term.clone(), steps: Vec::new() }
    }
}

pub struct Rewriter<'a> {
    pub signature: &'a mut dyn Signature,
    pub axioms: Axioms,
    /// For one run.
    pub max_steps: usize,
    finite_calls: FxHashMap<u32, bool>,
}

impl<'a> Rewriter<'a> {
    pub fn new(signature: &'a mut dyn Signature) -> Rewriter<'a> {
        let finite_calls = FxHashMap::default();
        Rewriter { signature, axioms: Axioms::REWRITING, max_steps: MAX_STEPS, finite_calls }
    }

    /// Whether the term is free of recursion and iteration, also behind its names.
    pub fn is_finite(&mut self, term: &Term) -> Outcome<bool> {
        for part in term.descendants() {
            let finite = match part.op() {
                Op::Of(Operator::Iteration | Operator::Omega) => false,
                Op::Call(call) => self.is_finite_call(call)?,
                _ => true,
            };
            if !finite {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_finite_call(&mut self, call: u32) -> Outcome<bool> {
        if let Some(&known) = self.finite_calls.get(&call) {
            return Ok(known);
        }
        // A call that is met again before it is settled lies on a cycle.
        self.finite_calls.insert(call, false);
        let finite = self.finite_calls.len() <= MAX_CALLS
            && match self.signature.unfold(call) {
                Ok(Some(body)) => deeper(|| self.is_finite(&body))?,
                Ok(None) => true,
                // The fault is reported if the call is ever unfolded in earnest.
                Err(fault) if matches!(fault.limit(), None | Some(Limit::Fixed { .. })) => false,
                Err(fault) => return Err(fault),
            };
        self.finite_calls.insert(call, finite);
        Ok(finite)
    }

    /// Goes on until none of the axioms applies within `reach`.
    pub fn rewrite(&mut self, run: &mut Rewriting, reach: Reach) -> Outcome<()> {
        let mut current = None;
        loop {
            self.signature.budget().check()?;
            let sites = sites(&run.term, self.axioms, reach);
            let mut order = current.into_iter().chain(PRIORITY);
            current = loop {
                let Some(axiom) = order.next() else { return Ok(()) };
                if self.sweep(run, axiom, &sites, reach)? {
                    break Some(axiom);
                }
            };
        }
    }

    /// Uses the axiom at its outermost sites, the last first so that the earlier stay where they are.
    fn sweep(
        &mut self,
        run: &mut Rewriting,
        axiom: Axiom,
        sites: &[(Axioms, Spot)],
        reach: Reach,
    ) -> Outcome<bool> {
        let mut ready: Vec<(&Spot, Vec<AxiomUse>)> = Vec::new();
        for (_, spot) in sites.iter().filter(|site| site.0.contains(axiom)) {
            if ready.last().is_some_and(|(outer, _)| spot.path.starts_with(&outer.path)) {
                continue;
            }
            let part = run.term.at(spot);
            if reach == Reach::Everywhere
                && matches!(axiom, Def | Cm1 | Exp)
                && !self.is_finite(&part)?
            {
                continue;
            }
            let mut steps = uses(&part, (axiom, axiom == Bks2), 1, self.signature)?;
            if steps.is_empty() && axiom == B2 {
                steps = self.padded_b2(&part)?;
            }
            if !steps.is_empty() {
                ready.push((spot, steps));
            }
        }
        let changed = !ready.is_empty();
        for (spot, steps) in ready.into_iter().rev() {
            let context = run.term.clone();
            for step in steps {
                if run.steps.len() >= self.max_steps {
                    return Err(Limit::Fixed { max: self.max_steps, unit: "uses of axioms" }.into());
                }
                self.signature.budget().tick()?;
                let after = context.replaced(spot, &step.after).within_limits()?;
                let before = std::mem::replace(&mut run.term, after.clone());
                run.steps.push(AxiomUse { before, after, ..step });
            }
        }
        Ok(changed)
    }

    /// In `x . (tau . y + y)` B2 finds no `z` until A6 or A3 has made one.
    fn padded_b2(&mut self, part: &Term) -> Outcome<Vec<AxiomUse>> {
        let Some(padding) = [A6, A3].into_iter().find(|&axiom| self.axioms.contains(axiom)) else {
            return Ok(Vec::new());
        };
        let summands = part.parts()[1].parts().iter().enumerate();
        for (index, summand) in summands.filter(|(_, summand)| is_silent(summand)) {
            let spot = Spot::new(&[1, index], 1..summand.parts().len());
            for padded in uses(&part.at(&spot), (padding, true), 1, self.signature)? {
                let padded = AxiomUse { before: part.clone(), ..padded.inside(part, &spot) };
                if let Some(step) = uses(&padded.after, (B2, false), 1, self.signature)?.pop() {
                    return Ok(vec![padded, step]);
                }
            }
        }
        Ok(Vec::new())
    }
}

pub struct Normalized {
    pub derivation: Derivation,
    /// The number of actions to which the term was expanded, unless that was all the way.
    pub depth: Option<usize>,
}

/// Without a `depth`: all the way if that ends, and else to head normal form.
pub fn normalize(
    term: &Term,
    depth: Option<usize>,
    signature: &mut dyn Signature,
) -> Outcome<Normalized> {
    let (mut run, mut rewriter) = (Rewriting::from(&term.flat()), Rewriter::new(signature));
    let depth = if depth.is_some() || rewriter.is_finite(&run.term)? { depth } else { Some(1) };
    rewriter.rewrite(&mut run, Reach::Actions(depth.unwrap_or(usize::MAX)))?;
    if depth.is_some() {
        rewriter.axioms = TIDYING.into_iter().collect();
    }
    rewriter.rewrite(&mut run, Reach::Everywhere)?;
    let derivation = Derivation::checked([term, &run.term], run.steps, signature)?;
    Ok(Normalized { derivation, depth })
}

/// The same calculation as a textbook has it: a line for each action deeper, by HNF or else by all
/// the axioms that it takes, and a last one that tidies up.
pub fn milestones(
    derivation: &Derivation,
    depth: usize,
    signature: &mut dyn Signature,
) -> Outcome<Vec<(Term, Axioms)>> {
    let [start, end] = derivation.ends();
    let mut lines: Vec<(Term, Axioms)> = Vec::new();
    let mut term = start.flat();
    let depths = (1..=depth).take(derivation.steps().len()).map(Reach::Actions);
    for reach in depths.chain([Reach::Everywhere]) {
        let mut run = Rewriting::from(&term);
        let mut rewriter = Rewriter::new(signature);
        if reach == Reach::Everywhere {
            rewriter.axioms = TIDYING.into_iter().collect();
        }
        rewriter.rewrite(&mut run, reach)?;
        if !run.steps.is_empty() {
            let expands = reach != Reach::Everywhere
                && Checker::new(signature, Default::default())
                    .follows_by_first_steps(&term, &run.term)?;
            let axioms = if expands { Axiom::Hnf.into() } else { used(&run.steps) };
            lines.push((run.term.clone(), axioms));
        }
        term = Derivation::checked([&term, &run.term], run.steps, signature)?.ends()[1].clone();
    }
    match lines.last_mut() {
        Some((last, _)) if last == end => *last = end.clone(),
        _ => lines = vec![(end.clone(), used(derivation.steps()))],
    }
    Ok(lines)
}

/// Whether the term is free of recursion and iteration, also behind its names.
pub fn is_finite(term: &Term, signature: &mut dyn Signature) -> Outcome<bool> {
    Rewriter::new(signature).is_finite(term)
}

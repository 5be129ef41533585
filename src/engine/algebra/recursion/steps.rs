//! One step of a proof that cites lemmas or the rules for recursion.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::agreement::Agreement;
use super::clusters::Fairness;
use super::first_steps::Expander;
use super::{Reasons, Theorem, Unmet};
use crate::base::budget::deeper;
use crate::engine::algebra::axiom_use::Binding;
use crate::engine::algebra::search::ProofSearch;
use crate::engine::algebra::{Axiom, Axioms, Derivation, Signature, Term};
use crate::engine::rules::Rules;
use crate::language::syntax::Outcome;
use crate::systems::lts::Frontier;

/// From each end of a step, so many terms are reached with the lemmas and rules alone.
const MAX_TERMS_REWRITTEN: usize = 60;
/// None is larger than the two ends together, but for this; a lemma may double a term again and again.
const SPARE_SYMBOLS: usize = 30;
/// And from so many of those, the axioms are tried.
const MAX_TERMS_BRIDGED: usize = 8;

/// Turns steps into theorems, and remembers what it works out on the way.
pub struct Checker<'a> {
    pub signature: &'a mut dyn Signature,
    /// What can be cited, by number.
    pub known: BTreeMap<usize, Theorem>,
    pub(super) expander: Expander,
    pub(super) clusters: FxHashMap<Term, Option<Fairness>>,
    unfolded: FxHashMap<Term, Theorem>,
}

pub struct Justified {
    pub theorem: Theorem,
    /// The known theorems that it rests on, cited or not.
    pub lemmas: Vec<usize>,
}

/// Without a condition to name, the reasons just do not lead there.
pub type Attempt<T> = Outcome<Result<T, Option<Unmet>>>;

impl<'a> Checker<'a> {
    pub fn new(signature: &'a mut dyn Signature, known: BTreeMap<usize, Theorem>) -> Checker<'a> {
        let (clusters, unfolded) = (FxHashMap::default(), FxHashMap::default());
        Checker { signature, known, expander: Expander::default(), clusters, unfolded }
    }

    /// Comparing the two terms part by part comes first. Only if that fails are others tried.
    pub fn step(&mut self, before: &Term, after: &Term, reasons: &Reasons) -> Attempt<Justified> {
        let sides = [before.flat(), after.flat()];
        if reasons.axioms.contains(Axiom::Rsp) {
            return self.by_unique_solution(&sides, reasons);
        }
        let mut agreement = Agreement::new(reasons.axioms, self.cited(reasons, &sides.each_ref())?);
        let theorem = match agreement.between(&sides, self)? {
            Some(theorem) if agreement.has_used_a_rule => Some(theorem),
            _ => self.searched(&sides, reasons)?,
        };
        Ok(match theorem {
            Some(theorem) => Ok(Justified { theorem, lemmas: reasons.lemmas.clone() }),
            None => Err(agreement.objection(&sides, self)?),
        })
    }

    /// Whether a comparison with HNF alone shows the two to be equal.
    pub fn follows_by_first_steps(&mut self, before: &Term, after: &Term) -> Outcome<bool> {
        let mut agreement = Agreement::new(Axiom::Hnf.into(), Vec::new());
        let theorem = agreement.between(&[before.flat(), after.flat()], self)?;
        Ok(theorem.is_some() && agreement.has_used_a_rule)
    }

    /// The lemmas, and the equations of the user's axioms that may fit in these terms.
    pub(super) fn cited(&mut self, reasons: &Reasons, terms: &[&Term]) -> Outcome<Vec<Theorem>> {
        let mut cited = Vec::from_iter(
            reasons.lemmas.iter().filter_map(|&lemma| self.known.get(&lemma).cloned()),
        );
        for &law in &reasons.laws {
            cited.extend(self.signature.own().assumed(law, terms)?);
        }
        Ok(cited)
    }

    /// Rewrites both ends with the lemmas and rules, and bridges what is left with the axioms.
    pub(super) fn searched(
        &mut self,
        sides: &[Term; 2],
        reasons: &Reasons,
    ) -> Outcome<Option<Theorem>> {
        let max_size = sides[0].size() + sides[1].size() + SPARE_SYMBOLS;
        let left = self.reached(&sides[0], reasons, max_size)?;
        let right = self.reached(&sides[1], reasons, max_size)?;
        let joined = |from: &Theorem, bridge: &Theorem, to: &Theorem| {
            from.then(bridge)?.then(&to.clone().reversed())
        };
        for from in &left {
            if let Some(to) = right.iter().find(|to| to.right() == from.right()) {
                return Ok(joined(from, &Theorem::reflexive(from.right()), to));
            }
        }
        let axioms = reasons.axioms.without(Axioms::FOR_RECURSION).without(Axioms::REARRANGING);
        let from_left = left.iter().take(MAX_TERMS_BRIDGED).map(|from| [from, &right[0]]);
        let from_right = right.iter().take(MAX_TERMS_BRIDGED).skip(1).map(|to| [&left[0], to]);
        for [from, to] in from_left.chain(from_right).filter(|_| !axioms.is_empty()) {
            let ends = [from.right(), to.right()];
            if let Some(steps) =
                ProofSearch::new(self.signature).promptly(ends[0], ends[1], axioms)?
            {
                let bridge = Theorem::derived(&Derivation::checked(ends, steps, self.signature)?);
                return Ok(joined(from, &bridge, to));
            }
        }
        Ok(None)
    }

    /// Equations with this term on the left, the nearest first.
    fn reached(
        &mut self,
        term: &Term,
        reasons: &Reasons,
        max_size: usize,
    ) -> Outcome<Vec<Theorem>> {
        let mut terms = Frontier::<Term>::new([term.clone()]);
        let mut theorems = vec![Theorem::reflexive(term)];
        while let Some((index, term)) =
            terms.visit().filter(|_| theorems.len() < MAX_TERMS_REWRITTEN)
        {
            let mut rewrites = self.rewrites(&term, reasons, false)?;
            rewrites.extend(self.rewrites(&term, reasons, true)?);
            for rewrite in rewrites {
                if let Some(theorem) = theorems[index].then(&rewrite.theorem)
                    && theorems.len() < MAX_TERMS_REWRITTEN
                    && theorem.right().size() <= max_size
                    && terms.add(theorem.right().clone()) == theorems.len()
                {
                    theorems.push(theorem);
                }
            }
        }
        Ok(theorems)
    }

    /// An instance of an axiom without a set, given what x, y and z stand for.
    pub(super) fn axiom(&mut self, axiom: Axiom, terms: &[&Term]) -> Outcome<Option<Theorem>> {
        let mut binding = Binding::default();
        binding.slots.iter_mut().zip(terms).for_each(|(slot, &term)| *slot = Some(term.clone()));
        Theorem::axiom(axiom, &binding, self.signature)
    }

    pub(super) fn expansion(&mut self, term: &Term) -> Outcome<Option<Theorem>> {
        Theorem::expansion(term, &mut self.expander, self.signature)
    }

    /// From `x = x'` and `tau . y = tau . y'` follows `x . y = x' . y'`, by B1.
    pub(super) fn prefixed(&mut self, first: &Theorem, rest: &Theorem) -> Outcome<Option<Theorem>> {
        if let Some(rest) = rest.after_action() {
            return Ok(Some(Theorem::sequence(&[first.clone(), rest])));
        }
        let mut padded = Vec::new();
        for (first, rest) in first.sides().iter().zip(rest.sides()) {
            let Some((_, rest)) = rest.split_action() else { return Ok(None) };
            let Some(idle) = self.axiom(Axiom::B1, &[first])? else { return Ok(None) };
            padded.push(Theorem::sequence(&[idle, Theorem::reflexive(&rest)]));
        }
        let middle = Theorem::sequence(&[first.clone(), rest.clone()]);
        Ok(padded[0].clone().reversed().then(&middle).and_then(|theorem| theorem.then(&padded[1])))
    }

    /// The term without the names that could act now, if it has first steps. Terms that are the same
    /// in this form are one state.
    pub(super) fn unfolded(&mut self, term: &Term) -> Outcome<Option<Theorem>> {
        if let Some(known) = self.unfolded.get(term) {
            return Ok(Some(known.clone()));
        } else if self.expander.first_steps(term, self.signature)?.is_none() {
            return Ok(None);
        }
        let unchanged = Theorem::reflexive(term);
        let theorem = if term.op().operator().is_none() {
            match self.axiom(Axiom::Def, &[term])? {
                Some(body) => deeper(|| self.unfolded(body.right()))?.and_then(|it| body.then(&it)),
                None => None,
            }
        } else {
            let rules = term.op().operator().map(Rules::of);
            let mut parts: Vec<Theorem> = term.parts().iter().map(Theorem::reflexive).collect();
            for (index, part) in parts.iter_mut().enumerate() {
                if rules.is_some_and(|rules| rules.acts(index)) {
                    *part = deeper(|| self.unfolded(part.left()))?.unwrap_or_else(|| part.clone());
                }
            }
            Theorem::composed(term.op(), &parts)
        };
        let theorem = theorem.filter(|it| it.right().clone().within_limits().is_ok());
        Ok(Some(self.unfolded.entry(term.clone()).or_insert(theorem.unwrap_or(unchanged)).clone()))
    }
}

//! Getting rid of the user's operators: by their axioms where one fits, and else by first steps.

use super::lemmas::instances;
use super::{Chain, Checker, Reasons, Theorem};
use crate::base::budget::Limit;
use crate::engine::algebra::sites::{Reach, sites};
use crate::engine::algebra::{Axiom, Term, is_finite, normalize};
use crate::language::syntax::{Diagnostic, Name, Outcome};

const MAX_ROUNDS: usize = 2_000;

impl Checker<'_> {
    /// To so many actions, or all the way. The table's axioms do what they can in between.
    pub fn eliminate(
        &mut self,
        term: &Term,
        depth: Option<usize>,
        laws: &[Name],
    ) -> Outcome<(Chain, Theorem)> {
        let mut chain = Chain { start: term.clone(), links: Vec::new() };
        let mut theorem = Theorem::reflexive(&term.flat());
        let rejected = || Diagnostic::new(crate::engine::algebra::derivation::REJECTED);
        for _ in 0..MAX_ROUNDS {
            // An operator may bring a recursion to an end, which the table cannot see.
            let unbounded = (!is_finite(chain.end(), self.signature)?).then_some(usize::MAX);
            let derivation =
                normalize(chain.end(), depth.or(unbounded), self.signature)?.derivation;
            if !derivation.steps().is_empty() {
                chain.links.extend(derivation.chain().links);
                theorem = theorem.then(&Theorem::derived(&derivation)).ok_or_else(rejected)?;
            }
            let reach = depth.map_or(Reach::Everywhere, Reach::Actions);
            let Some((next, reasons)) = self.next_elimination(theorem.right(), reach, laws)? else {
                return Ok((chain, theorem));
            };
            chain.links.push((next.right().clone().within_limits()?, reasons));
            theorem = theorem.then(&next).ok_or_else(rejected)?;
        }
        Err(Limit::Fixed { max: MAX_ROUNDS, unit: "eliminations of an operator" }.into())
    }

    /// At the outermost operator where an axiom fits, or else at the outermost with first steps.
    fn next_elimination(
        &mut self,
        term: &Term,
        reach: Reach,
        laws: &[Name],
    ) -> Outcome<Option<(Theorem, Reasons)>> {
        let spots =
            Vec::from_iter(sites(term, Axiom::Hnf.into(), reach).into_iter().map(|it| it.1));
        for spot in &spots {
            let part = term.at(spot);
            for &name in laws {
                for law in self.signature.own().assumed(name, &[&part])? {
                    // One that only turns the operands round would go on for ever.
                    let [left, right] = law.sides();
                    if left.op() != part.op()
                        || right.op() == left.op() && right.size() >= left.size()
                    {
                        continue;
                    }
                    let fitting = instances(&law, &[[left, &part]]).into_iter();
                    if let Some(step) = fitting.filter_map(|it| it.inside(term, spot)).next() {
                        return Ok(Some((
                            step,
                            Reasons { laws: vec![name], ..Reasons::default() },
                        )));
                    }
                }
            }
        }
        for spot in &spots {
            if let Some(step) = self.expansion(&term.at(spot))?.and_then(|it| it.inside(term, spot))
            {
                return Ok(Some((step, Reasons::axiom(Axiom::Hnf))));
            }
        }
        Ok(None)
    }
}

//! `hint` in a goal: a move that leads to a proof.

use super::Narrator;
use crate::engine::algebra::recursion::{Checker, Reasons};
use crate::engine::algebra::{self, Axiom, Axioms, Derivation, Finding, Op, Signature, Term};
use crate::engine::proofs::{Attempt, Proving};
use crate::language::syntax::Outcome;
use crate::session::answer::algebra::GoalHint;
use crate::systems::lts::Side;

/// A later number is not on the screen.
const MAX_NUMBER: usize = 30;
/// Of the places where CFAR fits, so many are looked ahead from.
const MAX_PLACES: usize = 4;

impl Narrator<'_, '_> {
    /// `None` if the two sides have met.
    pub fn hint(&mut self, proving: &Proving) -> Outcome<Option<GoalHint>> {
        let sides = proving.sides();
        Ok(Some(match Attempt::at(sides.each_ref(), false, self.context)? {
            Attempt::Derived(derivation) => return Ok(self.first_move(&derivation, proving)),
            Attempt::Eliminated(chain, _) => {
                let Some((term, reasons)) = chain.links.first() else { return Ok(None) };
                let axiom = self.reasons(reasons).join(", ");
                let statement = format!("apply {axiom} giving {}", self.context.text(term));
                GoalHint::Move { axiom, backward: false, side: Side::Left.word(), statement }
            }
            Attempt::Failed(unproved) => {
                GoalHint::None { failure: self.failure(unproved, sides.each_ref())? }
            }
            Attempt::ByRecursion(_) => match self.by_cluster(&sides)? {
                Some(hint) => hint,
                None => self.by_unique_solution(&sides)?.unwrap_or_else(|| {
                    let [left, right] = sides.each_ref().map(|side| self.context.text(side));
                    GoalHint::Recursion { statement: format!("prove {left} = {right}") }
                }),
            },
        }))
    }

    fn first_move(&mut self, derivation: &Derivation, proving: &Proving) -> Option<GoalHint> {
        let (side, step) = algebra::opening(derivation)?;
        let mut offers = proving.offers().iter().take(MAX_NUMBER);
        let statement =
            match offers.position(|it| it.made.side == side && it.made.result == step.after) {
                Some(index) => (index + 1).to_string(),
                None => format!("apply {} giving {}", step.axiom, self.context.text(&step.after)),
            };
        let axiom = step.axiom.to_string();
        Some(GoalHint::Move { axiom, backward: step.backward, side: side.word(), statement })
    }

    fn is_derivable(&mut self, left: &Term, right: &Term) -> Outcome<bool> {
        Ok(matches!(algebra::investigate(left, right, self.context)?, Finding::Derived(_)))
    }

    /// What one use of the rule, from left to right, can make of the term.
    fn rewritten(&mut self, term: &Term, rule: Axiom) -> Outcome<Vec<Term>> {
        let by = Reasons::from(Axioms::from(rule));
        let all = Checker::new(self.context, Default::default()).rewrites(term, &by, false)?;
        Ok(all.iter().map(|it| it.theorem.right().clone()).collect())
    }

    /// CFAR, or HNF to bring out the step before a cluster, if the axioms can do the rest.
    fn by_cluster(&mut self, sides: &[Term; 2]) -> Outcome<Option<GoalHint>> {
        for side in [Side::Left, Side::Right] {
            let term = sides[side as usize].flat();
            let expanded = self.rewritten(&term, Axiom::Hnf)?.into_iter().take(1).map(Some);
            for expanded in [None].into_iter().chain(expanded) {
                let start = expanded.as_ref().unwrap_or(&term);
                for result in self.rewritten(start, Axiom::Cfar)?.iter().take(MAX_PLACES) {
                    if self.is_derivable(result, &sides[side.other() as usize])? {
                        let rule = if expanded.is_some() { Axiom::Hnf } else { Axiom::Cfar };
                        let result = self.context.text(expanded.as_ref().unwrap_or(result));
                        let statement = format!("apply {rule} giving {result}");
                        return Ok(Some(ruled(rule, side, statement)));
                    }
                }
            }
        }
        Ok(None)
    }

    /// RSP, if one side is a name and the axioms show that the other solves its equation.
    fn by_unique_solution(&mut self, sides: &[Term; 2]) -> Outcome<Option<GoalHint>> {
        for side in [Side::Right, Side::Left] {
            let Op::Call(call) = sides[side as usize].op() else { continue };
            let Some(body) = self.context.unfold(call)? else { continue };
            let process = &sides[side.other() as usize];
            let filled =
                body.substituted(&mut |op| (op == Op::Call(call)).then(|| process.clone()));
            if filled.clone().within_limits().is_ok() && self.is_derivable(process, &filled)? {
                let given = self.equation(call, process);
                let statement = format!("apply RSP({} = {})", given.name, given.body);
                return Ok(Some(ruled(Axiom::Rsp, side, statement)));
            }
        }
        Ok(None)
    }
}

fn ruled(rule: Axiom, side: Side, statement: String) -> GoalHint {
    GoalHint::Move { axiom: rule.to_string(), backward: false, side: side.word(), statement }
}

//! Why an equation, a step or a specification does not stand.

use super::Narrator;
use super::calculations::axiom_names;
use crate::engine::algebra::guards::Guardedness;
use crate::engine::algebra::recursion::{Reasons, Unmet};
use crate::engine::algebra::{self, Assignment, Finding, Op, Signature, Term};
use crate::engine::proofs::{Refusal, Unproved};
use crate::language::syntax::Outcome;
use crate::session::answer::algebra::{self as answer, Failure, Flaw, Objection};
use crate::session::answer::claims::Difference;
use crate::session::evidence::claims;
use crate::systems::equivalence::Relation;

impl Narrator<'_, '_> {
    /// Of two closed terms that are not equal. The verdict stands even if this is too much.
    pub(super) fn difference(&mut self, [left, right]: [&Term; 2]) -> Outcome<Option<Difference>> {
        let states = [self.context.state(left)?, self.context.state(right)?];
        Ok(claims::difference(self.context.engine(), Relation::Rooted, states).unwrap_or_default())
    }

    pub(super) fn refutation(
        &mut self,
        instance: &Assignment,
        sides: [&Term; 2],
    ) -> Outcome<Failure> {
        let sides = sides.map(|side| instance.apply(side));
        Ok(Failure::Refuted {
            instance: self.values(instance),
            sides: sides.each_ref().map(|side| self.context.text(side)),
            difference: self.difference(sides.each_ref())?,
        })
    }

    pub(super) fn failure(&mut self, unproved: Unproved, sides: [&Term; 2]) -> Outcome<Failure> {
        match unproved {
            Unproved::Refuted(instance) => self.refutation(&instance, sides),
            Unproved::Open { limit, unmet, semantics } => {
                let unmet = unmet.map(|it| self.unmet(it)).transpose()?;
                Ok(Failure::Open { limit, unmet, semantics })
            }
        }
    }

    pub fn objection(
        &mut self,
        refusal: Refusal,
        sides: [&Term; 2],
        cited: &Reasons,
    ) -> Outcome<Objection> {
        let may_need_tau_laws =
            !cited.lemmas.is_empty() || !cited.laws.is_empty() || cited.axioms.has_tau_law();
        let watcher = watcher(sides).filter(|_| may_need_tau_laws);
        let cited = self.reasons(cited);
        let (finding, unmet) = match refusal {
            Refusal::Unchecked(limit) => {
                return Ok(Objection { cited, unmet: None, flaw: Flaw::Unchecked { limit } });
            }
            Refusal::Loose => {
                let only_rearranges = sides[0].flat() == sides[1].flat();
                let axioms = if only_rearranges {
                    axiom_names(algebra::rearrangement(sides[0], sides[1]))
                } else {
                    Vec::new()
                };
                return Ok(Objection { cited, unmet: None, flaw: Flaw::Loose { axioms } });
            }
            Refusal::Found(finding) => (finding, None),
            Refusal::Unjustified(None) => {
                (algebra::investigate(sides[0], sides[1], self.context)?, None)
            }
            // The terms may be beyond the transition rules, and the condition still says why.
            Refusal::Unjustified(Some(unmet)) => {
                match algebra::judge(sides[0], sides[1], self.context) {
                    Err(fault) if fault.limit().is_none() => {
                        let unmet = Some(self.unmet(unmet)?);
                        return Ok(Objection { cited, unmet, flaw: Flaw::Condition });
                    }
                    finding => (finding?, Some(self.unmet(unmet)?)),
                }
            }
        };
        let flaw = match finding {
            Finding::Derived(derivation) => {
                Flaw::OtherReason { axioms: axiom_names(derivation.axioms()) }
            }
            Finding::Refuted(instance) => {
                Flaw::NoDerivation { failure: self.refutation(&instance, sides)? }
            }
            Finding::Open { limit, semantics } => {
                Flaw::NoDerivation { failure: Failure::Open { limit, unmet: None, semantics } }
            }
        };
        let watched = watcher.map(|op| answer::Unmet::SeesTau { operator: self.operator_name(op) });
        Ok(Objection { cited, unmet: unmet.or(watched), flaw })
    }

    fn unmet(&mut self, unmet: Unmet) -> Outcome<answer::Unmet> {
        use answer::Unmet as Named;
        let mut text = |term: Term| self.context.text(&term);
        Ok(match unmet {
            Unmet::NotGuarded(rule, found) => {
                Named::NotGuarded { rule: rule.to_string(), guardedness: self.named_cycle(found) }
            }
            Unmet::NotRegular(term) => Named::NotRegular { term: text(term) },
            Unmet::NoName => Named::NoName,
            Unmet::UnderOperator(term) => Named::UnderOperator { term: text(term) },
            Unmet::Unproved { name, sides, left_out } => {
                let body = self.context.unfold(name)?.unwrap_or_else(|| sides[1].clone());
                Named::Unproved {
                    equation: self.equation(name, &body),
                    sides: sides.map(|side| self.context.text(&side)),
                    left_out: left_out.map(|name| self.context.name(name)),
                }
            }
            Unmet::AtTheRoot(rule, it) => {
                Named::AtTheRoot { rule: rule.to_string(), term: text(it) }
            }
            Unmet::NoCluster(rule, it) => {
                Named::NoCluster { rule: rule.to_string(), term: text(it) }
            }
            Unmet::SeveralCycles(it) => Named::SeveralCycles { term: text(it) },
            Unmet::OnlyTau(rule, it) => Named::OnlyTau { rule: rule.to_string(), term: text(it) },
            Unmet::OtherExits { rule, term, exits } => {
                Named::OtherExits { rule: rule.to_string(), term: text(term), exits: text(exits) }
            }
            Unmet::OtherSteps { term, steps } => {
                Named::OtherSteps { term: text(term), steps: text(steps) }
            }
        })
    }

    pub(super) fn named_cycle(&mut self, guardedness: Guardedness) -> answer::Guardedness {
        use answer::Guardedness as Named;
        let mut names =
            |cycle: Vec<u32>| cycle.into_iter().map(|call| self.context.name(call)).collect();
        match guardedness {
            Guardedness::Guarded => Named::Guarded,
            Guardedness::Unguarded { cycle } => Named::Unguarded { cycle: names(cycle) },
            Guardedness::ThroughHide { cycle } => Named::ThroughHide { cycle: names(cycle) },
            Guardedness::ThroughOperator { cycle, may_hide } => {
                Named::ThroughOperator { cycle: names(cycle), may_hide }
            }
            Guardedness::Doubtful { cycle } => Named::Doubtful { cycle: names(cycle) },
            Guardedness::Unknown { limit } => Named::Unknown { limit },
        }
    }
}

/// An operator that sees τ, if the step changes the number of silent steps under it.
fn watcher(sides: [&Term; 2]) -> Option<Op> {
    let [before, after] = sides.map(|side| {
        let watching = side.descendants().filter(|part| part.op().sees_tau());
        let taus = |part: &Term| part.descendants().filter(|it| it.op() == Op::TAU).count();
        Vec::from_iter(watching.map(|part| (part.op(), taus(part))))
    });
    let mut pairs = before.into_iter().zip(after);
    pairs.find(|(one, other)| one.0 == other.0 && one.1 != other.1).map(|((op, _), _)| op)
}

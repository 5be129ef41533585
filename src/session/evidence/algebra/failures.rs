//! Why an equation, a step or a specification does not stand.

use super::World;
use super::calculations::axiom_names;
use crate::base::budget::Limit;
use crate::engine::algebra::guards::Guardedness;
use crate::engine::algebra::recursion::{Reasons, Unmet};
use crate::engine::algebra::{self, Assignment, Finding, Semantics, Signature, Term};
use crate::language::syntax::Outcome;
use crate::session::answer::algebra::{self as answer, Equation, Failure, Flaw, Objection};
use crate::session::answer::claims::Difference;
use crate::session::evidence::claims;
use crate::systems::equivalence::Relation;

/// Why a step was not accepted.
pub enum Refusal {
    /// What is known of its equation.
    Found(Finding),
    /// With the condition of a rule that it does not meet, if there is one to name.
    Unjustified(Option<Unmet>),
    Unchecked(Limit),
}

impl World<'_> {
    /// Of two closed terms that are not equal. The verdict stands even if this is too much.
    pub(super) fn difference(&mut self, [left, right]: [&Term; 2]) -> Outcome<Option<Difference>> {
        let states = [self.state(left)?, self.state(right)?];
        Ok(claims::difference(self.engine, Relation::Rooted, states).unwrap_or_default())
    }

    pub(super) fn refutation(
        &mut self,
        instance: &Assignment,
        sides: [&Term; 2],
    ) -> Outcome<Failure> {
        let sides = sides.map(|side| instance.apply(side));
        let values = instance.0.iter();
        let values =
            values.map(|(name, it)| Equation { name: name.to_string(), body: self.text(it) });
        Ok(Failure::Refuted {
            instance: values.collect(),
            sides: sides.each_ref().map(|side| self.text(side)),
            difference: self.difference(sides.each_ref())?,
        })
    }

    pub(super) fn open(
        &mut self,
        limit: Option<Limit>,
        unmet: Option<Unmet>,
        semantics: Semantics,
    ) -> Outcome<Failure> {
        let semantics = match semantics {
            Semantics::Holds => answer::Semantics::Holds,
            Semantics::NotRefuted(instances) => answer::Semantics::NotRefuted { instances },
            Semantics::Unknown(limit) => answer::Semantics::Unknown { limit },
        };
        Ok(Failure::Open { limit, unmet: unmet.map(|it| self.unmet(it)).transpose()?, semantics })
    }

    pub(super) fn objection(
        &mut self,
        refusal: Refusal,
        sides: [&Term; 2],
        cited: &Reasons,
    ) -> Outcome<Objection> {
        let cited = self.reasons(cited);
        let (finding, unmet) = match refusal {
            Refusal::Unchecked(limit) => {
                return Ok(Objection { cited, unmet: None, flaw: Flaw::Unchecked { limit } });
            }
            Refusal::Found(finding) => (finding, None),
            Refusal::Unjustified(None) => (algebra::investigate(sides[0], sides[1], self)?, None),
            // The terms may be beyond the transition rules, and the condition still says why.
            Refusal::Unjustified(Some(unmet)) => match algebra::judge(sides[0], sides[1], self) {
                Err(fault) if fault.limit().is_none() => {
                    let unmet = Some(self.unmet(unmet)?);
                    return Ok(Objection { cited, unmet, flaw: Flaw::Condition });
                }
                finding => (finding?, Some(self.unmet(unmet)?)),
            },
        };
        let flaw = match finding {
            Finding::Derived(derivation) => {
                Flaw::OtherReason { axioms: axiom_names(derivation.axioms()) }
            }
            Finding::Refuted(instance) => {
                Flaw::NoDerivation { failure: self.refutation(&instance, sides)? }
            }
            Finding::Open { limit, semantics } => {
                Flaw::NoDerivation { failure: self.open(limit, None, semantics)? }
            }
        };
        Ok(Objection { cited, unmet, flaw })
    }

    pub(super) fn unmet(&mut self, unmet: Unmet) -> Outcome<answer::Unmet> {
        use answer::Unmet as Named;
        Ok(match unmet {
            Unmet::NotGuarded(rule, found) => {
                Named::NotGuarded { rule: rule.to_string(), guardedness: self.named_cycle(found) }
            }
            Unmet::NotRegular(term) => Named::NotRegular { term: self.text(&term) },
            Unmet::NoName => Named::NoName,
            Unmet::Unproved { name, sides, left_out } => {
                let body = self.unfold(name)?.unwrap_or_else(|| sides[1].clone());
                Named::Unproved {
                    equation: self.equation(name, &body),
                    sides: sides.map(|side| self.text(&side)),
                    left_out: left_out.map(|name| self.name(name)),
                }
            }
            Unmet::AtTheRoot(rule, term) => {
                Named::AtTheRoot { rule: rule.to_string(), term: self.text(&term) }
            }
            Unmet::NoCluster(rule, term) => {
                Named::NoCluster { rule: rule.to_string(), term: self.text(&term) }
            }
            Unmet::SeveralCycles(term) => Named::SeveralCycles { term: self.text(&term) },
            Unmet::OnlyTau(rule, term) => {
                Named::OnlyTau { rule: rule.to_string(), term: self.text(&term) }
            }
            Unmet::OtherExits { rule, term, exits } => Named::OtherExits {
                rule: rule.to_string(),
                term: self.text(&term),
                exits: self.text(&exits),
            },
            Unmet::OtherSteps { term, steps } => {
                Named::OtherSteps { term: self.text(&term), steps: self.text(&steps) }
            }
        })
    }

    pub(super) fn named_cycle(&mut self, guardedness: Guardedness) -> answer::Guardedness {
        use answer::Guardedness as Named;
        let mut names = |cycle: Vec<u32>| cycle.into_iter().map(|call| self.name(call)).collect();
        match guardedness {
            Guardedness::Guarded => Named::Guarded,
            Guardedness::Unguarded(cycle) => Named::Unguarded { cycle: names(cycle) },
            Guardedness::ThroughHide(cycle) => Named::ThroughHide { cycle: names(cycle) },
            Guardedness::Doubtful(cycle) => Named::Doubtful { cycle: names(cycle) },
            Guardedness::Unknown(limit) => Named::Unknown { limit },
        }
    }
}

//! `axiom` and `congruence`.

use super::Narrator;
use crate::engine::algebra::recursion::Theorem;
use crate::engine::algebra::{Assignment, Op};
use crate::engine::proofs::Congruence;
use crate::language::syntax::{Expr, Law, Name, Outcome};
use crate::session::answer::algebra::{AlgebraAnswer, Assumed, Equation, Failure, Preservation};
use crate::session::evidence::{claims, premises};
use crate::systems::equivalence::Relation;

impl Narrator<'_, '_> {
    pub fn axiom(&mut self, law: &Law) -> Outcome<AlgebraAnswer> {
        let letters = self.context.letters(law)?;
        let tried = self.context.tried(law.head.name)?;
        let mut counterexample = None;
        if let Some((equation, instance)) = &tried.counterexample {
            let mut failure = self.refutation(instance, equation.sides.each_ref())?;
            if let Failure::Refuted { instance, .. } = &mut failure {
                instance.splice(..0, premises::values(self.context.engine(), &equation.values));
            }
            counterexample = Some(failure);
        }
        let names = |names: Vec<Name>| names.iter().map(Name::to_string).collect();
        Ok(AlgebraAnswer::Axiom {
            name: law.head.name.to_string(),
            actions: names(letters.actions),
            data: names(letters.data),
            constants: names(letters.constants),
            instances: tried.instances,
            limit: tried.limit,
            counterexample,
        })
    }

    /// The user's axioms on which a theorem rests.
    pub(super) fn assumed(&mut self, theorem: &Theorem) -> Outcome<Vec<Assumed>> {
        let mut all = Vec::new();
        for &name in theorem.assumptions() {
            let is_refuted = self.context.tried(name)?.counterexample.is_some();
            all.push(Assumed { name: name.to_string(), is_refuted });
        }
        if all.iter().all(|it| !it.is_refuted)
            && !all.is_empty()
            && self.context.refutes(theorem)?
        {
            all.iter_mut().for_each(|it| it.is_refuted = true);
        }
        Ok(all)
    }

    pub fn congruence(&mut self, relation: Relation, context: &Expr) -> Outcome<AlgebraAnswer> {
        let preservation = match self.context.congruence(relation, context)? {
            Congruence::Proved(grounds) => {
                let named =
                    grounds.into_iter().map(|(op, ground)| (self.operator_name(op), ground));
                let mut grounds = Vec::from_iter(named);
                grounds.sort_by(|one, other| (one.1, &one.0).cmp(&(other.1, &other.0)));
                grounds.dedup();
                Preservation::Proved { grounds }
            }
            Congruence::Refuted { variable, pair, others, sides } => {
                let states = [self.context.state(&sides[0])?, self.context.state(&sides[1])?];
                Preservation::Refuted {
                    variable: variable.to_string(),
                    pair: pair.map(|it| self.context.text(&it)),
                    others: self.values(&others),
                    sides: sides.map(|it| self.context.text(&it)),
                    difference: claims::difference(self.context.engine(), relation, states)
                        .unwrap_or_default()
                        .map(Box::new),
                }
            }
            Congruence::Open { operator, tried, limit } => {
                Preservation::Open { operator: self.operator_name(operator), tried, limit }
            }
        };
        Ok(AlgebraAnswer::Congruence { relation, preservation })
    }

    pub(super) fn operator_name(&mut self, op: Op) -> String {
        op.operator().map_or("", |it| self.context.engine().terms.spelling(it)).to_string()
    }

    pub(super) fn values(&mut self, assignment: &Assignment) -> Vec<Equation> {
        let values = assignment.0.iter();
        values
            .map(|(name, it)| Equation { name: name.to_string(), body: self.context.text(it) })
            .collect()
    }
}

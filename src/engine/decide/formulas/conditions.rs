//! Conditions on data, and the connectives, which skip what a condition has made needless.

use super::expansion::Expander;
use super::scope::Scope;
use crate::engine::Env;
use crate::language::syntax::{Expr, Fault, Modal, Outcome, Span};
use crate::systems::logic::{Condition, Formula};

impl Expander<'_> {
    pub fn condition(
        &mut self,
        expr: &Expr,
        written: &Modal,
        scope: &Scope,
    ) -> Outcome<Formula<usize>> {
        let mut env = Env { in_data: true, ..Env::new(Vec::new(), scope.mode) };
        let bound = self.bind_names_of(expr, &[], scope, &mut env);
        match bound.and_then(|()| self.evaluator.truth(expr, &mut env)) {
            Ok(holds) => Ok(settled(holds, &expr.span, scope)),
            Err(Fault::Error(error)) if error.missing_name => {
                error.note("a formula sees the actions of a process, and not its parameters").fail()
            }
            Err(fault) => self.put_off(fault, written, scope),
        }
    }

    /// `or` if `any`, and else `and`. A condition that settles it guards the parts after it.
    pub fn junction<'p>(
        &mut self,
        any: bool,
        parts: impl Iterator<Item = (&'p Modal, &'p Scope)>,
        whole: &Span,
        scope: &Scope,
    ) -> Outcome<Formula<usize>> {
        let (mut kept, mut has_condition) = (Vec::new(), false);
        for (part, scope) in parts {
            match self.formula(part, scope)? {
                Formula::Condition(it) if it.holds == any => return Ok(Formula::Condition(it)),
                Formula::Condition(_) => has_condition = true,
                part => kept.push(part),
            }
        }
        Ok(match kept.len() {
            0 if has_condition => settled(!any, whole, scope),
            1 if has_condition => kept.remove(0),
            _ if any => Formula::Or(kept),
            _ => Formula::And(kept),
        })
    }

    pub fn negation(
        &mut self,
        body: &Modal,
        whole: &Span,
        scope: &Scope,
    ) -> Outcome<Formula<usize>> {
        self.is_negated = !self.is_negated;
        let body = self.formula(body, scope)?;
        self.is_negated = !self.is_negated;
        Ok(match body {
            Formula::Condition(denied) => settled(!denied.holds, whole, scope),
            body => Formula::Not(Box::new(body)),
        })
    }

    pub fn implication(
        &mut self,
        [premise, conclusion]: &[Modal; 2],
        whole: &Span,
        scope: &Scope,
    ) -> Outcome<Formula<usize>> {
        let denied = self.negation(premise, whole, scope)?;
        let Formula::Condition(unmet) = &denied else {
            let either = Formula::Or(vec![denied, self.formula(conclusion, scope)?]);
            return Ok(Formula::Shown(scope.spelled(whole), Box::new(either)));
        };
        self.note_premise(&premise.span, !unmet.holds);
        if unmet.holds { Ok(denied) } else { self.formula(conclusion, scope) }
    }

    /// Of a condition before `=>`, or the range of a `forall`.
    pub fn note_premise(&mut self, place: &Span, is_met: bool) {
        if !self.is_negated {
            let premise = self.made.premises.entry(super::spot(place));
            premise.or_insert_with(|| (place.clone(), false)).1 |= is_met;
        }
    }
}

fn settled(holds: bool, place: &Span, scope: &Scope) -> Formula<usize> {
    let written = Scope::default().spelled(place);
    Formula::Condition(Box::new(Condition { holds, written, text: scope.spelled(place) }))
}

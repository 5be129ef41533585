//! Which premise keeps a rule of the user's from giving an action.

use crate::engine::print::{self, NAME_LENGTH};
use crate::engine::process::{DONE, DefinedId, Operator, Step, Term};
use crate::engine::semantics::instances::Trial;
use crate::engine::{Engine, Env, Rule, Rules, for_each_combination};
use crate::language::data::{ActionSet, Value};
use crate::language::syntax::{Expr, Name, Outcome, Premise, TransitionRule, on_one_line};
use crate::session::answer::algebra::Equation;
use crate::session::answer::walks::{FailedPremise, PremiseFlaw};
use crate::systems::lts::Label;

/// Of the steps of the operands, for one rule.
const MAX_COMBINATIONS: usize = 10_000;

struct Search<'a> {
    engine: &'a mut Engine,
    id: DefinedId,
    operands: &'a [Term],
    wanted: &'a ActionSet,
    rule: &'static Rule,
    written: &'a TransitionRule,
}

/// Of the rules that could give the action, each premise once. If some have a premise that holds, just those.
pub fn failed_premises(
    engine: &mut Engine,
    id: DefinedId,
    operands: &[Term],
    wanted: &ActionSet,
) -> Outcome<Vec<FailedPremise>> {
    let defined = engine.terms.defined(id).1.clone();
    let (mut near, mut far) = (Vec::new(), Vec::new());
    for rule in Rules::of(Operator::Defined(id)).all() {
        let written = &defined.written.rules[rule.number];
        let mut search = Search { engine, id, operands, wanted, rule, written };
        let found = match search.near_miss()? {
            None => search.lacking_step()?,
            Some((place, flaw)) => Some((place, flaw, true)),
        };
        if let Some((place, flaw, is_near)) = found {
            let premise = on_one_line(written.premises[place].1.text(), |_, _| None);
            let list = if is_near { &mut near } else { &mut far };
            if list.iter().all(|it: &FailedPremise| it.premise != premise) {
                list.push(FailedPremise { rule: rule.number + 1, premise, flaw });
            }
        }
    }
    let mut failed = if near.is_empty() { far } else { near };
    failed.sort_by_key(|it| it.rule);
    Ok(failed)
}

/// Variables with their data, as text.
pub fn values<'a>(
    engine: &mut Engine,
    bindings: impl IntoIterator<Item = &'a (Name, Value)>,
) -> Vec<Equation> {
    let equation = |(name, value): &(Name, Value)| Equation {
        name: name.to_string(),
        body: print::value(engine, value, NAME_LENGTH),
    };
    bindings.into_iter().map(equation).collect()
}

impl Search<'_> {
    fn is_wanted(&mut self, action: Label) -> bool {
        self.wanted.covers(action, &mut self.engine.actions)
    }

    /// `None` if the variables so far do not say.
    fn concludes_wanted(&mut self, env: &mut Env) -> Option<bool> {
        let (label, variables) = (
            &self.written.conclusion.label,
            &self.engine.terms.defined(self.id).1.variables[self.rule.number],
        );
        let is_open = |it: &Expr| {
            it.head().is_some_and(|(name, _)| variables.binds(name) && env.get(name).is_none())
        };
        if label.descendants().any(is_open) {
            let name = label.head().filter(|_| !is_open(label))?.0;
            let mut exact = self.wanted.exact.iter();
            let may_be = self.wanted.names.contains(&name)
                || exact.any(|&it| self.engine.actions.name(it) == name);
            return (!may_be && label.as_name().is_none() && env.get(name).is_none())
                .then_some(false);
        }
        let action = self.engine.evaluator().label(label, env).ok()?;
        Some(self.is_wanted(action))
    }

    /// For each premise, the steps of its operand that end as it asks.
    fn steps(&mut self) -> Outcome<Vec<Vec<Step>>> {
        let fitting = self.rule.premises.iter().map(|premise| {
            let all = self.engine.semantics().steps(self.operands[premise.operand])?.into_iter();
            Ok(all.filter(|step| (step.target == DONE) == premise.terminates).collect())
        });
        fitting.collect()
    }

    /// The operands have the steps that it takes, but a condition or a `not` fails.
    fn near_miss(&mut self) -> Outcome<Option<(usize, PremiseFlaw)>> {
        let (steps, mut all) = (self.steps()?, Vec::new());
        _ = for_each_combination(&Vec::from_iter(steps.iter().map(Vec::as_slice)), &mut |chosen| {
            all.push(Vec::from_iter(chosen.iter().map(|step| step.label)));
            if all.len() < MAX_COMBINATIONS { Ok(()) } else { Err(()) }
        });
        for actions in all {
            for Trial { mut env, failed } in
                self.engine.semantics().trials(self.id, self.rule, &actions)?
            {
                if self.concludes_wanted(&mut env) != Some(true) {
                    continue;
                }
                match failed.map(|place| (place, &self.written.premises[place].0)) {
                    Some((place, Premise::Condition(condition))) => {
                        return Ok(Some((place, self.falsehood(&[condition], &env))));
                    }
                    Some((place, Premise::Communication(all))) => {
                        return Ok(Some((place, self.falsehood(&all.each_ref(), &env))));
                    }
                    Some(_) => {}
                    None if let Some(found) = self.broken_refusal(&mut env)? => {
                        return Ok(Some(found));
                    }
                    None => {}
                }
            }
        }
        Ok(None)
    }

    fn falsehood(&mut self, parts: &[&Expr], env: &Env) -> PremiseFlaw {
        let used =
            env.bindings.iter().filter(|(name, _)| parts.iter().any(|it| it.mentions(*name)));
        PremiseFlaw::False { values: values(self.engine, used) }
    }

    fn broken_refusal(&mut self, env: &mut Env) -> Outcome<Option<(usize, PremiseFlaw)>> {
        for refusal in self.engine.semantics().refusals(self.id, self.rule, env)? {
            let operand = self.operands[refusal.operand];
            let steps = self.engine.semantics().steps(operand)?;
            if let Some(step) =
                steps.iter().find(|it| refusal.actions.covers(it.label, &mut self.engine.actions))
            {
                let (operand, action) =
                    (print::term(self.engine, operand), print::action(self.engine, step.label));
                return Ok(Some((refusal.place, PremiseFlaw::HasStep { operand, action })));
            }
        }
        Ok(None)
    }

    /// The first premise that no step fits on its own, or else the last; and whether another one is met.
    fn lacking_step(&mut self) -> Outcome<Option<(usize, PremiseFlaw, bool)>> {
        let Some(mut env) = self.engine.semantics().data_of(self.id, self.rule)? else {
            return Ok(None);
        };
        if self.concludes_wanted(&mut env) == Some(false) {
            return Ok(None);
        }
        let (mut lacking, mut is_near) = (self.rule.premises.last(), false);
        for (premise, steps) in self.rule.premises.iter().zip(self.steps()?).rev() {
            let label = self
                .written
                .steps()
                .find(|it| it.0 == premise.place)
                .map(|it| it.1.label.to_string());
            let is_passed_on = label == Some(self.written.conclusion.label.to_string());
            if steps.iter().any(|step| !is_passed_on || self.is_wanted(step.label)) {
                is_near |= is_passed_on && self.rule.premises.len() > 1;
            } else {
                lacking = Some(premise);
            }
        }
        Ok(lacking.map(|premise| {
            let operand = print::term(self.engine, self.operands[premise.operand]);
            (premise.place, PremiseFlaw::NoStep { operand }, is_near)
        }))
    }
}

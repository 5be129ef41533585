//! A rule of the user's, tried on the data of its operator and on the actions of its premises.

use crate::engine::eval::premises::as_conditions;
use crate::engine::process::{DefinedId, Gamma};
use crate::engine::rules::checks::Variables;
use crate::engine::rules::{Instance, Refusal, Rule};
use crate::engine::{Env, Semantics, print};
use crate::language::syntax::{Fault, Outcome, Premise};
use crate::systems::lts::Label;

/// One way to bind the variables of a rule.
pub struct Trial {
    pub env: Env,
    /// The place of the first premise that does not hold. Those with `not x` are not tried.
    pub failed: Option<usize>,
}

impl Semantics<'_> {
    /// `actions` are those of the rule's premises.
    pub(super) fn instances_of(
        &mut self,
        id: DefinedId,
        rule: &Rule,
        actions: &[Label],
    ) -> Outcome<Vec<Instance>> {
        let mut instances = Vec::new();
        for Trial { mut env, failed } in self.trials(id, rule, actions)? {
            if failed.is_none() {
                let refusals = self.refusals(id, rule, &mut env)?;
                let step = match self.evaluator().conclusion(id, rule, &mut env) {
                    Err(fault) if fault.limit().is_some() => return Err(fault),
                    step => step.map_err(|fault| self.in_rule(id, rule, fault)),
                };
                instances.push(Instance { refusals, step });
            }
        }
        Ok(instances)
    }

    /// The fault may be that of the data, which stand elsewhere than the rule.
    pub(super) fn in_rule(&mut self, id: DefinedId, rule: &Rule, fault: Fault) -> Fault {
        if self.terms.defined(id).0.arguments.is_empty() {
            return fault;
        }
        fault.map_error(|error| {
            let operator = print::defined(self, id, "…", print::NAME_LENGTH);
            error.note(format!("in rule {} of `{operator}`", rule.number + 1))
        })
    }

    pub fn refusals(&mut self, id: DefinedId, rule: &Rule, env: &mut Env) -> Outcome<Vec<Refusal>> {
        let defined = self.terms.defined(id).1.clone();
        let mut refusals = Vec::new();
        for (place, (premise, _)) in defined.written.rules[rule.number].premises.iter().enumerate()
        {
            if let Premise::Refusal { source, label } = premise
                && let Some(operand) = defined.variables[rule.number].operand(source)
            {
                refusals.push(Refusal {
                    operand,
                    actions: self.evaluator().wanted(label, env)?,
                    place,
                });
            }
        }
        Ok(refusals)
    }

    /// The variables for the data of the operator; `None` if the rule is for other data.
    pub fn data_of(&mut self, id: DefinedId, rule: &Rule) -> Outcome<Option<Env>> {
        let (call, defined) = self.terms.defined(id);
        let (data, defined) = (call.arguments.clone(), defined.clone());
        let arguments = defined.written.rules[rule.number].arguments().iter();
        let mut env = Env::default();
        for ((pattern, _), value) in
            arguments.zip(&defined.is_operand).filter(|it| !it.1).zip(&data)
        {
            if !self.evaluator().fits(pattern, value, &mut env)? {
                return Ok(None);
            }
        }
        Ok(Some(env))
    }

    /// First the patterns on the arrows bind their variables, then the `for` does. The other
    /// premises are tried from left to right.
    pub fn trials(&mut self, id: DefinedId, rule: &Rule, actions: &[Label]) -> Outcome<Vec<Trial>> {
        let defined = self.terms.defined(id).1.clone();
        let (written, variables) =
            (&defined.written.rules[rule.number], &defined.variables[rule.number]);
        let Some(mut env) = self.data_of(id, rule)? else { return Ok(Vec::new()) };
        let mut action_at = vec![Label::TAU; written.premises.len()];
        rule.premises.iter().zip(actions).for_each(|(premise, &it)| action_at[premise.place] = it);
        for (place, step) in written.steps().filter(|it| variables.patterns.contains(&it.0)) {
            if !self.evaluator().fits_arrow(&step.label, action_at[place], &mut env)? {
                return Ok(vec![Trial { env, failed: Some(place) }]);
            }
        }
        let qualifiers = as_conditions(&written.conclusion.qualifiers, |it| env.get(it).is_some());
        let (mut trials, bound) = (Vec::new(), env.bindings.len());
        self.evaluator().for_each(&qualifiers, &mut env, &mut |_, env| {
            // A generator does not hide a variable of a premise, but must agree with it.
            let (outer, inner) = env.bindings.split_at(bound);
            if inner.iter().all(|(name, new)| outer.iter().all(|it| it.0 != *name || it.1 == *new))
            {
                trials.push(Trial { env: Env::new(env.bindings.clone(), env.mode), failed: None });
            }
            Ok(())
        })?;
        for Trial { env, failed } in &mut trials {
            for (place, (premise, _)) in written.premises.iter().enumerate() {
                if !variables.patterns.contains(&place)
                    && !self.holds(premise, action_at[place], variables, env)?
                {
                    *failed = Some(place);
                    break;
                }
            }
        }
        Ok(trials)
    }

    /// `action` is that of the operand, if the premise is a step.
    fn holds(
        &mut self,
        premise: &Premise,
        action: Label,
        variables: &Variables,
        env: &mut Env,
    ) -> Outcome<bool> {
        Ok(match premise {
            Premise::Step(step) => {
                self.evaluator().wanted(&step.label, env)?.covers(action, &mut self.actions)
            }
            Premise::Refusal { .. } => true,
            Premise::Condition(condition) => self.evaluator().truth(condition, env)?,
            Premise::Communication([left, right, result]) => {
                let halves =
                    [self.evaluator().label(left, env)?, self.evaluator().label(right, env)?];
                match self.communications(Gamma::DEFAULT, &halves[..1], &halves[1..])?.first() {
                    None => false,
                    Some(&(_, _, found))
                        if result.as_name().is_some_and(|it| variables.binds(it)) =>
                    {
                        self.evaluator().fits_arrow(result, found, env)?
                    }
                    Some(&(_, _, found)) => found == self.evaluator().label(result, env)?,
                }
            }
        })
    }
}

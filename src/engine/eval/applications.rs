//! Operators of the user's: their calls become terms.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::names::wrong_count;
use crate::engine::process::{Call, Operator, Term};
use crate::engine::rules::Defined;
use crate::engine::rules::checks::misplaced_process;
use crate::engine::rules::places::{names_in, relabelling};
use crate::engine::{BUILTINS, Env, Evaluator, Meaning};
use crate::language::data::Value;
use crate::language::operators::Preserves;
use crate::language::store::{Definition, Key, Store};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome, TransitionRule};

#[derive(Clone, Default)]
pub struct Operators {
    read: FxHashMap<Key, Rc<Defined>>,
    /// By the data that no rule changes.
    preserved: FxHashMap<Call, Preserves>,
}

/// A built-in function such as `minimize` could look into the operand.
pub fn builtin_on_operand(store: &Store, defined: &Defined) -> Option<Diagnostic> {
    for (rule, variables) in defined.written.rules.iter().zip(&defined.variables) {
        for (function, call) in names_in([&rule.conclusion.target]) {
            if store.get(call.span.source.module, function).is_none()
                && BUILTINS.iter().any(|row| row.name == function.as_str())
                && relabelling(store, call).is_none()
                && let Some(name) = variables
                    .processes()
                    .find(|&it| call.children().iter().any(|part| part.mentions(it)))
            {
                return Some(misplaced_process(name, call));
            }
        }
    }
    None
}

impl Evaluator<'_> {
    pub fn defined(&mut self, key: Key) -> Outcome<Rc<Defined>> {
        if let Some(known) = self.evaluation.operators.read.get(&key) {
            return Ok(known.clone());
        }
        let Some((_, definition @ Definition::Operator(written))) =
            self.workspace.store.get(key.scope, key.name)
        else {
            return Diagnostic::new(format!("`{}` is no operator", key.name)).fail();
        };
        // How a rule is read depends on what each name in it is.
        let arguments = written.rules.iter().flat_map(TransitionRule::arguments);
        let names = names_in(definition.bodies().into_iter().chain(arguments));
        self.evaluation.consulted.extend(names.map(|(name, _)| name));
        let defined = Rc::new(Defined::read(&self.store, written)?);
        builtin_on_operand(&self.store, &defined).map_or(Ok(()), Diagnostic::fail)?;
        for (rule, variables) in defined.written.rules.iter().zip(&defined.variables) {
            for (_, step) in rule.steps().filter(|(place, _)| variables.patterns.contains(place)) {
                if let ExprKind::Call(name, _) = step.label.kind
                    && self.meaning_at(&step.label.span, name)? != Meaning::Action
                {
                    let error = Diagnostic::new(format!("`{name}` is no action"));
                    let help = format!("declare it with `act {name}`");
                    return error.at(&step.label.span).help(help).fail();
                }
            }
        }
        self.evaluation.operators.read.insert(key, defined.clone());
        Ok(defined)
    }

    pub(super) fn application(
        &mut self,
        key: Key,
        arguments: &[Expr],
        env: &mut Env,
    ) -> Outcome<Value> {
        let (operator, operands) = self.operator_and_operands(key, arguments, env)?;
        let operands = operands.into_iter().map(|operand| match self.eval(operand, env)? {
            number @ Value::Int(_) => Diagnostic::new(format!(
                "`{}` takes a process here, not the number {number}",
                key.name
            ))
            .at(&operand.span)
            .note("a parameter called p, q or u to z is a process, unless a rule uses it as data")
            .fail(),
            value => self.as_process(&value, &operand.span),
        });
        let operands = operands.collect::<Outcome<Vec<Term>>>()?;
        Ok(Value::Process(self.terms.apply(operator, &operands)))
    }

    /// The operator with its data, and the arguments that are processes.
    pub fn operator_and_operands<'e>(
        &mut self,
        key: Key,
        arguments: &'e [Expr],
        env: &mut Env,
    ) -> Outcome<(Operator, Vec<&'e Expr>)> {
        let defined = self.defined(key)?;
        let (head, parameters) = (&defined.written.head, &defined.written.parameters);
        let form = || format!("the operator is written `{}`", head.with_patterns(parameters));
        if arguments.len() != parameters.len() {
            let error =
                wrong_count(&format!("`{}`", key.name), &[parameters.len()], arguments.len());
            return error.help(form()).fail();
        }
        let (mut data, mut operands) = (Vec::new(), Vec::new());
        for (index, argument) in arguments.iter().enumerate() {
            if defined.is_operand[index] {
                operands.push(argument);
                continue;
            }
            let value = self.arguments(std::slice::from_ref(argument), env)?.remove(0);
            if value.holds_process() {
                let message = format!("`{}` is data, so it cannot be a process", parameters[index]);
                let note = "a parameter is data if no premise tests it, unless the rules only put it under operators";
                return Diagnostic::new(message).at(&argument.span).note(note).help(form()).fail();
            } else if let Some(name) = argument.as_name().filter(|&name| env.get(name).is_none())
                && value.is_collection()
                && argument.span.source.module.is_none()
            {
                self.names.collections.insert(value.clone(), name);
            }
            data.push(value);
        }
        let call = Call { key, arguments: data };
        let id = match self.terms.known_operator(&call) {
            Some(id) => id,
            None => {
                let preserves = self.preserves(&defined, &call);
                self.terms.add_operator(call, defined, preserves)
            }
        };
        Ok((Operator::Defined(id), operands))
    }

    fn preserves(&mut self, defined: &Defined, call: &Call) -> Preserves {
        let fixed = super::formats::fixed_data(defined, &call.arguments);
        let arguments = fixed.iter().flatten().cloned().collect();
        let key = Call { key: call.key, arguments };
        if let Some(&known) = self.evaluation.operators.preserved.get(&key) {
            return known;
        }
        let found = super::formats::preserves(self, defined, &fixed);
        self.evaluation.operators.preserved.insert(key, found);
        found
    }
}

//! The operators that run a `program`.

use std::cell::RefCell;

use super::builtins::Recipe;
use crate::engine::process::Term;
use crate::engine::{Builtin, Decider, Env, Model, Vocabulary};
use crate::language::data::{Kind, Value};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome};
use crate::systems::program::Execution;

impl Decider<'_> {
    /// `execute`, `procedure` or `machine`.
    pub(super) fn run_program(
        &mut self,
        builtin: Builtin,
        start: Term,
        arguments: &[Expr],
        env: &mut Env,
    ) -> Outcome<Term> {
        let system = self.system_at(start).map(|(system, _)| system);
        let Some((Model::Program(_, program), name)) =
            system.as_deref().map(|system| (&system.model, &system.name))
        else {
            return Err(self.mismatch("a `program`", &Value::Process(start), &arguments[0].span));
        };
        let place = &arguments[1].span;
        let (recipe, name) = match (builtin, &arguments[1].kind) {
            (Builtin::Procedure, ExprKind::Name(routine) | ExprKind::Quoted(routine)) => {
                (Recipe::Procedure(start, *routine), format!("procedure({name}, {routine})"))
            }
            (Builtin::Procedure, _) => {
                return Diagnostic::new("expected the name of a procedure").at(place).fail();
            }
            (Builtin::Execute, _) => {
                let maxint = self.evaluator().integer(&arguments[1], env)?;
                (Recipe::Execute(start, maxint), format!("execute({name}, {maxint})"))
            }
            _ => {
                let maxint = self.evaluator().integer(&arguments[1], env)?;
                let action = self.evaluator().eval(&arguments[2], env)?;
                let (Some(Kind::Action(bar)), []) = (action.kind(), action.items()) else {
                    return Err(self.mismatch(
                        "the name of an action",
                        &action,
                        &arguments[2].span,
                    ));
                };
                (Recipe::Machine(start, maxint, bar), format!("machine({name}, {maxint}, {bar})"))
            }
        };
        self.once(recipe.clone(), |decider| {
            let actions = &mut decider.actions;
            let label = |text: &str| actions.labels.intern(text);
            let execution = match recipe {
                Recipe::Procedure(_, routine) => {
                    Execution::procedure(program.clone(), routine.as_str(), label)
                }
                Recipe::Execute(_, maxint) => Execution::on_machine(program.clone(), maxint, label),
                Recipe::Machine(_, maxint, bar) => {
                    Execution::machine(program.clone(), maxint, |text| {
                        let statement = actions.labels.intern(text);
                        let offer =
                            Value::compound(Kind::Action(bar), vec![actions.value(statement)]);
                        offer.ok().and_then(|offer| actions.label(&offer)).unwrap_or(statement)
                    })
                }
                _ => unreachable!("the recipe is one of those above"),
            };
            let execution = execution.map_err(|message| Diagnostic::new(message).at(place))?;
            let model = Model::Program(Box::new(RefCell::new(execution)), program.clone());
            Ok(decider.add_system(name, model, false))
        })
    }
}

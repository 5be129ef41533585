//! The operators that run a `program`.

use std::cell::RefCell;

use super::builtins::Recipe;
use crate::engine::process::Term;
use crate::engine::{Builtin, Decider, Env, Model};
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
            return Err(self.evaluator().mismatch(
                "a `program`",
                &Value::Process(start),
                &arguments[0].span,
            ));
        };
        let (recipe, name) = match (builtin, &arguments[1].kind) {
            (Builtin::Procedure, ExprKind::Name(routine) | ExprKind::Quoted(routine)) => {
                (Recipe::Procedure(start, *routine), format!("procedure({name}, {routine})"))
            }
            (Builtin::Procedure, _) => {
                return Diagnostic::new("expected the name of a procedure")
                    .at(&arguments[1].span)
                    .fail();
            }
            (Builtin::Execute, _) => {
                let maxint = self.evaluator().integer(&arguments[1], env)?;
                (Recipe::Execute(start, maxint), format!("execute({name}, {maxint})"))
            }
            _ => {
                let (maxint, action) = (
                    self.evaluator().integer(&arguments[1], env)?,
                    self.evaluator().eval(&arguments[2], env)?,
                );
                let Some(Kind::Action(bar)) = action.kind().filter(|_| action.items().is_empty())
                else {
                    return Err(self.evaluator().mismatch(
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
            let execution = match recipe {
                Recipe::Procedure(_, routine) => {
                    Execution::procedure(program.clone(), routine.as_str(), |text| {
                        actions.labels.intern(text)
                    })
                }
                Recipe::Execute(_, maxint) => {
                    Execution::on_machine(program.clone(), maxint, |text| {
                        actions.labels.intern(text)
                    })
                }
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
            let execution =
                execution.map_err(|message| Diagnostic::new(message).at(&arguments[1].span))?;
            Ok(decider.add_system(
                name,
                Model::Program(Box::new(RefCell::new(execution)), program.clone()),
                false,
            ))
        })
    }
}

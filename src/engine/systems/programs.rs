//! `program` blocks, and the operators that run them.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Recipe;
use crate::engine::eval::builtins::Builtin;
use crate::engine::process::{Node, Operator, Term};
use crate::engine::{Engine, Env, Model};
use crate::language::data::{Kind, Value};
use crate::language::syntax::{Block, BlockBody, Diagnostic, Expr, ExprKind, Outcome, Span};
use crate::systems::program::{Execution, Program};

pub fn parse(text: &Span) -> Outcome<Arc<Program>> {
    Program::parse(text.text()).map(Arc::new).map_err(|error| {
        let start = text.range().start;
        let mut diagnostic = Diagnostic::new(error.message)
            .at(&Span::new(&text.source, start + error.span.start..start + error.span.end));
        diagnostic.helps.extend(error.help);
        diagnostic.into()
    })
}

pub fn refuse_bad_program(block: &Block) -> Outcome<()> {
    if let BlockBody::Program(text) = &block.body { parse(text).map(drop) } else { Ok(()) }
}

impl Engine {
    pub fn control_flow(&mut self, program: Arc<Program>) -> Model {
        let execution =
            Execution::control_flow(program.clone(), |text| self.actions.labels.intern(text));
        Model::Program(Box::new(RefCell::new(execution)), program)
    }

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
                let maxint = self.integer(&arguments[1], env)?;
                (Recipe::Execute(start, maxint), format!("execute({name}, {maxint})"))
            }
            _ => {
                let (maxint, action) =
                    (self.integer(&arguments[1], env)?, self.eval(&arguments[2], env)?);
                let Some(Kind::Action(bar)) = action.kind().filter(|_| action.items().is_empty())
                else {
                    return Err(self.mismatch(
                        "the name of an action",
                        &action,
                        &arguments[2].span,
                    ));
                };
                (Recipe::Machine(start, maxint, bar), format!("machine({name}, {maxint}, {bar})"))
            }
        };
        self.once(recipe.clone(), |engine| {
            let actions = &mut engine.actions;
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
            Ok(engine.add_system(
                name,
                Model::Program(Box::new(RefCell::new(execution)), program.clone()),
                false,
            ))
        })
    }

    /// Why the programs in a state cannot go on.
    pub fn obstacles(&mut self, state: Term) -> Outcome<Vec<String>> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![state], FxHashSet::default());
        while let Some(term) = pending.pop() {
            self.budget.tick()?;
            match self.terms.node(term) {
                // A term shares its parts, so it can have far more than it takes memory.
                Node::Binary(Operator::Merge(_), x, y) if seen.insert(term) => {
                    pending.extend([y, x])
                }
                Node::Unary(Operator::Relabel(_), x) | Node::Binary(Operator::Sequence, x, _) => {
                    pending.push(x)
                }
                Node::At(id, at) | Node::Inside(id, at)
                    if let Model::Program(execution, _) = &self.system(id).model =>
                {
                    found.extend(execution.borrow_mut().obstacles(at, &self.budget)?);
                }
                _ => {}
            }
        }
        Ok(found)
    }
}

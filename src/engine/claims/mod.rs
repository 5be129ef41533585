//! Verdicts. They never depend on whether evidence is wanted.

pub mod formulas;
pub mod nets;
mod properties;
mod relations;
pub mod search;
pub mod traces;
pub mod unbounded;

pub use relations::{Basis, Decisions, Judgement};

use crate::base::budget::{Budget, Limit, MEGABYTE};
use crate::engine::eval::builtins::Builtin;
use crate::engine::process::{Node, Term};
use crate::engine::{Engine, Env};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome};
use crate::systems::equivalence::Property;
use crate::systems::lts::Label;
use traces::Goal;

/// Differences that show within this many states are looked for before a network is reduced.
const SHALLOW: usize = 16_000;
const SHALLOW_MEMORY: usize = 32 * MEGABYTE;

/// An engine under other limits, which gets its own back when this is dropped, even by a panic.
struct Limited<'a> {
    engine: &'a mut Engine,
    max_states: usize,
    max_memory: usize,
}

impl Drop for Limited<'_> {
    fn drop(&mut self) {
        self.engine.budget.max_states = self.max_states;
        self.engine.budget.max_memory = self.max_memory;
    }
}

impl Engine {
    pub fn claim(&mut self, claim: &Expr, env: &mut Env) -> Outcome<bool> {
        self.on_whole_systems(|engine| match &claim.kind {
            ExprKind::Related { relation, operands, within } => {
                let states = engine.sides(operands, within.as_deref(), env)?;
                let verdict = engine.decide(*relation, states)?.verdict;
                Ok(verdict.map_err(|limit| engine.unless_endless(limit, &states))?)
            }
            ExprKind::Satisfies { .. } => engine.satisfies_claim(claim, env),
            _ => engine.truth(claim, env),
        })
    }

    pub fn sides(
        &mut self,
        operands: &[Expr; 2],
        within: Option<&Expr>,
        env: &mut Env,
    ) -> Outcome<[Term; 2]> {
        let states = [self.state_in(&operands[0], env)?, self.state_in(&operands[1], env)?];
        let Some(depth) = within.map(|depth| self.natural(depth, env)).transpose()? else {
            return Ok(states);
        };
        Ok(states.map(|state| self.terms.make(Node::Within(depth, state))))
    }

    /// The inner `Err` is the limit that leaves the claim open.
    pub fn verdict(&mut self, claim: &Expr, env: &mut Env) -> Outcome<Result<bool, Limit>> {
        match self.truth(claim, env) {
            Ok(truth) => Ok(Ok(truth)),
            Err(fault) => fault.limit().map(Err).ok_or(fault),
        }
    }

    /// Looks at the first states only. They are mostly cached, so this works even at the memory limit.
    pub fn shallowly<T>(&mut self, work: impl FnOnce(&mut Engine) -> T) -> T {
        let Budget { max_states, max_memory, .. } = self.budget;
        self.budget.max_states = max_states.min(SHALLOW);
        self.budget.max_memory =
            max_memory.max(self.budget.memory_in_use().saturating_add(SHALLOW_MEMORY));
        let limited = Limited { engine: self, max_states, max_memory };
        work(limited.engine)
    }

    pub fn property(
        &mut self,
        builtin: Builtin,
        arguments: &[Expr],
        env: &mut Env,
    ) -> Outcome<bool> {
        let state = self.state_in(&arguments[0], env)?;
        match builtin {
            Builtin::Regular | Builtin::Has(Property::Finite) if self.pump(state)?.is_some() => {
                Ok(false)
            }
            Builtin::Regular if self.endless(state)?.is_some() => Ok(false),
            Builtin::Regular => self.whole(state).map(|_| true),
            Builtin::Has(property) => self.has(property, state),
            _ => {
                let trace = self.visible_trace(&arguments[1], env)?;
                Ok(self.pursue(state, &trace, goal_of(builtin))?.found.is_some())
            }
        }
    }

    pub fn visible_trace(&mut self, expr: &Expr, env: &mut Env) -> Outcome<Vec<Label>> {
        let trace = self.trace(expr, env)?;
        if trace.contains(&Label::TAU) {
            return Diagnostic::new("a trace leaves `tau` out")
                .at(&expr.span)
                .help("to ask for a silent step, use a formula: `p |= <tau . a>true`")
                .fail();
        }
        Ok(trace)
    }
}

pub fn goal_of(builtin: Builtin) -> Goal {
    if builtin == Builtin::Accepts { Goal::FinalState } else { Goal::AnyState }
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    use super::*;

    #[test]
    fn the_limits_come_back_after_a_panic() {
        let mut engine = Engine::default();
        engine.budget.max_memory = MEGABYTE;
        let limits = |engine: &Engine| [engine.budget.max_states, engine.budget.max_memory];
        let before = limits(&engine);
        let mut inside = before;
        let _ = catch_unwind(AssertUnwindSafe(|| {
            engine.shallowly(|engine| {
                inside = limits(engine);
                resume_unwind(Box::new(()))
            })
        }));
        assert!(inside[0] < before[0] && inside[1] > before[1]);
        assert_eq!(limits(&engine), before);
    }
}

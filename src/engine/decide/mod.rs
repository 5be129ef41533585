//! Verdicts. They never depend on whether evidence is wanted.

mod builtins;
pub mod formulas;
pub mod nets;
mod programs;
mod properties;
mod relations;
pub mod search;
pub mod traces;

use rustc_hash::FxHashMap;

pub use relations::{Basis, Judgement};

use crate::base::budget::Limit;
use crate::engine::eval::builtins::Builtin;
use crate::engine::process::{Node, Term};
use crate::engine::{Decider, Env};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome};
use crate::systems::equivalence::{Property, Relation};
use crate::systems::lts::{Goal, Label};

#[derive(Clone, Default)]
pub struct Cache {
    /// By relation, states and state limit.
    relations: FxHashMap<(Relation, [Term; 2], usize), relations::Decision>,
    built: FxHashMap<builtins::Recipe, Term>,
    /// Questions about whole systems, one inside the other.
    open_questions: usize,
    /// The formulas that this statement has asked about.
    answered: Vec<formulas::Answered>,
}

impl Cache {
    pub fn begin_statement(&mut self) {
        self.open_questions = 0;
        self.answered.clear();
    }

    pub fn forget_relations(&mut self) {
        self.relations = Default::default();
    }
}

impl Decider<'_> {
    fn claim(&mut self, claim: &Expr, env: &mut Env) -> Outcome<bool> {
        match &claim.kind {
            ExprKind::Related { relation, operands, within } => {
                let states = self.sides(operands, within.as_deref(), env)?;
                let verdict = self.decide(*relation, states)?.verdict;
                Ok(verdict.map_err(|limit| self.explorer().unless_endless(limit, &states))?)
            }
            ExprKind::Satisfies { .. } => self.satisfies_claim(claim, env),
            _ => self.evaluator().truth(claim, env),
        }
    }

    pub fn sides(
        &mut self,
        operands: &[Expr; 2],
        within: Option<&Expr>,
        env: &mut Env,
    ) -> Outcome<[Term; 2]> {
        let states = [
            self.semantics().state_in(&operands[0], env)?,
            self.semantics().state_in(&operands[1], env)?,
        ];
        let Some(depth) = within.map(|depth| self.evaluator().natural(depth, env)).transpose()?
        else {
            return Ok(states);
        };
        Ok(states.map(|state| self.terms.make(Node::Within(depth, state))))
    }

    /// The inner `Err` is the limit that leaves the claim open.
    pub fn verdict(&mut self, claim: &Expr, env: &mut Env) -> Outcome<Result<bool, Limit>> {
        match self.evaluator().truth(claim, env) {
            Ok(truth) => Ok(Ok(truth)),
            Err(fault) => fault.limit().map(Err).ok_or(fault),
        }
    }

    pub fn property(
        &mut self,
        builtin: Builtin,
        arguments: &[Expr],
        env: &mut Env,
    ) -> Outcome<bool> {
        let state = self.semantics().state_in(&arguments[0], env)?;
        match builtin {
            Builtin::Regular | Builtin::Has(Property::Finite)
                if self.semantics().pump(state)?.is_some() =>
            {
                Ok(false)
            }
            Builtin::Regular if self.explorer().endless(state)?.is_some() => Ok(false),
            Builtin::Regular => self.explorer().whole(state).map(|_| true),
            Builtin::Has(property) => self.has(property, state),
            _ => {
                let trace = self.visible_trace(&arguments[1], env)?;
                self.has_trace(state, &trace, goal_of(builtin))
            }
        }
    }

    pub fn visible_trace(&mut self, expr: &Expr, env: &mut Env) -> Outcome<Vec<Label>> {
        let trace = self.evaluator().trace(expr, env)?;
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

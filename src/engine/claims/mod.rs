//! Verdicts. They never depend on whether evidence is wanted.

pub mod formulas;
pub mod nets;
pub mod traces;
pub mod unbounded;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Limit, MEGABYTE};
use crate::engine::eval::builtins::Builtin;
use crate::engine::explore::Search;
use crate::engine::{Engine, Env};
use crate::equivalence::{self, Property, Relation};
use crate::lts::Label;
use crate::process::{Node, Term};
use crate::syntax::{Diagnostic, Expr, ExprKind, Outcome};
use traces::Goal;

/// Differences that show within this many states are looked for before a network is reduced.
const SHALLOW: usize = 16_000;
/// From this bound on, `within` first tries to do without an unfolding.
const DEEP: u32 = 100;
const SHALLOW_MEMORY: usize = 32 * MEGABYTE;

/// By relation, states and state limit.
pub type Decisions = FxHashMap<(Relation, [Term; 2], usize), Decision>;

#[derive(Clone, Copy)]
pub struct Decision {
    pub verdict: Result<bool, Limit>,
    /// What was compared in the end: the states themselves, or reduced networks.
    pub compared: [Term; 2],
    /// How far these were explored.
    pub cap: usize,
}

impl Engine {
    pub fn claim(&mut self, claim: &Expr, env: &mut Env) -> Outcome<bool> {
        self.on_whole_systems(|engine| match &claim.kind {
            ExprKind::Related { relation, operands, within } => {
                let states = engine.sides(operands, within.as_deref(), env)?;
                Ok(engine.decide(*relation, states)?.verdict?)
            }
            ExprKind::Satisfies { process, formula, actions } => {
                engine.formula_claim(process, formula, actions, env)
            }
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

    pub fn decide(&mut self, relation: Relation, states: [Term; 2]) -> Outcome<Decision> {
        let key = (relation, states, self.budget.max_states);
        if let Some(&decision) = self.cache.decisions.get(&key) {
            return Ok(decision);
        }
        let attempt = |engine: &mut Engine, [left, right]: &[crate::engine::Space; 2]| {
            if left.root == right.root {
                return Ok(Some(true));
            }
            Ok(equivalence::decide(relation, &left.lts, &right.lts, &engine.budget)?)
        };
        let (mut compared, mut search) =
            (states, self.deepen_between(0, SHALLOW, states, attempt)?);
        if matches!(search.answer, Err(Limit::States(_))) && search.cap < self.budget.max_states {
            if matches!(self.terms.node(states[0]), Node::Within(DEEP.., _))
                && self.are_related_when_cut(relation, states)
            {
                search.answer = Ok(true);
            } else {
                compared = [
                    self.reduced_if_large(states[0], relation)?,
                    self.reduced_if_large(states[1], relation)?,
                ];
                search = self.deepen_between(SHALLOW, usize::MAX, compared, attempt)?;
            }
        }
        let decision = Decision { verdict: search.answer, compared, cap: search.cap };
        if matches!(decision.verdict, Ok(_) | Err(Limit::States(_) | Limit::Fixed { .. })) {
            self.cache.decisions.insert(key, decision);
        }
        Ok(decision)
    }

    /// A short way to "true" for `within`, where an unfolding would hold each state once for every depth.
    /// Blocking the later actions preserves every relation but isomorphism.
    pub fn are_related_when_cut(&mut self, relation: Relation, states: [Term; 2]) -> bool {
        let [Node::Within(depth, left), Node::Within(_, right)] =
            states.map(|state| self.terms.node(state))
        else {
            return false;
        };
        if relation == Relation::Iso {
            return false;
        }
        let search = self.deepen([left, right], |engine, spaces| {
            let [Some(left), Some(right)] =
                spaces.each_ref().map(|space| equivalence::cut(&space.lts, depth))
            else {
                return Ok(None);
            };
            Ok(equivalence::decide(relation, &left, &right, &engine.budget)?)
        });
        // A fault may lie beyond the bound, where it does not count; the unfolding will tell.
        search.is_ok_and(|search| search.answer == Ok(true))
    }

    /// Looks at the first states only. They are mostly cached, so this works even at the memory limit.
    pub fn shallowly<T>(&mut self, work: impl FnOnce(&mut Engine) -> T) -> T {
        let Budget { max_states, max_memory, .. } = self.budget;
        self.budget.max_states = max_states.min(SHALLOW);
        self.budget.max_memory =
            max_memory.max(self.budget.memory_in_use().saturating_add(SHALLOW_MEMORY));
        let outcome = work(self);
        (self.budget.max_states, self.budget.max_memory) = (max_states, max_memory);
        outcome
    }

    pub fn search_flaw(&mut self, property: Property, state: Term) -> Outcome<Search<bool>> {
        self.deepen([state], |engine, [space]| Ok(property.holds(&space.lts, &engine.budget)?))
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
            Builtin::Regular => self.whole(state).map(|_| true),
            Builtin::Has(property) => Ok(self.search_flaw(property, state)?.answer?),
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

//! Calls of functions, and the equation that fits a call.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::Limit;
use crate::engine::print;
use crate::engine::process::Call;
use crate::engine::{Env, Evaluator};
use crate::language::data::Value;
use crate::language::store::{Clauses, Definition, Key};
use crate::language::syntax::{Clause, Diagnostic, Fault, Outcome};

pub const MAX_CALL_DEPTH: usize = 100_000;
pub const TOO_DEEP: Limit = Limit::Fixed { max: MAX_CALL_DEPTH, unit: "nested function calls" };
const MAX_REMEMBERED_RESULTS: usize = 500_000;

#[derive(Clone, Default)]
pub struct Calls {
    /// The calls that are being evaluated here, and not by compiled code.
    pub open: FxHashSet<Call>,
    /// The calls that failed while compiled code runs. Their callers are evaluated again.
    pub failed: FxHashMap<Call, Fault>,
}

impl Evaluator<'_> {
    pub(super) fn call_function(&mut self, call: Call) -> Outcome<Value> {
        if call.arguments.is_empty() || !self.may_compile() {
            return self.evaluate_call(call);
        }
        self.known_outcome(&call).unwrap_or_else(|| self.compiled_call(&call))
    }

    fn known_outcome(&self, call: &Call) -> Option<Outcome<Value>> {
        let result = self.evaluation.results.get(call).cloned().map(Ok);
        result.or_else(|| self.evaluation.calls.failed.get(call).cloned().map(Err))
    }

    /// From the syntax tree of the equation that fits.
    pub fn evaluate_call(&mut self, call: Call) -> Outcome<Value> {
        if let Some(outcome) = self.known_outcome(&call) {
            return outcome;
        }
        self.budget.tick()?;
        let (clause, mut env) = self.matching_clause(&call)?;
        if self.call_depth() >= MAX_CALL_DEPTH {
            return Err(TOO_DEEP.into());
        }
        let open = &mut self.evaluation.calls.open;
        if !open.insert(Call { key: call.key, arguments: call.arguments.clone() }) {
            return Err(self.circular_call(&call));
        }
        let outcome = self.eval(&clause.body, &mut env);
        self.evaluation.calls.open.remove(&call);
        match &outcome {
            Ok(result) => {
                if self.evaluation.results.len() >= MAX_REMEMBERED_RESULTS {
                    self.evaluation.results.clear();
                }
                self.evaluation.results.insert(call, result.clone());
            }
            Err(fault) if self.evaluation.compiled.is_running() => {
                self.evaluation.calls.failed.insert(call, fault.clone());
            }
            Err(_) => {}
        }
        outcome
    }

    pub fn call_depth(&self) -> usize {
        self.evaluation.calls.open.len() + self.evaluation.compiled.call_depth()
    }

    pub fn circular_call(&mut self, call: &Call) -> Fault {
        Diagnostic::new(format!("`{}` is defined in terms of itself", print::call(self, call)))
            .note("a `let` is an equation, not an assignment")
            .into()
    }

    /// The first equation that fits a call, with its variables bound.
    pub fn matching_clause(&mut self, call: &Call) -> Outcome<(Rc<Clause>, Env)> {
        let Key { scope, name } = call.key;
        let clauses: Rc<Clauses> = match self.store.get(scope, name) {
            Some((_, Definition::Function(clauses) | Definition::Process(clauses))) => {
                clauses.clone()
            }
            _ => return Diagnostic::new(format!("`{name}` has no equations")).fail(),
        };
        let mut env = Env::default();
        for clause in clauses.candidates(&call.arguments) {
            env.bindings.clear();
            if self.matching(scope, &mut env.bindings, |matcher| {
                matcher.all(&clause.patterns, &call.arguments)
            }) {
                return Ok((clause.clone(), env));
            }
        }
        let heads =
            clauses.iter().take(8).map(|it| format!("`{}`", it.head.with_patterns(&it.patterns)));
        let more = if clauses.iter().nth(8).is_some() { ", …" } else { "" };
        let mut error =
            Diagnostic::new(format!("no equation for `{}`", print::call(self, call))).note(
                format!("there are equations for {}{more}", heads.collect::<Vec<_>>().join(", ")),
            );
        let has_more = clauses.iter().all(|it| it.patterns.len() > call.arguments.len());
        if has_more && matches!(call.arguments[..], [] | [Value::Bool(_)]) {
            error = error.help(format!(
                "inside an equation, write `{name}()` to keep all parameters, or `{name}(x = …)` with a single `=` to change only x"
            ));
        }
        error.fail()
    }
}

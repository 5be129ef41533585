//! From a term to the state that it is: each name that could act now is replaced by its right-hand side.

use rustc_hash::FxHashMap;

use crate::base::budget::{Limit, deeper};
use crate::base::markup::grouped;
use crate::engine::print;
use crate::engine::process::{CallId, Node, Operator, Term};
use crate::engine::rules::Rules;
use crate::engine::{Env, Semantics};
use crate::language::store::{Definition, FxIndexMap};
use crate::language::syntax::{Diagnostic, Expr, Fault, Outcome};

const MAX_UNFOLDINGS: usize = 100_000;

#[derive(Clone, Default)]
pub struct Unfoldings {
    /// The calls of processes that are being unfolded, outermost first.
    open: FxIndexMap<Term, Stage>,
    /// The terms whose faults wait until they are reached.
    failed: FxHashMap<Term, Fault>,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Evaluating,
    Normalizing,
}

impl Semantics<'_> {
    #[inline]
    pub fn normal(&mut self, term: Term) -> Outcome<Term> {
        if self.terms.is_normal(term) {
            return Ok(term);
        }
        if let Some(state) = self.transitions.normal_forms.get(term) {
            return Ok(state);
        }
        if let Some(fault) = self.transitions.unfoldings.failed.get(&term) {
            return Err(fault.clone());
        }
        let state = deeper(|| self.normalize(term))?;
        self.transitions.normal_forms.insert(term, state);
        Ok(state)
    }

    fn normalize(&mut self, term: Term) -> Outcome<Term> {
        self.budget.tick()?;
        if let Some(state) = self.terms.operand_behind(term) {
            return self.operand(state);
        }
        let node = self.terms.node(term);
        let Some((operator, mut operands)) = self.terms.application(term) else {
            return match node {
                Node::Call(call) => self.unfold_fully(term, call),
                Node::Within(depth, x) => {
                    let x = self.normal(x)?;
                    Ok(self.terms.make(Node::Within(depth, x)))
                }
                _ => Ok(self.terms.make(node)),
            };
        };
        let begins_with_call =
            operands.first().is_some_and(|&it| matches!(self.terms.node(it), Node::Call(_)));
        for (index, operand) in operands.iter_mut().enumerate() {
            if Rules::of(operator).acts(index) {
                *operand = self.operand(*operand)?;
            }
        }
        let state = self.terms.compose(operator, &operands);
        // The sequence that the call unfolds to has become one with what follows it.
        if operator == Operator::Sequence
            && begins_with_call
            && self.terms.node(operands[0]).operator() == Some(operator)
        {
            self.names.add_origin(state, term);
        }
        Ok(state)
    }

    /// The state of a term that is no state as it stands, if it has been worked out.
    #[inline]
    pub fn known_state(&self, term: Term) -> Option<Term> {
        self.transitions.normal_forms.get(term)
    }

    pub fn note_unfolding(&mut self, call: Term, state: Term) {
        self.transitions.normal_forms.insert(call, state);
        self.names.add_origin(state, call);
    }

    /// The state that a term is under an operator.
    pub fn operand(&mut self, term: Term) -> Outcome<Term> {
        let state = self.normal(term)?;
        match self.terms.node(state) {
            Node::At(system, at) => self.composable(system, at),
            Node::Done => {
                Diagnostic::new("a process that has terminated cannot be an operand").fail()
            }
            _ => Ok(state),
        }
    }

    /// What comes after a step. A fault in it waits until that state is reached, as it may never be.
    pub fn successor(&mut self, term: Term) -> Outcome<Term> {
        match self.operand(term) {
            Err(fault) if matches!(fault.limit(), None | Some(Limit::Fixed { .. })) => {
                let is_state =
                    self.terms.is_normal(term) || self.transitions.normal_forms.get(term).is_some();
                let waiting = if is_state { self.terms.pending_operand(term) } else { term };
                self.transitions.has_put_off_fault = true;
                self.transitions.unfoldings.failed.insert(waiting, fault);
                Ok(waiting)
            }
            other => other,
        }
    }

    fn unfold_fully(&mut self, term: Term, call: CallId) -> Outcome<Term> {
        if let Some(start) = self.transitions.unfoldings.open.get_index_of(&term) {
            return Err(self.cycle_error(start));
        }
        if self.transitions.unfoldings.open.len() >= MAX_UNFOLDINGS {
            return Err(self.endless_error(term, call));
        }
        self.transitions.unfoldings.open.insert(term, Stage::Evaluating);
        self.focus.is_in_call = true;
        let state = self.unfold(term, call).and_then(|body| {
            self.transitions.unfoldings.open.insert(term, Stage::Normalizing);
            self.normal(body)
        });
        self.transitions.unfoldings.open.pop();
        self.focus.is_in_call = !self.transitions.unfoldings.open.is_empty();
        let state = state?;
        self.names.add_origin(state, term);
        Ok(state)
    }

    /// The right-hand side of the call `term`.
    pub fn unfold(&mut self, term: Term, call: CallId) -> Outcome<Term> {
        self.warn_of_recursion(term, self.terms.key_of(call));
        if let Some(body) = self.evaluator().compiled_body(call)? {
            return Ok(body);
        }
        let call = self.terms.call(call);
        let body = match self.store.get(call.key.scope, call.key.name) {
            Some((_, Definition::Block(block))) => self.instantiate(&block.clone(), term, &call),
            _ => self
                .evaluator()
                .matching_clause(&call)
                .and_then(|(clause, mut env)| self.evaluator().process(&clause.body, &mut env)),
        };
        body.map_err(|fault| match self.terms.site_of(term) {
            Some(site) => fault.or_at(site),
            None => fault,
        })
    }

    fn at_call(&self, error: Diagnostic, call: Term) -> Diagnostic {
        match self.terms.site_of(call) {
            Some(site) => error.at(site),
            None => error,
        }
    }

    fn cycle_error(&mut self, start: usize) -> Fault {
        let cycle: Vec<(Term, Stage)> = self.transitions.unfoldings.open[start..]
            .iter()
            .map(|(&term, &stage)| (term, stage))
            .collect();
        let shown = cycle.iter().take(12).map(|&(term, _)| print::exact(self, term, 60));
        let mut names: Vec<String> = shown.collect();
        names.extend((cycle.len() > 12).then(|| "…".to_string()));
        let (first, path) = (&names[0], names.join(" → "));
        let error = if cycle.iter().any(|&(_, stage)| stage == Stage::Evaluating) {
            Diagnostic::new(format!("`{first}` needs the whole of itself: {path} → {first}"))
                .note("recursion cannot pass through a claim or an operator on whole systems, such as `minimize`")
        } else {
            Diagnostic::new(format!("unguarded recursion: {path} → {first}"))
                .note(format!(
                    "`{first}` comes back to itself without a step, so the equations do not say what it can do"
                ))
                .help(format!("put an action before the call, as in `a . {first}`"))
        };
        self.at_call(error, cycle[0].0).into()
    }

    fn endless_error(&mut self, term: Term, call: CallId) -> Fault {
        let name = self.terms.key_of(call).name;
        let first: Vec<Term> = self.transitions.unfoldings.open.keys().take(3).copied().collect();
        let path: Vec<String> =
            first.into_iter().map(|term| print::exact(self, term, 40)).collect();
        let error = Diagnostic::new(format!(
            "`{name}` keeps unfolding without a step: {} → …",
            path.join(" → ")
        ))
        .note(format!("the limit is {} calls in a row", grouped(MAX_UNFOLDINGS)))
        .help("put an action before the call, or add a case that ends the recursion");
        self.at_call(error, term).into()
    }

    /// A process outside any binder, as the state that it starts in.
    pub fn state(&mut self, expr: &Expr) -> Outcome<Term> {
        self.state_in(expr, &mut Env::default())
    }

    pub fn state_in(&mut self, expr: &Expr, env: &mut Env) -> Outcome<Term> {
        let term = self.evaluator().process(expr, env)?;
        let state = self.normal(term).map_err(|fault| fault.or_at(&expr.span))?;
        // With a variable in it, the text would not say which process is meant.
        if env.bindings.is_empty() {
            self.focus.asked.insert(state, expr.span.clone());
        }
        Ok(state)
    }
}

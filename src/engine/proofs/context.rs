//! The bridge between the terms that axioms rewrite and the terms that run.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::samples::samples;
use crate::base::budget::{Budget, Limit, deeper};
use crate::engine::algebra::guards::Guardedness;
use crate::engine::algebra::recursion::{FirstStep, Theorem};
use crate::engine::algebra::{MAX_SIZE, OPERAND, Op, OwnDefinitions, Shown, Signature, Term};
use crate::engine::print;
use crate::engine::process::{self, DONE, DefinedId, Gamma, Node, Operator, RelabelId, Step};
use crate::engine::rules::places::is_process_variable;
use crate::engine::rules::{DefinedTerms, Instance, Rule, Wanted};
use crate::engine::{Engine, Env, Meaning};
use crate::language::store::Key;
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Name, Outcome, Span};
use crate::systems::equivalence::Relation;
use crate::systems::lts::Label;

/// Of one call with its arguments.
const MAX_CALL_BYTES: usize = 100_000;

/// Lasts for one statement. The terms that it reads stay valid until the engine forgets.
pub struct ProofContext<'a> {
    engine: &'a mut Engine,
    texts: FxHashMap<Op, String>,
    /// The operators of the terms at hand, for their sets, renamings and rules.
    operators: BTreeSet<Operator>,
    /// What [`Signature::holds`] decides.
    pub(super) relation: Relation,
    /// Off while only the verdict on a proof matters, and not why a step fails.
    may_run: bool,
    bodies: FxHashMap<u32, Option<Term>>,
    guarded: FxHashSet<Key>,
}

/// For a variable in a part of a term that has to be evaluated.
fn with_advice_on_variables(error: Diagnostic) -> Diagnostic {
    let is_variable = |(place, _): &(Span, _)| is_process_variable(Name::new(place.text()));
    if !error.missing_name || !error.places.first().is_some_and(is_variable) {
        return error;
    }
    error.only_help(
        "a variable for a process can stand under operators, but not under `sum`, `par`, a name or a function",
    )
}

pub fn is_unlike_operand(engine: &Engine, state: process::Term) -> bool {
    let Node::At(system, at) = engine.terms.node(state) else { return false };
    engine.system(system).is_final(at) || engine.system(system).final_state_with_edges().is_some()
}

impl<'a> ProofContext<'a> {
    pub fn new(engine: &'a mut Engine) -> ProofContext<'a> {
        ProofContext::under(engine, Relation::Rooted)
    }

    pub(super) fn under(engine: &'a mut Engine, relation: Relation) -> ProofContext<'a> {
        ProofContext {
            engine,
            texts: FxHashMap::default(),
            operators: BTreeSet::new(),
            relation,
            may_run: true,
            bodies: FxHashMap::default(),
            guarded: FxHashSet::default(),
        }
    }

    pub fn engine(&mut self) -> &mut Engine {
        self.engine
    }

    /// Changes with any definition that the engine has looked at.
    pub(super) fn generation(&self) -> usize {
        self.engine.generation()
    }

    pub(super) fn without_running<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.may_run = false;
        let outcome = work(self);
        self.may_run = true;
        outcome
    }

    pub fn notation(&mut self, op: Op) -> String {
        let engine = &mut *self.engine;
        let text = self.texts.entry(op).or_insert_with(|| match op {
            Op::Action(label) => print::action(engine, label),
            Op::Call(call) => {
                let text = print::exact(engine, process::Term(call), MAX_CALL_BYTES);
                let operator = engine.terms.node(process::Term(call)).operator();
                if operator.is_some_and(Operator::is_infix) { format!("({text})") } else { text }
            }
            Op::Of(Operator::Relabel(id)) => print::whole_relabelling(engine, id),
            Op::Of(Operator::Defined(id)) => print::defined(engine, id, OPERAND, usize::MAX),
            _ => String::new(),
        });
        text.clone()
    }

    pub fn name(&mut self, call: u32) -> String {
        self.notation(Op::Call(call))
    }

    pub fn shown(&mut self, term: &Term) -> Shown {
        term.show(&mut |op| self.notation(op))
    }

    pub fn text(&mut self, term: &Term) -> String {
        self.shown(term).text
    }

    /// Gives a name to a call of a specification that a proof introduces.
    pub fn set_name(&mut self, call: u32, name: String) {
        self.texts.insert(Op::Call(call), name);
    }

    pub(super) fn note_sets_of(&mut self, term: &Term) {
        self.operators.extend(term.descendants().filter_map(|part| part.op().operator()));
    }

    /// The axioms speak of operands. A system that can terminate at once, or go on after it has
    /// terminated, is another process on its own, so it cannot be a whole side of an equation.
    pub fn refuse_if_unlike_operands(&mut self, sides: [&Term; 2]) -> Outcome<()> {
        let mut states = [None; 2];
        for (state, side) in states.iter_mut().zip(sides) {
            let Op::Call(call) = side.op() else { continue };
            *state = match self.engine.semantics().normal(process::Term(call)) {
                // Such as unguarded recursion, which the axioms do not mind.
                Err(fault) if matches!(fault.limit(), None | Some(Limit::Fixed { .. })) => None,
                state => Some(state?),
            };
        }
        let is_unlike =
            |state: &Option<_>| state.is_some_and(|it| is_unlike_operand(self.engine, it));
        let Some(side) = states.iter().position(is_unlike).filter(|_| states[0] != states[1])
        else {
            return Ok(());
        };
        Diagnostic::new(format!("the axioms do not hold of `{}`", self.text(sides[side])))
            .note("it can terminate at once, or go on after that; under an operator it is another process")
            .help("compare it by its transitions, with `check p ~_rb q`")
            .fail()
    }

    pub fn read(&mut self, expr: &Expr) -> Outcome<Term> {
        self.read_in(expr, &mut Env::default())
    }

    pub fn read_in(&mut self, expr: &Expr, env: &mut Env) -> Outcome<Term> {
        Term::read(expr, &mut |operand| self.operand(operand, env))
            .map_err(|fault| fault.or_at(&expr.span))
    }

    fn operand(&mut self, expr: &Expr, env: &mut Env) -> Outcome<Term> {
        if let Some((name, arguments)) = expr.head().filter(|(name, _)| env.get(*name).is_none()) {
            match (self.engine.evaluator().meaning_at(&expr.span, name)?, arguments) {
                (Meaning::Unknown, []) if is_process_variable(name) => {
                    return Ok(Term::leaf(Op::Variable(name)));
                }
                (Meaning::Builtin(builtin), [set, body])
                    if let Some(word) = builtin.relabelling() =>
                {
                    let id = self.engine.evaluator().relabel_id(word, set, env)?;
                    return Ok(Term::new(
                        self.op(Operator::Relabel(id)),
                        [self.read_in(body, env)?],
                    ));
                }
                (Meaning::Operator(key), _) => {
                    let (operator, operands) = self
                        .engine
                        .evaluator()
                        .operator_and_operands(key, arguments, env)
                        .map_err(|fault| fault.or_at(&expr.span))?;
                    let parts = operands
                        .into_iter()
                        .map(|operand| self.read_in(operand, env))
                        .collect::<Outcome<Vec<_>>>()?;
                    return Ok(Term::new(self.op(operator), parts));
                }
                _ => {}
            }
        } else if let ExprKind::If(parts) = &expr.kind
            && expr.descendants().filter_map(Expr::as_name).any(|name| {
                is_process_variable(name)
                    && env.get(name).is_none()
                    && self.engine.store().get(None, name).is_none()
            })
        {
            let holds = self.engine.evaluator().truth(&parts[0], env)?;
            return self.read_in(&parts[if holds { 1 } else { 2 }], env);
        }
        let term = self.engine.evaluator().process(expr, env);
        let term = term.map_err(|fault| fault.map_error(with_advice_on_variables))?;
        self.written(term)
    }

    fn op(&mut self, operator: Operator) -> Op {
        self.operators.insert(operator);
        Op::Of(operator)
    }

    fn written(&mut self, term: process::Term) -> Outcome<Term> {
        self.engine.budget.tick()?;
        let (op, parts) = match self.engine.terms.node(term) {
            Node::Delta => (Op::Delta, Vec::new()),
            Node::Act(label) => (Op::Action(label), Vec::new()),
            Node::Binary(operator @ (Operator::Choice | Operator::Sequence), ..) => (
                Op::Of(operator),
                self.engine.terms.nested_operands(term).take(MAX_SIZE + 1).collect(),
            ),
            _ if let Some((operator, operands)) = self.engine.terms.application(term)
                && (operator.has_laws() || operator.defined_id().is_some()) =>
            {
                (self.op(operator), operands.to_vec())
            }
            Node::Done => {
                return Diagnostic::new("a process that has terminated is no term of the algebra")
                    .fail();
            }
            // With an operator that has no laws, the whole term is one name.
            _ => (Op::Call(self.atom(term).0), Vec::new()),
        };
        let parts = parts
            .into_iter()
            .map(|part| deeper(|| self.written(part)))
            .collect::<Outcome<Vec<Term>>>()?;
        Ok(Term::new(op, parts).within_limits()?)
    }

    /// One term for a state of a system, however it is reached or named.
    fn atom(&mut self, term: process::Term) -> process::Term {
        match self.engine.terms.node(term) {
            Node::Inside(system, state) => self.engine.terms.make(Node::At(system, state)),
            // A fault in the block is reported if its steps are needed.
            _ if self.is_block(term) => self.engine.semantics().normal(term).unwrap_or(term),
            _ => term,
        }
    }

    fn is_block(&self, term: process::Term) -> bool {
        matches!(self.engine.terms.node(term), Node::Call(call) if self.engine.is_block(self.engine.terms.key_of(call)))
    }

    /// The state that a closed term starts in.
    pub fn state(&mut self, term: &Term) -> Outcome<process::Term> {
        let term = self.running(term)?;
        self.engine.semantics().normal(term)
    }

    fn running(&mut self, term: &Term) -> Outcome<process::Term> {
        let parts =
            term.parts().iter().map(|part| self.running(part)).collect::<Outcome<Vec<_>>>()?;
        let node = match term.op() {
            Op::Variable(_) | Op::Slot(_) => {
                return Diagnostic::new("a term with variables cannot run").fail();
            }
            Op::Call(call) => return Ok(process::Term(call)),
            Op::ALT => {
                return Ok(parts
                    .into_iter()
                    .reduce(|x, y| self.engine.terms.make(Node::Binary(Operator::Choice, x, y)))
                    .unwrap_or(process::DELTA));
            }
            Op::SEQ => return Ok(self.engine.terms.sequence_of(parts)),
            Op::Action(label) => Node::Act(label),
            Op::Delta => Node::Delta,
            Op::Of(operator) => {
                self.engine.refuse_unknown_gamma(operator.gamma())?;
                return Ok(self.engine.terms.apply(operator, &parts));
            }
        };
        Ok(self.engine.terms.make(node))
    }
}

impl Signature for ProofContext<'_> {
    fn communicate(&mut self, gamma: Gamma, left: Label, right: Label) -> Outcome<Option<Label>> {
        self.engine.refuse_unknown_gamma(gamma)?;
        let found = self.engine.semantics().communications(gamma, &[left], &[right])?;
        Ok(found.first().map(|found| found.2))
    }

    fn covers(&mut self, set: RelabelId, action: Label) -> bool {
        self.engine.covers(set, action)
    }

    fn renamed(&mut self, renaming: RelabelId, action: Label) -> Label {
        self.engine.renamed(renaming, action)
    }

    fn unfold(&mut self, call: u32) -> Outcome<Option<Term>> {
        if let Some(body) = self.bodies.get(&call) {
            return Ok(body.clone());
        }
        let term = process::Term(call);
        let body = match self.engine.terms.node(term) {
            Node::Call(call) if !self.is_block(term) => {
                let body = self.engine.semantics().unfold(term, call)?;
                Some(self.written(body)?)
            }
            _ => None,
        };
        Ok(self.bodies.entry(call).or_insert(body).clone())
    }

    fn given_steps(&mut self, call: u32) -> Outcome<Option<Vec<FirstStep>>> {
        let state = self.engine.semantics().normal(process::Term(call))?;
        let Node::At(system, at) = self.engine.terms.node(state) else {
            let mut steps = Vec::new();
            for Step { label, target } in self.engine.semantics().steps(state)? {
                let rest = if target == DONE { None } else { Some(self.written(target)?) };
                steps.push(FirstStep { action: label, rest });
            }
            return Ok(Some(steps));
        };
        let edges = self.engine.semantics().composed_edges(system, at)?.into_iter();
        let mut leaf = |at| Term::leaf(Op::Call(self.engine.terms.make(Node::At(system, at)).0));
        Ok(Some(edges.map(|(action, at)| FirstStep { action, rest: at.map(&mut leaf) }).collect()))
    }

    fn guardedness(&mut self, calls: &[u32]) -> Outcome<Guardedness> {
        let calls = Vec::from_iter(calls.iter().map(|&call| process::Term(call)));
        self.engine.semantics().guardedness(&calls, &mut self.guarded)
    }

    fn is_endless(&mut self, term: &Term) -> Outcome<bool> {
        if term.descendants().any(|part| matches!(part.op(), Op::Variable(_))) {
            return Ok(false);
        }
        let state = self.state(term)?;
        Ok(self.engine.explorer().endless(state)?.is_some())
    }

    fn holds(&mut self, left: &Term, right: &Term) -> Outcome<bool> {
        if !self.may_run {
            return Err(Limit::States(0).into());
        }
        let states = [self.state(left)?, self.state(right)?];
        Ok(self.engine.decider().decide(self.relation, states)?.verdict?)
    }

    fn sample_actions(&mut self, count: usize) -> Outcome<[Vec<Label>; 2]> {
        Ok(samples(self.engine, &self.operators, count))
    }

    fn own(&mut self) -> &mut dyn OwnDefinitions {
        self
    }

    fn budget(&self) -> &Budget {
        &self.engine.budget
    }
}

impl OwnDefinitions for ProofContext<'_> {
    fn instances(
        &mut self,
        id: DefinedId,
        rule: &Rule,
        actions: &[Label],
    ) -> Outcome<Rc<[Instance]>> {
        self.engine.semantics().instances(id, rule, actions)
    }

    fn is_wanted(&mut self, wanted: &Wanted, action: Label) -> bool {
        wanted.covers(action, &mut self.engine.actions)
    }

    fn written(&mut self, running: process::Term) -> Outcome<Term> {
        ProofContext::written(self, running)
    }

    fn assumed(&mut self, axiom: Name, terms: &[&Term]) -> Outcome<Vec<Theorem>> {
        ProofContext::assumed(self, axiom, terms)
    }
}

//! The states that a user writes down: after `at`, or in the pairs of a relation.

use crate::base::budget::deeper;
use crate::engine::eval::operands::action_as_symbol;
use crate::engine::print::{self, Vocabulary};
use crate::engine::process::{Call, DONE, Node, Operator, SystemId, Term};
use crate::engine::semantics::systems::nets;
use crate::engine::{Env, Explorer, Meaning, Mode, Model};
use crate::language::data::{Kind, Value};
use crate::language::syntax::{Diagnostic, Expr, Name, Outcome, Span};

impl Explorer<'_> {
    /// Each side of a pair is a process, or a state of the block that its root is made of.
    pub fn state_pairs(&mut self, given: &Expr, roots: [Term; 2]) -> Outcome<Vec<[Term; 2]>> {
        let mut evaluator = self.evaluator();
        let meaning = given.as_name().map(|name| evaluator.meaning_at(&given.span, name));
        let env = &mut Env::new(Default::default(), Mode::Mixed);
        let set = match meaning.transpose()? {
            // So that a named relation can use the names of states too.
            Some(Meaning::Function(key)) => {
                let (clause, _) =
                    evaluator.matching_clause(&Call { key, arguments: Vec::new() })?;
                evaluator.eval(&clause.body, env)?
            }
            Some(Meaning::Unknown) => evaluator.eval(given, &mut Env::default())?,
            _ => evaluator.eval(given, env)?,
        };
        if !set.is_collection() {
            return Err(self.mismatch("a set of pairs such as `{(p, q)}`", &set, &given.span));
        }
        let pair = |pair: &Value| match (pair.kind(), pair.items()) {
            (Some(Kind::Tuple), [left, right]) => {
                self.budget.tick()?;
                Ok([
                    self.state_like(roots[0], left, &given.span)?,
                    self.state_like(roots[1], right, &given.span)?,
                ])
            }
            _ => Err(self.mismatch("a pair of states such as `(p, q)`", pair, &given.span)),
        };
        set.items().iter().map(pair).collect()
    }

    /// The state that `value` stands for in the system that starts at `root`.
    pub fn state_like(&mut self, root: Term, value: &Value, span: &Span) -> Outcome<Term> {
        match self.terms.node(root) {
            Node::At(id, _) | Node::Inside(id, _)
                if let Model::Block(block) = &self.system(id).clone().model =>
            {
                let address = self.as_address(value)?;
                if !address.holds_process()
                    && let Some(state) = block.state(&mut self.evaluator(), &address)?
                {
                    return Ok(match self.terms.node(root) {
                        Node::At(..) => self.terms.make(Node::At(id, state)),
                        _ if block.is_final(state) => DONE,
                        _ => self.terms.make(Node::Inside(id, state)),
                    });
                }
                if !matches!(value, Value::Process(_)) && !is_done(value) {
                    return self.no_state(id, &address, span);
                }
            }
            Node::At(id, _)
                if matches!(value, Value::Int(_))
                    || matches!(value.kind(), Some(Kind::Text(_))) =>
            {
                return self.state_at(root, id, value, span);
            }
            // A network's states are shown without the operators around it, so they may be written so.
            Node::Unary(Operator::Relabel(id), inner) => {
                let state = deeper(|| self.state_like(inner, value, span))?;
                let is_whole = self.terms.node(state).operator() == Some(Operator::Relabel(id));
                return Ok(if is_whole { state } else { self.terms.relabel(id, state) });
            }
            Node::Binary(Operator::Merge(gamma), x, y) if value.kind() == Some(Kind::Tuple) => {
                let Some((last, others)) = value.items().split_last() else { return Ok(root) };
                let first = if let [only] = others {
                    only.clone()
                } else {
                    Value::compound(Kind::Tuple, others.to_vec())?
                };
                let x = deeper(|| self.state_like(x, &first, span))?;
                let y = deeper(|| self.state_like(y, last, span))?;
                return Ok(self.terms.merge(gamma, x, y));
            }
            _ => {}
        }
        if is_done(value) {
            return Ok(DONE);
        }
        if let Some(Kind::Symbol(name)) = value.kind()
            && self.store.get(None, name).is_none()
        {
            return self.evaluator().unknown_name(name, span, &Env::default()).fail();
        }
        let term = self.evaluator().as_process(value, span)?;
        if matches!(self.terms.node(root), Node::Inside(..)) {
            self.semantics().operand(term)
        } else {
            self.semantics().normal(term)
        }
    }

    /// In a block, the name of an action or a process stands for itself.
    fn as_address(&mut self, value: &Value) -> Outcome<Value> {
        Ok(value.map(&mut |part| match part {
            Value::Process(term) if let Node::Call(call) = self.terms.node(*term) => {
                let call = self.terms.call(call);
                Value::compound(Kind::Symbol(call.key.name), call.arguments.clone()).ok()
            }
            _ => action_as_symbol(part),
        })?)
    }

    pub fn at(&mut self, start: Term, arguments: &[Expr], env: &mut Env) -> Outcome<Term> {
        let Node::At(id, _) = self.terms.node(start) else {
            let wanted = "a block or another whole system";
            return Err(self.mismatch(wanted, &Value::Process(start), &arguments[0].span));
        };
        let (evaluator, written) = (&mut self.evaluator(), &arguments[1]);
        let address = match nets::marking_address(evaluator, start, written, env)? {
            Some(address) => address,
            None => {
                evaluator.state_value(written, &mut Env::new(env.bindings.clone(), Mode::Open))?
            }
        };
        self.state_at(start, id, &address, &written.span)
    }

    /// The state with this address in the system `id`, which starts at `start`.
    fn state_at(
        &mut self,
        start: Term,
        id: SystemId,
        address: &Value,
        span: &Span,
    ) -> Outcome<Term> {
        let system = self.system(id).clone();
        let found = match (&system.model, address, address.kind()) {
            (Model::Block(block), ..) => block.state(&mut self.evaluator(), address)?,
            (Model::Graph(lts, _), &Value::Int(number), _) => {
                lts.states().find(|state| i64::from(state.0) == number)
            }
            (Model::Net(_) | Model::Program(..), _, Some(Kind::Text(text))) => {
                let search = self.deepen([start], |explorer, [space]| {
                    let state = space.lts.states().find(|&state| {
                        let term = explorer.term_at(space, state);
                        print::state(explorer, term) == text.as_str()
                    });
                    Ok((state.is_some() || space.stop.is_none())
                        .then(|| state.map(|state| explorer.term_at(space, state))))
                });
                search?.answer?.and_then(|term| self.system_at(term)).map(|(_, state)| state)
            }
            _ => None,
        };
        match found {
            Some(state) => Ok(self.terms.make(Node::At(id, state))),
            None => self.no_state(id, address, span),
        }
    }

    fn no_state(&self, id: SystemId, address: &Value, span: &Span) -> Outcome<Term> {
        Diagnostic::new(format!("`{}` has no state `{address}`", print::system(self, id)))
            .at(span)
            .fail()
    }
}

fn is_done(value: &Value) -> bool {
    *value == Value::atom(Kind::Symbol(Name::new("done")))
}

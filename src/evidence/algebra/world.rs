//! The bridge between the terms that axioms rewrite and the terms that run.

use rustc_hash::FxHashMap;

use crate::algebra::{Function, Op, Signature, Term};
use crate::budget::{Budget, deeper};
use crate::engine::{Engine, Env, Meaning};
use crate::equivalence::Relation;
use crate::lts::Label;
use crate::print;
use crate::process::{self, Gamma, Node, Operation, OperationId};
use crate::store::{Definition, Rules};
use crate::syntax::{Diagnostic, Expr, Name, Operator, Outcome};

/// The names of the calls and sets in terms; they stay valid until the engine forgets.
pub type Texts = FxHashMap<Op, String>;

pub struct World<'a> {
    pub engine: &'a mut Engine,
    pub texts: Texts,
}

/// An undeclared `x`, `y'` or `p2` stands for any process. Other unknown names are more likely slips.
fn is_variable(name: Name) -> bool {
    let mut characters = name.as_str().chars();
    characters.next().is_some_and(|first| "pquvwxyz".contains(first))
        && characters.all(|rest| !rest.is_alphabetic())
}

impl<'a> World<'a> {
    pub fn new(engine: &'a mut Engine) -> World<'a> {
        World { engine, texts: Texts::default() }
    }

    pub fn read(&mut self, expr: &Expr, env: &mut Env) -> Outcome<Term> {
        Term::read(expr, &mut |operand| self.operand(operand, env))
            .map_err(|fault| fault.or_at(&expr.span))
    }

    fn operand(&mut self, expr: &Expr, env: &mut Env) -> Outcome<Term> {
        if let Some((name, arguments)) = expr.head().filter(|(name, _)| env.get(*name).is_none()) {
            match (self.engine.meaning(expr.span.source.module, name)?, arguments) {
                (Meaning::Unknown, []) if is_variable(name) => {
                    return Ok(Term::leaf(Op::Variable(name)));
                }
                (Meaning::Builtin(builtin), [set, body])
                    if let Some(word) = builtin.operation() =>
                {
                    let id = self.engine.operation_id(word, set, env)?;
                    return Ok(Term::new(self.wrapper(id), [self.read(body, env)?]));
                }
                _ => {}
            }
        }
        let term = self.engine.process(expr, env)?;
        self.written(term)
    }

    fn wrapper(&mut self, id: OperationId) -> Op {
        let op = match **self.engine.terms.operation(id) {
            Operation::Encap(_) => Op::Encap(id.0),
            Operation::Hide(_) => Op::Hide(id.0),
            Operation::Rename(_) => Op::Rename(id.0),
        };
        self.texts.entry(op).or_insert_with(|| print::operation(self.engine, id));
        op
    }

    fn written(&mut self, term: process::Term) -> Outcome<Term> {
        self.engine.budget.tick()?;
        let function = |gamma: Gamma| match self.engine.terms.function(gamma) {
            Some(name) => Function::Named(name),
            None if gamma == Gamma::NONE => Function::Nowhere,
            None => Function::Default,
        };
        let (op, parts) = match self.engine.terms.node(term) {
            Node::Delta => (Op::Delta, Vec::new()),
            Node::Act(label) => (Op::Action(label), Vec::new()),
            Node::Choice(..) => (
                Op::Alt,
                self.items(
                    term,
                    |node| if let Node::Choice(x, y) = node { Some([x, y]) } else { None },
                )?,
            ),
            Node::Seq(..) => (
                Op::Seq,
                self.items(
                    term,
                    |node| if let Node::Seq(x, y) = node { Some([x, y]) } else { None },
                )?,
            ),
            Node::Star(x, y) => (Op::Star, vec![x, y]),
            Node::Omega(x) => (Op::Omega, vec![x]),
            Node::Merge(gamma, x, y) => (Op::Merge(function(gamma)), vec![x, y]),
            Node::LeftMerge(x, y) => (Op::LeftMerge, vec![x, y]),
            Node::CommunicationMerge(x, y) => (Op::CommMerge, vec![x, y]),
            Node::Apply(id, x) => (self.wrapper(id), vec![x]),
            Node::Done => {
                return Diagnostic::new("a process that has terminated is no term of the algebra")
                    .fail();
            }
            Node::Call(_) | Node::At(..) | Node::Inside(..) | Node::Within(..) => {
                self.texts
                    .entry(Op::Call(term.0))
                    .or_insert_with(|| print::exact(self.engine, term, 2_000));
                (Op::Call(term.0), Vec::new())
            }
        };
        let parts = parts
            .into_iter()
            .map(|part| deeper(|| self.written(part)))
            .collect::<Outcome<Vec<Term>>>()?;
        Ok(Term::new(op, parts).within_limits()?)
    }

    /// The operands of nested uses of one operator, repeats included.
    fn items(
        &self,
        term: process::Term,
        split: fn(Node) -> Option<[process::Term; 2]>,
    ) -> Outcome<Vec<process::Term>> {
        let (mut items, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop().filter(|_| items.len() <= crate::algebra::MAX_SIZE) {
            match split(self.engine.terms.node(term)) {
                Some([x, y]) => pending.extend([y, x]),
                None => items.push(term),
            }
        }
        Ok(items)
    }

    fn gamma(&mut self, function: Function) -> Outcome<Gamma> {
        self.engine.gamma_of(match function {
            Function::Default => Operator::Merge,
            Function::Named(name) => Operator::MergeUnder(name),
            Function::Nowhere => Operator::Interleave,
        })
    }

    /// The state that a closed term starts in.
    pub fn state(&mut self, term: &Term) -> Outcome<process::Term> {
        let term = self.running(term)?;
        self.engine.normal(term)
    }

    fn running(&mut self, term: &Term) -> Outcome<process::Term> {
        let parts =
            term.parts().iter().map(|part| self.running(part)).collect::<Outcome<Vec<_>>>()?;
        let node = match term.op() {
            Op::Variable(_) | Op::Slot(_) => {
                return Diagnostic::new("a term with variables cannot run").fail();
            }
            Op::Call(call) => return Ok(process::Term(call)),
            Op::Alt => {
                return Ok(parts
                    .into_iter()
                    .reduce(|x, y| self.engine.terms.make(Node::Choice(x, y)))
                    .unwrap_or(process::DELTA));
            }
            Op::Seq => return Ok(self.engine.sequence_of(parts)),
            Op::Action(label) => Node::Act(label),
            Op::Delta => Node::Delta,
            Op::Star => Node::Star(parts[0], parts[1]),
            Op::Omega => Node::Omega(parts[0]),
            Op::Merge(function) => Node::Merge(self.gamma(function)?, parts[0], parts[1]),
            Op::LeftMerge => Node::LeftMerge(parts[0], parts[1]),
            Op::CommMerge => Node::CommunicationMerge(parts[0], parts[1]),
            Op::Encap(id) | Op::Hide(id) | Op::Rename(id) => Node::Apply(OperationId(id), parts[0]),
        };
        Ok(self.engine.terms.make(node))
    }

    fn image(&mut self, operation: u32, action: Label) -> Option<Label> {
        self.engine.terms.operation(OperationId(operation)).image(action, &mut self.engine.actions)
    }

    /// The actions that the rules and the sets in the terms name.
    fn treated_actions(&mut self) -> Vec<Label> {
        let rules = self
            .engine
            .store()
            .rules()
            .all()
            .filter(|rule| rule.operands.iter().all(|operand| operand.as_name().is_some()));
        let mut names: Vec<String> = rules
            .take(4)
            .flat_map(|rule| rule.operands.each_ref().map(|it| Rules::name_of(it).to_string()))
            .collect();
        let port = self.engine.ports().ok().and_then(|ports| ports.iter().min().cloned());
        names.extend(port.iter().flat_map(|port| [format!("s_{port}"), format!("r_{port}")]));
        let mut ids = Vec::from_iter(self.texts.keys().filter_map(|op| {
            if let Op::Encap(id) | Op::Hide(id) | Op::Rename(id) = op { Some(*id) } else { None }
        }));
        ids.sort_unstable();
        let mut labels = Vec::new();
        for id in ids {
            let (bare, exact): (Vec<Name>, Vec<Label>) =
                match &**self.engine.terms.operation(OperationId(id)) {
                    Operation::Encap(set) | Operation::Hide(set) => {
                        (set.names.iter().copied().collect(), set.exact.iter().copied().collect())
                    }
                    Operation::Rename(renaming) => (
                        renaming.names.keys().copied().collect(),
                        renaming.exact.keys().copied().collect(),
                    ),
                };
            labels.extend(
                bare.iter()
                    .map(|name| self.engine.actions.labels.intern(name.as_str()))
                    .chain(exact)
                    .take(2),
            );
        }
        labels.extend(names.iter().map(|name| self.engine.actions.labels.intern(name)));
        labels
    }
}

impl Signature for World<'_> {
    fn communicate(
        &mut self,
        function: Function,
        left: Label,
        right: Label,
    ) -> Outcome<Option<Label>> {
        let gamma = self.gamma(function)?;
        Ok(self.engine.communications(gamma, &[left], &[right])?.first().map(|found| found.2))
    }

    fn covers(&mut self, set: u32, action: Label) -> bool {
        self.image(set, action) != Some(action)
    }

    fn renamed(&mut self, renaming: u32, action: Label) -> Label {
        self.image(renaming, action).unwrap_or(action)
    }

    fn unfold(&mut self, call: u32) -> Outcome<Option<Term>> {
        let term = process::Term(call);
        let Node::Call(call) = self.engine.terms.node(term) else { return Ok(None) };
        let key = self.engine.terms.call(call).key;
        if matches!(self.engine.store().get(key.scope, key.name), Some((_, Definition::Block(_)))) {
            return Ok(None);
        }
        let body = self.engine.unfold(term, call)?;
        self.written(body).map(Some)
    }

    fn holds(&mut self, left: &Term, right: &Term) -> Outcome<bool> {
        let states = [self.state(left)?, self.state(right)?];
        Ok(self.engine.decide(Relation::Rooted, states)?.verdict?)
    }

    fn sample_actions(&mut self, count: usize) -> Outcome<[Vec<Label>; 2]> {
        let treated = self.treated_actions();
        let own = self
            .engine
            .store()
            .visible()
            .filter(|(_, definition)| matches!(definition, Definition::Action(_)));
        let declared = Vec::from_iter(own.map(|(key, _)| key.name.to_string()).take(50));
        let letters = ('a'..='o').map(String::from).chain((1..).map(|number| format!("a{number}")));
        let mut plain = Vec::new();
        for (index, name) in declared.iter().cloned().chain(letters).enumerate() {
            let label = self.engine.actions.labels.intern(&name);
            let is_taken = index >= declared.len()
                && self.engine.store().get(None, Name::new(&name)).is_some();
            if !is_taken && !treated.contains(&label) && !plain.contains(&label) {
                plain.push(label);
            }
            if plain.len() == count {
                break;
            }
        }
        Ok([plain, treated])
    }

    fn text(&self, op: Op) -> String {
        if let Op::Action(label) = op {
            print::action(self.engine, label)
        } else {
            self.texts.get(&op).cloned().unwrap_or_default()
        }
    }

    fn budget(&self) -> &Budget {
        &self.engine.budget
    }
}

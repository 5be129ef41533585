//! Between shapes and the engine's values and terms.

use super::{Frame, Machine, Move};
use crate::base::budget::deeper;
use crate::engine::process::{Node, Operator, SystemId, Term};
use crate::engine::symbolic::shape::{MAX_DEPTH, MAX_SIZE};
use crate::engine::symbolic::{Form, Head, Joint, Obstacle, Piece, Reasoned, Shape, unsupported};
use crate::engine::{Env, Model};
use crate::language::data::{Kind, Value};
use crate::language::store::Key;
use crate::language::syntax::{BlockBody, Expr};
use crate::systems::lts::Label;

/// Whether a part that can act is called by the name that unfolds to it.
#[derive(Clone, Copy, PartialEq)]
enum Naming {
    Restored,
    AsWritten,
}

impl Shape {
    pub fn of_value(value: &Value) -> Reasoned<Shape> {
        if value.size() > MAX_SIZE {
            return Err(Obstacle::TooLarge.into());
        }
        let items = || -> Reasoned<Vec<Shape>> {
            deeper(|| value.items().iter().map(Shape::of_value).collect())
        };
        match (value, value.kind()) {
            (Value::Int(number), _) => Ok(Shape::number(*number)),
            (_, None | Some(Kind::Set)) => Ok(Shape::atom(value.clone())),
            (_, Some(Kind::Sequence)) => Shape::of_items(Joint::Data, items()?),
            (_, Some(kind)) => Shape::compound(Head::Data(kind), items()?),
        }
    }

    pub fn to_value(&self) -> Reasoned<Value> {
        let kind = match self.form() {
            _ if !self.is_value() => return unsupported(),
            Form::Number(number) => return Ok(Value::Int(number.constant)),
            Form::Atom(value) => return Ok(value.clone()),
            Form::Compound(Head::Data(kind), _) => *kind,
            _ => Kind::Sequence,
        };
        let items = self.form().parts().into_iter().map(Shape::to_value);
        Ok(Value::compound(kind, items.collect::<Reasoned<_>>()?)?)
    }
}

impl Frame {
    /// With the variables that have a value.
    pub(super) fn env(&self) -> Reasoned<Env> {
        let known = self.bindings.iter().filter(|(_, shape)| shape.is_value());
        let bindings = known.map(|(name, shape)| Ok((*name, shape.to_value()?)));
        Ok(Env::new(bindings.collect::<Reasoned<_>>()?, self.mode))
    }
}

impl Machine<'_> {
    pub(super) fn eval_ground(&mut self, expr: &Expr, frame: &Frame) -> Reasoned<Shape> {
        Shape::of_value(&self.explorer.evaluator().eval(expr, &mut frame.env()?)?)
    }

    /// The shape of the state that a claim speaks of.
    pub fn root(&mut self, state: Term) -> Reasoned<Shape> {
        match self.explorer.terms.node(state) {
            Node::At(system, _) if !self.is_lts(system) => Ok(Shape::leaf(Head::Opaque(state))),
            _ => self.lift(state, Naming::Restored, 0),
        }
    }

    /// The shape of a process that stands under an operator or after a step.
    pub fn operand(&mut self, term: Term) -> Reasoned<Shape> {
        match self.lift(term, Naming::AsWritten, 0)? {
            shape if shape.is_done() => unsupported(),
            shape => Ok(shape),
        }
    }

    pub fn is_lts(&self, system: SystemId) -> bool {
        let Model::Block(block) = &self.explorer.system(system).model else { return false };
        matches!(block.definition().0.body, BlockBody::Lts(_))
    }

    fn lift(&mut self, mut term: Term, mut naming: Naming, depth: usize) -> Reasoned<Shape> {
        self.spend(1)?;
        if depth > MAX_DEPTH {
            return Err(Obstacle::TooLarge.into());
        }
        let node = self.explorer.terms.node(term);
        if naming == Naming::Restored
            && matches!(
                node,
                Node::Binary(Operator::Choice, ..) | Node::Binary(Operator::Sequence, ..)
            )
            && let Some(origin) = self.explorer.origin(term)
        {
            term = origin;
            naming = Naming::AsWritten;
        }
        let operator = match self.explorer.terms.node(term) {
            Node::Done => return Ok(Shape::done()),
            Node::Delta => return Ok(Shape::leaf(Head::Delta)),
            Node::Within(..) => return unsupported(),
            Node::At(..) | Node::Inside(..) => return self.lift_state(term),
            Node::Act(label) => return Shape::compound(Head::Act, vec![self.action(label)?]),
            Node::Call(call) => {
                let call = self.explorer.terms.call(call).clone();
                if self.explorer.is_block(call.key) {
                    return self.lift_state(term);
                }
                let arguments = call.arguments.iter().map(Shape::of_value);
                return Shape::compound(Head::Call(call.key), arguments.collect::<Reasoned<_>>()?);
            }
            // No law holds under an operator of the user's, so the term is one state with given steps.
            Node::Unary(Operator::Defined(_), _)
            | Node::Binary(Operator::Defined(_), ..)
            | Node::Listed(..) => {
                return Ok(Shape::leaf(Head::Opaque(self.explorer.semantics().operand(term)?)));
            }
            Node::Unary(operator, _) | Node::Binary(operator, ..) => operator,
        };
        let operands = Vec::from_iter(self.explorer.terms.nested_operands(term).take(MAX_SIZE + 2));
        if operands.len() > MAX_SIZE + 1 {
            return Err(Obstacle::TooLarge.into());
        }
        let lifted =
            operands.into_iter().map(|operand| match self.lift(operand, naming, depth + 1)? {
                // The engine refuses √ as an operand.
                shape if shape.is_done() => unsupported(),
                shape => Ok(shape),
            });
        Shape::application(operator, lifted.collect::<Reasoned<_>>()?)
    }

    fn lift_state(&mut self, term: Term) -> Reasoned<Shape> {
        let state = self.explorer.semantics().normal(term)?;
        let (Node::At(id, at) | Node::Inside(id, at)) = self.explorer.terms.node(state) else {
            return unsupported();
        };
        match &self.explorer.system(id).clone().model {
            Model::Block(block) if self.is_lts(id) && block.is_final(at) => {
                // A final state with a transition is an error, which only its steps show.
                self.explorer.semantics().steps(state)?;
                Ok(Shape::done())
            }
            Model::Block(block) if self.is_lts(id) => Shape::compound(
                Head::State(id.0),
                vec![Shape::of_value(&block.value(&self.explorer, at))?],
            ),
            _ => Ok(Shape::leaf(Head::Opaque(self.explorer.semantics().operand(state)?))),
        }
    }

    /// A term for a process without variables.
    pub fn term(&mut self, process: &Shape) -> Reasoned<Term> {
        let parts = process.parts();
        let node = match process.form() {
            _ if process.is_done() => Node::Done,
            Form::Compound(Head::Delta, _) => Node::Delta,
            Form::Compound(Head::Act, _) => Node::Act(self.label(&parts[0])?),
            Form::Compound(Head::Opaque(term), _) => return Ok(*term),
            Form::Compound(Head::State(system), _) => {
                return self.block_term(*system, &parts[0])?.map_or_else(unsupported, Ok);
            }
            Form::Compound(Head::Call(key), _) => {
                let values = parts.iter().map(Shape::to_value).collect::<Reasoned<_>>()?;
                return Ok(self.explorer.terms.calling(*key, values));
            }
            Form::Compound(Head::Operator(operator), _) if let [only] = parts => {
                Node::Unary(*operator, self.term(only)?)
            }
            _ => return self.joined(process),
        };
        Ok(self.explorer.terms.make(node))
    }

    /// The same for an operator that stands between its operands.
    fn joined(&mut self, process: &Shape) -> Reasoned<Term> {
        let mut operands = process.form().parts();
        let operator = match process.form() {
            Form::List(Joint::Then, _) => {
                operands.reverse();
                Operator::Sequence
            }
            Form::Bag(gamma, members) => {
                let copies = |times: i64| usize::try_from(times).map_or(0, |it| it.min(MAX_SIZE));
                let each = members.iter().map(|(it, times)| vec![it; copies(times.constant)]);
                operands = each.flatten().collect();
                Operator::Merge(*gamma)
            }
            Form::Compound(Head::Operator(operator), _) => *operator,
            _ => return unsupported(),
        };
        let terms: Vec<Term> =
            operands.into_iter().map(|it| self.term(it)).collect::<Reasoned<_>>()?;
        let whole = terms.into_iter().reduce(|x, y| {
            let [x, y] = if operator == Operator::Sequence { [y, x] } else { [x, y] };
            self.explorer.terms.make(Node::Binary(operator, x, y))
        });
        whole.map_or_else(unsupported, Ok)
    }

    /// Actions that print alike have one shape.
    pub(super) fn action(&mut self, label: Label) -> Reasoned<Shape> {
        if let Some(action) = self.actions.get(&label) {
            return Ok(action.clone());
        }
        let action = Shape::of_value(&self.explorer.actions.value(label))?;
        self.actions.insert(label, action.clone());
        self.labels.insert(action.clone(), label);
        Ok(action)
    }

    pub fn label(&mut self, action: &Shape) -> Reasoned<Label> {
        match self.labels.get(action) {
            Some(&label) => Ok(label),
            None => self.explorer.actions.label(&action.to_value()?).map_or_else(unsupported, Ok),
        }
    }

    pub(super) fn unfold_ground(&mut self, key: Key, arguments: &[Shape]) -> Reasoned<Shape> {
        let values = arguments.iter().map(Shape::to_value).collect::<Reasoned<_>>()?;
        let term = self.explorer.terms.calling(key, values);
        let body = match self.explorer.terms.node(term) {
            Node::Call(call) if !self.explorer.is_block(key) => {
                self.explorer.semantics().unfold(term, call)?
            }
            _ => term,
        };
        self.operand(body)
    }

    /// The state of a block with this value; `None` if a finite block does not have it.
    pub(super) fn block_term(&mut self, system: u32, value: &Shape) -> Reasoned<Option<Term>> {
        let id = SystemId(system);
        let Model::Block(block) = &self.explorer.system(id).clone().model else {
            return unsupported();
        };
        let state = block.state(&mut self.explorer.evaluator(), &value.to_value()?)?;
        Ok(state.map(|state| self.explorer.terms.make(Node::At(id, state))))
    }

    /// Of a state of a system that is given as a graph.
    pub(super) fn given_steps(&mut self, state: Term) -> Reasoned<Vec<Move>> {
        let steps = self.explorer.semantics().steps(state)?;
        let lifted = steps.iter().map(|step| {
            Ok(Move { action: self.action(step.label)?, target: self.root(step.target)? })
        });
        lifted.collect()
    }

    /// The items of a set or a sequence.
    pub fn elements(collection: &Shape) -> Reasoned<Vec<Piece>> {
        match collection.form() {
            Form::List(Joint::Data, pieces) => Ok(pieces.clone()),
            Form::Atom(set) if set.is_collection() => {
                set.items().iter().map(|item| Ok(Piece::Item(Shape::of_value(item)?))).collect()
            }
            _ => unsupported(),
        }
    }
}

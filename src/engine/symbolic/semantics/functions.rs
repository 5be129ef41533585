//! Calls of functions, built in or defined, and of equations.

use super::expressions::computed;
use super::{Frame, Machine};
use crate::engine::process::{Node, Operator};
use crate::engine::symbolic::{Form, Head, Joint, Piece, Reasoned, Shape, unsupported};
use crate::engine::{Builtin, Env, Meaning, Mode};
use crate::language::data::{Kind, Value};
use crate::language::store::{Definition, Key};
use crate::language::syntax::{Expr, Fault, Name, Span};

/// A sequence around one of its items.
struct Cut {
    before: Vec<Piece>,
    item: Shape,
    after: Vec<Piece>,
}

impl Machine<'_> {
    pub(super) fn call(
        &mut self,
        name: Name,
        arguments: &[Expr],
        span: &Span,
        frame: &Frame,
    ) -> Reasoned<Shape> {
        if let Some(bound) = frame.get(name) {
            return match bound.action_name().filter(|_| bound.parts().is_empty()) {
                Some(action) => self.with_data(Kind::Action(action), arguments, frame),
                None => unsupported(),
            };
        }
        match (self.explorer.evaluator().meaning_at(span, name)?, frame.mode) {
            (Meaning::Function(key), _) => {
                let arguments = self.eval_all(arguments, frame)?;
                self.right_hand_side(key, &arguments)
            }
            (Meaning::Builtin(builtin), _) => self.builtin(builtin, arguments, frame),
            (Meaning::Action, Mode::Strict | Mode::Lenient | Mode::Mixed) => {
                self.with_data(Kind::Action(name), arguments, frame)
            }
            (Meaning::Process(key), Mode::Strict | Mode::Mixed) => {
                let arguments = self.eval_all(arguments, frame)?;
                // The instances of these would not have the shape that the engine's terms get.
                let is_open_process = |it: &Shape| it.holds_process() && !it.is_value();
                if self.explorer.is_block(key) || arguments.iter().any(is_open_process) {
                    return unsupported();
                }
                Shape::compound(Head::Call(key), arguments)
            }
            (Meaning::Operator(_) | Meaning::Axiom, _) => unsupported(),
            (Meaning::Symbol(arity), Mode::Strict) if arity != arguments.len() => unsupported(),
            (Meaning::Unknown, Mode::Strict) => Err(Fault::from(
                self.explorer.evaluator().unknown_name(name, span, &Env::default()),
            )
            .into()),
            _ => self.with_data(Kind::Symbol(name), arguments, frame),
        }
    }

    fn with_data(&mut self, kind: Kind, arguments: &[Expr], frame: &Frame) -> Reasoned<Shape> {
        let data = self.eval_all(arguments, frame)?;
        if matches!(kind, Kind::Action(_)) && data.iter().any(Shape::holds_process) {
            return unsupported();
        }
        Shape::compound(Head::Data(kind), data)
    }

    /// By the first equation that fits.
    fn right_hand_side(&mut self, key: Key, arguments: &[Shape]) -> Reasoned<Shape> {
        let clauses = match self.explorer.store().get(key.scope, key.name) {
            Some((_, Definition::Function(all) | Definition::Process(all))) => all.clone(),
            _ => return unsupported(),
        };
        for clause in clauses.iter() {
            self.spend(1)?;
            if let Some(bindings) = self.fit(key.scope, &clause.patterns, arguments)? {
                let frame = Frame { bindings, mode: Mode::Strict };
                return self.calling(|machine| machine.eval(&clause.body, &frame));
            }
        }
        unsupported()
    }

    pub(super) fn unfold(&mut self, key: Key, arguments: &[Shape]) -> Reasoned<Shape> {
        if arguments.iter().all(Shape::is_value) {
            return self.unfold_ground(key, arguments);
        }
        let body = self.right_hand_side(key, arguments)?;
        self.as_process(body)
    }

    /// The place must lie at a fixed distance from one of the ends.
    fn cut(&mut self, list: &Expr, place: &Expr, frame: &Frame) -> Reasoned<Cut> {
        let mut rest = self.eval(list, frame)?;
        let place = self.integer(place, frame)?;
        if !rest.is_sequence() {
            return unsupported();
        }
        let from_end = rest.length()?.minus(&place)?.offset(-1)?.as_constant();
        let Some(distance) = place.as_constant().or(from_end) else { return unsupported() };
        let is_from_start = place.as_constant().is_some();
        let mut passed = Vec::new();
        loop {
            self.spend(rest.size())?;
            let parts = if is_from_start { rest.split_first()? } else { rest.split_last()? };
            let Some([item, others]) = parts.filter(|_| distance >= 0) else {
                return unsupported();
            };
            if passed.len() as i64 == distance {
                let others = Machine::elements(&others)?;
                let [before, after] = match is_from_start {
                    true => [passed, others],
                    false => [others, passed.into_iter().rev().collect()],
                };
                return Ok(Cut { before, item, after });
            }
            passed.push(Piece::Item(item));
            rest = others;
        }
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr], frame: &Frame) -> Reasoned<Shape> {
        match (builtin, arguments) {
            (Builtin::Len, [list]) => match self.eval(list, frame)? {
                list if list.is_sequence() => computed(list.length()?),
                _ => unsupported(),
            },
            (Builtin::First | Builtin::Rest | Builtin::Last | Builtin::Front, [list]) => {
                let list = self.eval(list, frame)?;
                let parts = match builtin {
                    _ if !list.is_sequence() => None,
                    Builtin::First | Builtin::Rest => list.split_first()?,
                    _ => list.split_last()?,
                };
                let Some([item, others]) = parts else { return unsupported() };
                Ok(if matches!(builtin, Builtin::First | Builtin::Last) { item } else { others })
            }
            (Builtin::Index, [list, place]) => Ok(self.cut(list, place, frame)?.item),
            (Builtin::Update, [list, place, item]) => {
                let Cut { before, after, .. } = self.cut(list, place, frame)?;
                let item = Piece::Item(self.eval(item, frame)?);
                Shape::list(Joint::Data, [before, vec![item], after].concat())
            }
            (Builtin::Min | Builtin::Max, [first, others @ ..]) => {
                let mut extreme = self.integer(first, frame)?;
                for other in others {
                    let other = self.integer(other, frame)?;
                    if other.is_at_least(&extreme)? == (builtin == Builtin::Max) {
                        extreme = other;
                    }
                }
                Ok(Shape::number(extreme))
            }
            (Builtin::Abs, [number]) => {
                let number = self.integer(number, frame)?;
                computed(number.times(if number.is_natural()? { 1 } else { -1 })?)
            }
            (Builtin::Relabel(kind), [set, body]) if frame.has_values_for(set) => {
                let relabelling =
                    self.explorer.evaluator().relabel_id(kind, set, &mut frame.env()?)?;
                Shape::application(Operator::Relabel(relabelling), vec![self.process(body, frame)?])
            }
            (Builtin::At, [system, state]) => {
                let Form::Atom(Value::Process(term)) = *self.eval(system, frame)?.form() else {
                    return unsupported();
                };
                let start = self.explorer.semantics().normal(term)?;
                match self.explorer.terms.node(start) {
                    Node::At(id, _) if self.is_lts(id) => {
                        let value = self.state_value(state, frame)?;
                        self.block_state(id.0, value)
                    }
                    _ => unsupported(),
                }
            }
            _ => unsupported(),
        }
    }
}

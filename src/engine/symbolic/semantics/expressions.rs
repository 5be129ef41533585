//! Evaluation of expressions whose variables stand for shapes.

use super::{Frame, Machine};
use crate::base::budget::deeper;
use crate::engine::symbolic::check::overflow;
use crate::engine::symbolic::{Form, Head, Joint, Linear, Reasoned, Shape, unsupported};
use crate::language::data::{Kind, Value};
use crate::language::operators::Operator;
use crate::language::syntax::{Expr, ExprKind, Infix};

/// A number that the engine computes too, and so must fit.
pub fn computed(number: Linear) -> Reasoned<Shape> {
    overflow::admit_result(&number)?;
    Ok(Shape::number(number))
}

fn truth_value(truth: bool) -> Shape {
    Shape::atom(Value::Bool(truth))
}

impl Machine<'_> {
    pub fn eval(&mut self, expr: &Expr, frame: &Frame) -> Reasoned<Shape> {
        self.spend(2)?;
        let outcome = match expr.as_name().and_then(|name| frame.get(name)) {
            Some(bound) => Ok(bound.clone()),
            None if frame.has_values_for(expr) => self.eval_ground(expr, frame),
            None => deeper(|| self.eval_open(expr, frame)),
        };
        outcome.map_err(|halt| halt.at(&expr.span))
    }

    fn eval_open(&mut self, expr: &Expr, frame: &Frame) -> Reasoned<Shape> {
        match &expr.kind {
            ExprKind::Call(name, arguments) => self.call(*name, arguments, &expr.span, frame),
            ExprKind::Tuple(items) => {
                Shape::compound(Head::Data(Kind::Tuple), self.eval_all(items, frame)?)
            }
            ExprKind::Sequence(items, qualifiers) => self.sequence(items, qualifiers, frame),
            ExprKind::Not(operand) => Ok(truth_value(!self.truth(operand, frame)?)),
            ExprKind::Negate(operand) => computed(self.integer(operand, frame)?.times(-1)?),
            ExprKind::Omega(body) => {
                Shape::compound(Head::Operator(Operator::Omega), vec![self.process(body, frame)?])
            }
            ExprKind::Chain(first, rest) => self.chain(first, rest, frame),
            ExprKind::If(parts) => {
                let branch = if self.truth(&parts[0], frame)? { &parts[1] } else { &parts[2] };
                self.eval(branch, frame)
            }
            ExprKind::Binder(binder, qualifiers, body) => {
                self.binder(*binder, qualifiers, body, frame)
            }
            _ => unsupported(),
        }
    }

    pub fn eval_all(&mut self, items: &[Expr], frame: &Frame) -> Reasoned<Vec<Shape>> {
        items.iter().map(|item| self.eval(item, frame)).collect()
    }

    pub(super) fn truth(&mut self, expr: &Expr, frame: &Frame) -> Reasoned<bool> {
        match self.eval(expr, frame)?.form() {
            Form::Atom(Value::Bool(truth)) => Ok(*truth),
            _ => unsupported(),
        }
    }

    pub(super) fn integer(&mut self, expr: &Expr, frame: &Frame) -> Reasoned<Linear> {
        self.eval(expr, frame)?.as_number().cloned().map_or_else(unsupported, Ok)
    }

    pub(super) fn process(&mut self, expr: &Expr, frame: &Frame) -> Reasoned<Shape> {
        let shape = self.eval(expr, frame)?;
        self.as_process(shape)
    }

    pub fn as_process(&mut self, shape: Shape) -> Reasoned<Shape> {
        match shape.form() {
            Form::Atom(Value::Process(term)) => self.operand(*term),
            Form::Compound(Head::Data(_), _) => {
                Shape::compound(Head::Act, vec![self.as_action(&shape)?])
            }
            Form::Number(_) | Form::Atom(_) | Form::List(Joint::Data, _) => unsupported(),
            _ if shape.is_done() => unsupported(),
            _ => Ok(shape),
        }
    }

    fn chain(&mut self, first: &Expr, rest: &[(Infix, Expr)], frame: &Frame) -> Reasoned<Shape> {
        let operands = std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
        match rest {
            [(operator @ (Infix::And | Infix::Or), _), ..] => {
                let decisive = *operator == Infix::Or;
                for operand in operands {
                    if self.truth(operand, frame)? == decisive {
                        return Ok(truth_value(decisive));
                    }
                }
                Ok(truth_value(!decisive))
            }
            [(Infix::DOT, _), ..] => {
                let parts = operands.map(|operand| self.process(operand, frame));
                Shape::of_items(Joint::Then, parts.collect::<Reasoned<Vec<_>>>()?)
            }
            [(Infix::In, set)] => {
                let item = self.eval(first, frame)?;
                self.is_member(&item, set, frame).map(truth_value)
            }
            _ => rest.iter().try_fold(self.eval(first, frame)?, |left, (operator, operand)| {
                let right = self.eval(operand, frame)?;
                self.binary(*operator, left, right)
            }),
        }
    }

    fn binary(&mut self, operator: Infix, left: Shape, right: Shape) -> Reasoned<Shape> {
        use Infix::*;
        if let (Some(x), Some(y)) = (left.as_number(), right.as_number()) {
            return on_numbers(operator, x, y);
        }
        // Beside an action, the engine reads text as the action that it spells.
        let is_plain = |shape: &Shape| !shape.holds_action() && !shape.holds_process();
        match operator {
            Equal | Unequal if is_plain(&left) && is_plain(&right) => {
                Ok(truth_value(left.equals(&right)? == (operator == Equal)))
            }
            Concat => match (left.pieces(Joint::Data), right.pieces(Joint::Data)) {
                (Some(front), Some(back)) => Shape::list(Joint::Data, [front, back].concat()),
                _ => unsupported(),
            },
            _ => {
                let Some(operator) = operator.on_processes() else { return unsupported() };
                self.explorer.refuse_unknown_gamma(operator.gamma())?;
                Shape::application(operator, vec![self.as_process(left)?, self.as_process(right)?])
            }
        }
    }
}

fn on_numbers(operator: Infix, x: &Linear, y: &Linear) -> Reasoned<Shape> {
    let divided = || x.divided(y.as_constant().unwrap_or(0));
    Ok(truth_value(match operator {
        Infix::Plus => return computed(x.plus(1, y)?),
        Infix::Minus => return computed(x.minus(y)?),
        Infix::Times => return computed(x.product(y)?),
        Infix::Divide => return computed(divided()?.0),
        Infix::Remainder => return computed(divided()?.1.into()),
        Infix::Equal => x.equals(y)?,
        Infix::Unequal => !x.equals(y)?,
        Infix::AtLeast => x.is_at_least(y)?,
        Infix::AtMost => y.is_at_least(x)?,
        Infix::Less => !x.is_at_least(y)?,
        Infix::Greater => !y.is_at_least(x)?,
        _ => return unsupported(),
    }))
}

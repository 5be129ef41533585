//! Code that computes a value. It follows `eval`, case by case and in the same order.

use std::rc::Rc;

use super::conditions::is_condition;
use super::{Compiler, small_number};
use crate::engine::eval::compiled::WrittenRelabelling;
use crate::engine::eval::compiled::instruction::{Extreme, Instruction, Register};
use crate::engine::process::{DELTA, Operator, RelabelKind};
use crate::engine::{Builtin, Meaning, Mode};
use crate::language::data::{Kind, Shape, Value};
use crate::language::store::Key;
use crate::language::syntax::{Expr, ExprKind, Infix, Name, Qualifier};

/// The value of an expression that needs no evaluation.
pub fn literal(expr: &Expr) -> Option<Value> {
    Some(match expr.kind {
        ExprKind::Int(number) => Value::Int(number),
        ExprKind::Bool(truth) => Value::Bool(truth),
        ExprKind::Quoted(text) => Value::atom(Kind::Text(text)),
        ExprKind::Star => Value::Star,
        ExprKind::Tau => Value::atom(Kind::Action(Name::new("tau"))),
        ExprKind::Delta => Value::Process(DELTA),
        _ => return None,
    })
}

impl Compiler<'_> {
    /// The register that holds the value. It may be that of a variable, so it must not be changed.
    pub(super) fn operand(&mut self, expr: &Expr) -> Register {
        expr.as_name().and_then(|name| self.variable(name)).unwrap_or_else(|| {
            let to = self.register();
            self.value(expr, to);
            to
        })
    }

    pub(super) fn value(&mut self, expr: &Expr, to: Register) {
        if let Some(from) = expr.as_name().and_then(|name| self.variable(name)) {
            return self.emit(Instruction::Move { to, from });
        }
        let parameter = || self.parameter(expr.as_name()?).cloned();
        match literal(expr).or_else(parameter) {
            Some(value) => self.load(to, &value),
            None if self.is_constant(expr) => self.once(to, |it| it.compound(expr, to)),
            None => self.compound(expr, to),
        }
    }

    fn compound(&mut self, expr: &Expr, to: Register) {
        self.scoped(|compiler| match &expr.kind {
            _ if is_condition(expr) => compiler.truth(expr, to),
            ExprKind::Name(name) => compiler.named(expr, *name, &[], to),
            ExprKind::Call(name, arguments) => compiler.named(expr, *name, arguments, to),
            ExprKind::Tuple(items) => compiler.list(Shape::TUPLE, items, &[], to),
            ExprKind::Arrow(pair) => compiler.list(Shape::TUPLE, &**pair, &[], to),
            ExprKind::Sequence(items, qualifiers) => {
                compiler.list(Shape::SEQUENCE, items, qualifiers, to)
            }
            ExprKind::Set(items, qualifiers) => compiler.list(Shape::SET, items, qualifiers, to),
            ExprKind::Negate(operand) => {
                let right = compiler.operand(operand);
                let left = compiler.constant(&Value::Int(0));
                compiler.emit(Instruction::Subtract { to, left, right });
            }
            ExprKind::Omega(body) => {
                let from = compiler.process(body);
                compiler.emit(Instruction::Omega { to, from });
            }
            ExprKind::Chain(_, rest) if rest[0].0 == Infix::DOT => {
                let count = compiler.push_processes(&expr.children());
                compiler.emit(Instruction::Sequence { to, count });
            }
            ExprKind::Chain(first, rest) => compiler.chain(first, rest, to),
            ExprKind::If(parts) => compiler.either(parts, |it, branch| it.value(branch, to)),
            ExprKind::Binder(binder, qualifiers, body) => {
                compiler.binder(*binder, qualifiers, body, to)
            }
            _ => compiler.leave_to_eval(expr, to),
        });
    }

    fn push_all(&mut self, items: &[Expr]) -> u32 {
        for item in items {
            let from = self.scoped(|compiler| compiler.operand(item));
            self.emit(Instruction::Push { from });
        }
        items.len() as u32
    }

    fn list(&mut self, shape: Shape, items: &[Expr], qualifiers: &[Qualifier], to: Register) {
        let instruction = match (items, qualifiers) {
            ([only], []) => Instruction::Single { to, from: self.operand(only), shape },
            (_, []) => Instruction::List { to, shape, count: self.push_all(items) },
            _ => {
                let mark = self.register();
                self.emit(Instruction::Mark { to: mark });
                self.for_each(qualifiers, |compiler| _ = compiler.push_all(items));
                Instruction::ListSince { to, shape, mark }
            }
        };
        self.emit(instruction);
    }

    fn named(&mut self, expr: &Expr, name: Name, arguments: &[Expr], to: Register) {
        if self.is_bound(name) {
            let action =
                self.operand(&Expr { kind: ExprKind::Name(name), span: expr.span.clone() });
            let count = self.push_all(arguments);
            return self.emit(Instruction::WithData { to, action, count });
        }
        let is_strict = self.mode == Mode::Strict;
        let kind = match self.meaning(name, &expr.span) {
            Some(Meaning::Function(_)) if arguments.is_empty() => {
                return self.leave_to_eval(expr, to);
            }
            Some(Meaning::Function(key)) => return self.call(key, arguments, to),
            Some(Meaning::Builtin(builtin)) if is_strict || !arguments.is_empty() => {
                return self.builtin(expr, builtin, arguments, to);
            }
            Some(Meaning::Action) if self.mode != Mode::Open => Kind::Action(name),
            Some(Meaning::Process(key)) if is_strict => {
                return self.instance(expr, key, arguments, to);
            }
            Some(Meaning::Operator(_)) if is_strict => return self.leave_to_eval(expr, to),
            Some(Meaning::Symbol(arity)) if arity == arguments.len() => Kind::Symbol(name),
            Some(_) if !is_strict => Kind::Symbol(name),
            _ => return self.emit(Instruction::GiveUp),
        };
        let shape = self.evaluator.terms.values.shape(kind);
        let count = self.push_all(arguments);
        self.emit(Instruction::Named { to, shape, count });
    }

    fn call(&mut self, key: Key, given: &[Expr], to: Register) {
        let registers = Vec::from_iter(given.iter().map(|argument| {
            let register = self.register();
            self.value(argument, register);
            register
        }));
        let program = self.evaluator.function_program(key, given.len());
        self.emit(Instruction::Call { to, arguments: registers[0], program });
    }

    fn instance(&mut self, expr: &Expr, key: Key, arguments: &[Expr], to: Register) {
        let head = self.evaluator.terms.head(key, arguments.len());
        let site = self.evaluator.terms.site(&expr.span);
        let count = u16::try_from(self.push_all(arguments));
        let instance = count.map(|count| Instruction::Instance { to, count, head, site });
        self.emit(instance.unwrap_or(Instruction::GiveUp));
    }

    fn builtin(&mut self, expr: &Expr, builtin: Builtin, arguments: &[Expr], to: Register) {
        let extreme = if builtin == Builtin::Min { Extreme::Least } else { Extreme::Greatest };
        let instruction = match (builtin, arguments) {
            (Builtin::Len, [it]) => Instruction::Length { to, from: self.operand(it) },
            (Builtin::First, [it]) => Instruction::First { to, from: self.operand(it) },
            (Builtin::Last, [it]) => Instruction::Last { to, from: self.operand(it) },
            (Builtin::Front, [it]) => Instruction::Front { to, from: self.operand(it) },
            (Builtin::Rest, [it]) => Instruction::Rest { to, from: self.operand(it) },
            (Builtin::Abs, [it]) => Instruction::Absolute { to, from: self.operand(it) },
            (Builtin::Index, [sequence, place]) => {
                Instruction::Index { to, from: self.operand(sequence), place: self.operand(place) }
            }
            (Builtin::Update, [sequence, place, item]) => Instruction::Update {
                to,
                from: self.operand(sequence),
                place: self.operand(place),
                item: self.operand(item),
            },
            (Builtin::Min | Builtin::Max, [it]) => {
                Instruction::ExtremeOf { to, from: self.operand(it), extreme }
            }
            (Builtin::Min | Builtin::Max, [first, others @ ..]) => {
                let mut left = self.operand(first);
                for right in Vec::from_iter(others.iter().map(|other| self.operand(other))) {
                    self.emit(Instruction::Extreme { to, left, right, extreme });
                    left = to;
                }
                return;
            }
            (Builtin::Relabel(kind), [set, body]) => {
                let relabelling = self.relabelling(kind, set);
                Instruction::Relabel { to, relabelling, body: self.process(body) }
            }
            _ => return self.leave_to_eval(expr, to),
        };
        self.emit(instruction);
    }

    fn relabelling(&mut self, kind: RelabelKind, expr: &Expr) -> Register {
        let set = self.operand(expr);
        let to = self.register();
        let name = expr.as_name().filter(|&name| !self.is_bound(name));
        let all = &mut self.evaluator.evaluation.compiled.tables.relabellings;
        all.push(Rc::new(WrittenRelabelling { kind, set: expr.clone(), name }));
        let written = all.len() as u32 - 1;
        self.emit(Instruction::Relabelling { to, set, written });
        to
    }

    fn chain(&mut self, first: &Expr, rest: &[(Infix, Expr)], to: Register) {
        let mut left = self.operand(first);
        for (index, (operator, operand)) in rest.iter().enumerate() {
            // There `eval` warns of an iteration, or watches a communication merge.
            if index > 0 && *operator == Infix::Times
                || *operator == Infix::Process(Operator::CommunicationMerge)
            {
                self.emit(Instruction::RequireNumber { from: left });
            }
            let instruction = self.scoped(|it| it.binary(*operator, left, operand, to));
            self.emit(instruction);
            left = to;
        }
    }

    fn binary(
        &mut self,
        operator: Infix,
        left: Register,
        right: &Expr,
        to: Register,
    ) -> Instruction {
        use Instruction::*;
        match (operator, small_number(right)) {
            (Infix::Plus, Some(number)) => return AddNumber { to, left, number },
            (Infix::Minus, Some(number)) => return AddNumber { to, left, number: -number },
            _ => {}
        }
        let right = self.operand(right);
        match operator {
            Infix::Plus => Add { to, left, right },
            Infix::Minus => Subtract { to, left, right },
            Infix::Times => Multiply { to, left, right },
            Infix::Divide => Divide { to, left, right },
            Infix::Remainder => Remainder { to, left, right },
            Infix::Range => Range { to, left, right },
            Infix::Concat => Concatenate { to, left, right },
            Infix::Union => Union { to, left, right },
            Infix::Inter => Intersect { to, left, right },
            Infix::Diff => Differ { to, left, right },
            _ => {
                let all = &mut self.evaluator.evaluation.compiled.tables.operators;
                all.push(operator);
                Binary { to, left, right, operator: all.len() as u32 - 1 }
            }
        }
    }
}

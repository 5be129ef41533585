//! Code that gives a process: as a term, or as an outline.

use super::Compiler;
use crate::engine::Meaning;
use crate::engine::eval::compiled::instruction::{Instruction, Register};
use crate::language::data::Value;
use crate::language::syntax::{Binder, Expr, ExprKind, Infix, Qualifier};

impl Compiler<'_> {
    /// The register that holds the term.
    pub(super) fn process(&mut self, expr: &Expr) -> Register {
        if self.is_surely_term(expr) {
            return self.operand(expr);
        }
        let to = self.register();
        let convert = |compiler: &mut Self| {
            let from = compiler.scoped(|compiler| compiler.operand(expr));
            compiler.emit(Instruction::ToProcess { to, from });
        };
        if self.is_constant(expr) {
            self.once(to, convert)
        } else {
            convert(self)
        }
        to
    }

    fn is_surely_term(&mut self, expr: &Expr) -> bool {
        match (&expr.kind, expr.head()) {
            (ExprKind::Chain(_, rest), _) => rest[0].0 == Infix::DOT,
            (_, Some((name, _))) => {
                !self.is_bound(name)
                    && self.mode == crate::engine::Mode::Strict
                    && matches!(self.meaning(name, &expr.span), Some(Meaning::Process(_)))
            }
            (kind, None) => matches!(kind, ExprKind::Binder(..) | ExprKind::Delta),
        }
    }

    pub(super) fn push_processes(&mut self, parts: &[&Expr]) -> u32 {
        for part in parts {
            let from = self.scoped(|compiler| compiler.process(part));
            self.emit(Instruction::PushProcess { from });
        }
        parts.len() as u32
    }

    pub(super) fn binder(
        &mut self,
        binder: Binder,
        qualifiers: &[Qualifier],
        body: &Expr,
        to: Register,
    ) {
        let mark = self.register();
        self.emit(Instruction::Mark { to: mark });
        self.for_each(qualifiers, |compiler| _ = compiler.push_processes(&[body]));
        self.emit(Instruction::Join { to, mark, binder });
    }

    /// Adds the pieces of a process to the outline.
    pub(super) fn outline(&mut self, expr: &Expr) {
        self.scoped(|compiler| match &expr.kind {
            ExprKind::Delta => compiler.emit(Instruction::NoSummand),
            ExprKind::If(parts) => compiler.either(parts, Compiler::outline),
            ExprKind::Chain(first, rest) if rest.iter().all(|it| it.0 == Infix::Plus) => {
                compiler.outline(first);
                for (_, summand) in rest {
                    compiler.outline(summand);
                    compiler.emit(Instruction::Choice);
                }
            }
            ExprKind::Chain(_, rest) if rest[0].0 == Infix::DOT => {
                let count = compiler.push_processes(&expr.children());
                compiler.emit(Instruction::SequenceSummand { count });
            }
            ExprKind::Binder(Binder::Sum | Binder::When, qualifiers, body) => {
                compiler.sum(qualifiers, body)
            }
            _ => {
                let from = compiler.process(expr);
                compiler.emit(Instruction::Summand { from });
            }
        });
    }

    fn sum(&mut self, qualifiers: &[Qualifier], body: &Expr) {
        let end = self.address();
        if qualifiers.iter().all(|it| matches!(it, Qualifier::Condition(_))) {
            let none = self.address();
            self.qualifiers(qualifiers, none);
            self.outline(body);
            self.emit(Instruction::Jump { goto: end });
            self.place(none);
        } else {
            let has_summand = self.constant(&Value::Bool(false));
            self.for_each(qualifiers, |compiler| {
                compiler.outline(body);
                compiler.emit(Instruction::ChoiceAfterFirst { has_summand });
            });
            self.emit(Instruction::Test { from: has_summand, when: true, goto: end });
        }
        self.emit(Instruction::NoSummand);
        self.place(end);
    }
}

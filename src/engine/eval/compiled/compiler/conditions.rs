//! Conditions as jumps, and generators as loops.

use super::{Compiler, small_number};
use crate::engine::Env;
use crate::engine::eval::compiled::instruction::{Address, Instruction, Orders, Register};
use crate::language::data::Value;
use crate::language::syntax::{Expr, ExprKind, Infix, Qualifier};

/// Whether its code is made of jumps.
pub fn is_condition(expr: &Expr) -> bool {
    use Infix::*;
    match &expr.kind {
        ExprKind::Not(_) => true,
        ExprKind::Chain(_, rest) => matches!(
            rest.as_slice(),
            [(And | Or, _), ..] | [(In | Equal | Unequal | Less | AtMost | Greater | AtLeast, _)]
        ),
        _ => false,
    }
}

impl Compiler<'_> {
    /// A condition as a value.
    pub(super) fn truth(&mut self, condition: &Expr, to: Register) {
        let end = self.address();
        self.load(to, &Value::Bool(false));
        self.jump_if(condition, false, end);
        self.load(to, &Value::Bool(true));
        self.place(end);
    }

    /// Jumps if the condition's truth is `when`.
    pub(super) fn jump_if(&mut self, condition: &Expr, when: bool, goto: Address) {
        self.scoped(|compiler| match &condition.kind {
            ExprKind::Not(operand) => compiler.jump_if(operand, !when, goto),
            ExprKind::Chain(left, rest) if is_condition(condition) => match &rest[0] {
                (operator @ (Infix::And | Infix::Or), _) => {
                    compiler.connective(*operator, &condition.children(), when, goto)
                }
                (Infix::In, set) => {
                    let item = compiler.operand(left);
                    compiler.jump_if_member(item, set, when, goto);
                }
                (operator, right) => compiler.comparison(*operator, [left, right], when, goto),
            },
            _ => {
                let from = compiler.operand(condition);
                compiler.emit(Instruction::Test { from, when, goto });
            }
        });
    }

    fn connective(&mut self, operator: Infix, operands: &[&Expr], when: bool, goto: Address) {
        self.has_connective = true;
        let decisive = operator == Infix::Or;
        let end = self.address();
        let Some((last, others)) = operands.split_last() else { return };
        for operand in others {
            self.jump_if(operand, decisive, if decisive == when { goto } else { end });
        }
        self.jump_if(last, when, goto);
        self.place(end);
    }

    fn comparison(
        &mut self,
        operator: Infix,
        [left, right]: [&Expr; 2],
        when: bool,
        goto: Address,
    ) {
        use Instruction::*;
        let left = self.operand(left);
        let orders = Orders::of(operator).map(|orders| if when { orders } else { orders.others() });
        let when = when == (operator == Infix::Equal);
        let is_empty = right.listed().is_some_and(<[Expr]>::is_empty);
        let instruction = match (orders, small_number(right)) {
            (Some(orders), Some(number)) => CompareWith { left, number, orders, goto },
            (Some(orders), None) => Compare { left, right: self.operand(right), orders, goto },
            (None, Some(number)) => EqualTo { left, number, when, goto },
            (None, None) if is_empty => IsEmpty { from: left, when, goto },
            (None, None) => Equal { left, right: self.operand(right), when, goto },
        };
        self.emit(instruction);
    }

    pub(super) fn jump_if_member(&mut self, item: Register, set: &Expr, when: bool, goto: Address) {
        self.scoped(|compiler| {
            let head = set.head().filter(|(name, _)| !compiler.is_bound(*name));
            let is_infinite =
                head.map(|_| compiler.evaluator.is_infinite_set(set, &Env::default()));
            let instruction = match (is_infinite, set.range_bounds()) {
                (Some(Err(_)), _) => Instruction::GiveUp,
                (Some(Ok(true)), _) => {
                    let elements = head.and_then(|(_, arguments)| arguments.first());
                    return compiler.jump_if_in_infinite(item, elements, when, goto);
                }
                (_, Some([low, high])) => {
                    let low = compiler.operand(low);
                    Instruction::Between { item, low, high: compiler.operand(high), when, goto }
                }
                _ => Instruction::Member { item, collection: compiler.operand(set), when, goto },
            };
            compiler.emit(instruction);
        });
    }

    /// `Seq(elements)`, or else `Nat`.
    fn jump_if_in_infinite(
        &mut self,
        from: Register,
        elements: Option<&Expr>,
        when: bool,
        goto: Address,
    ) {
        let end = self.address();
        let [inside, misfit] = if when { [goto, end] } else { [end, goto] };
        let to = self.register();
        if let Some(elements) = elements {
            self.emit(Instruction::MatchLongSequence { from, least: 0, misfit });
            let tried = self.counter();
            let state = self.loop_state();
            let next = self.address();
            self.emit(Instruction::Move { to: state, from });
            self.emit(Instruction::Loop { state, tried });
            self.place(next);
            self.emit(Instruction::Next { state, to, goto: inside });
            self.jump_if_member(to, elements, true, next);
            self.emit(Instruction::Jump { goto: misfit });
        } else {
            self.emit(Instruction::MatchAtLeast { to, from, least: 0, misfit });
            self.emit(Instruction::Jump { goto: inside });
        }
        self.place(end);
    }

    fn loop_state(&mut self) -> Register {
        [(); 3].map(|()| self.register())[0]
    }

    /// Runs `body` for each way to bind the generators' variables that meets the conditions.
    pub(super) fn for_each(&mut self, qualifiers: &[Qualifier], body: impl FnOnce(&mut Self)) {
        self.scoped(|compiler| {
            let end = compiler.address();
            let next = compiler.qualifiers(qualifiers, end);
            body(compiler);
            if next != end {
                compiler.emit(Instruction::Jump { goto: next });
            }
            compiler.place(end);
        });
    }

    /// Opens the loops, and gives the address that goes on to the next binding. After the last
    /// one, that leads to `next`.
    pub(super) fn qualifiers(&mut self, qualifiers: &[Qualifier], mut next: Address) -> Address {
        let has_loop = qualifiers.iter().any(|it| matches!(it, Qualifier::Generator(..)));
        let tried = if has_loop { self.counter() } else { 0 };
        for qualifier in qualifiers {
            match qualifier {
                Qualifier::Condition(condition) => self.jump_if(condition, false, next),
                Qualifier::Generator(pattern, set) => {
                    match self.evaluator.calls_function(pattern) {
                        Ok(false) => next = self.generator(pattern, set, tried, next),
                        Ok(true) => {
                            let item = self.operand(pattern);
                            self.jump_if_member(item, set, false, next);
                        }
                        Err(_) => self.emit(Instruction::GiveUp),
                    }
                }
            }
        }
        next
    }

    fn generator(&mut self, pattern: &Expr, set: &Expr, tried: Register, goto: Address) -> Address {
        let state = self.loop_state();
        let to = self.register();
        let next = self.address();
        if let Some([low, high]) = set.range_bounds() {
            self.value(low, state);
            self.value(high, state + 1);
            self.emit(Instruction::RangeLoop { state, tried });
            self.place(next);
            self.emit(Instruction::NextNumber { state, to, goto });
        } else {
            self.value(set, state);
            self.emit(Instruction::Loop { state, tried });
            self.place(next);
            self.emit(Instruction::Next { state, to, goto });
        }
        match pattern.as_name() {
            Some(variable) => self.variables.push((variable, to)),
            None => self.pattern(pattern, to, self.variables.len(), next),
        }
        next
    }
}

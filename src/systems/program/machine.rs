//! What statements and tests do to the variables.
//!
//! A storage has a word for each variable: 0 while it is unassigned, else 1 + its value's distance
//! from the lower bound.

use std::sync::Arc;

use super::{ActionId, Effect, Expr, ExprId, Function, Kind, Operator, Program, Variable};
use crate::base::budget::{Budget, Limit, deeper};

/// Why the machine cannot process an action.
#[derive(Debug, Clone, Copy)]
pub enum Obstacle {
    Unassigned(usize),
    OutOfRange(usize, i64),
    DivisionByZero,
    NegativeModulus,
    Overflow,
}

#[derive(Clone)]
pub struct Machine {
    program: Arc<Program>,
    maxint: i64,
    bounds: Vec<(i64, i64)>,
    /// By expression. Those without variables are worked out once: constants may be built on constants.
    fixed: Vec<Option<Result<i64, Obstacle>>>,
}

impl Machine {
    pub fn new(program: Arc<Program>, maxint: i64) -> Result<Machine, String> {
        if maxint < 0 {
            return Err(format!("maxint cannot be negative, but is {maxint}"));
        }
        let fixed = vec![None; program.expressions.len()];
        let mut machine = Machine { program: program.clone(), maxint, bounds: Vec::new(), fixed };
        for (id, expression) in program.expressions.iter().enumerate() {
            let is_fixed = |id: &ExprId| machine.fixed[*id].is_some();
            match expression {
                Expr::Variable(_) => {}
                Expr::Unary(_, inner) if !is_fixed(inner) => {}
                Expr::Binary(_, left, right) if !is_fixed(left) || !is_fixed(right) => {}
                _ => machine.fixed[id] = Some(machine.value(id, &[])),
            }
        }
        for variable in &program.variables {
            let name = &variable.name;
            let no_range =
                |obstacle| format!("the range of `{name}` {}", machine.explain(obstacle));
            let [low, high] =
                variable.bounds.map(|bound| machine.value(bound, &[]).map_err(no_range));
            let (low, high) = (low?, high?);
            if low > high || high.abs_diff(low) == u64::MAX {
                let flaw = if low > high { "empty" } else { "too large" };
                return Err(format!(
                    "with maxint {maxint}, the range {low}..{high} of `{name}` is {flaw}"
                ));
            }
            machine.bounds.push((low, high));
        }
        Ok(machine)
    }

    /// Calls `reach` with the storage, in `row[1..]`, after each way to process the action.
    /// `row` is left changed.
    pub fn process(
        &self,
        action: ActionId,
        row: &mut [u64],
        budget: &Budget,
        mut reach: impl FnMut(&[u64]),
    ) -> Result<(), Limit> {
        let Effect::Read(variables) = &self.program.actions[action].effect else {
            if let Ok(true) = self.apply(action, &mut row[1..]) {
                reach(row);
            }
            return Ok(());
        };
        let size =
            |&variable: &usize| self.bounds[variable].1.abs_diff(self.bounds[variable].0) + 1;
        let inputs = variables.iter().map(size).fold(1, u64::saturating_mul);
        budget.admit(usize::try_from(inputs).unwrap_or(usize::MAX))?;
        for mut input in 0..inputs {
            budget.tick()?;
            for variable in variables.iter().rev() {
                row[variable + 1] = input % size(variable) + 1;
                input /= size(variable);
            }
            reach(row);
        }
        Ok(())
    }

    /// Processes any action but `read`. False for a test that does not hold.
    pub fn apply(&self, action: ActionId, storage: &mut [u64]) -> Result<bool, Obstacle> {
        match &self.program.actions[action].effect {
            &Effect::Assign(variable, expression) => {
                let (value, (low, high)) =
                    (self.value(expression, storage)?, self.bounds[variable]);
                if value < low || value > high {
                    return Err(Obstacle::OutOfRange(variable, value));
                }
                storage[variable] = value.abs_diff(low) + 1;
            }
            Effect::Evaluate(expressions) => {
                expressions.iter().try_for_each(|&id| self.value(id, storage).map(drop))?
            }
            &Effect::Test(expression, truth) => {
                return Ok((self.value(expression, storage)? != 0) == truth);
            }
            Effect::Read(_) => {}
        }
        Ok(true)
    }

    fn stored(&self, variable: usize, storage: &[u64]) -> Option<i64> {
        Some(self.bounds[variable].0.wrapping_add_unsigned(storage[variable].checked_sub(1)?))
    }

    fn value(&self, id: ExprId, storage: &[u64]) -> Result<i64, Obstacle> {
        let operand = |id: ExprId| match (self.fixed[id], &self.program.expressions[id]) {
            (Some(fixed), _) => fixed,
            (None, Expr::Variable(_)) => self.value(id, storage),
            (None, _) => deeper(|| self.value(id, storage)),
        };
        match self.program.expressions[id] {
            Expr::Number(number) => Ok(number),
            Expr::Maxint => Ok(self.maxint),
            Expr::Variable(variable) => {
                self.stored(variable, storage).ok_or(Obstacle::Unassigned(variable))
            }
            Expr::Unary(function, inner) => {
                call(function, operand(inner)?).ok_or(Obstacle::Overflow)
            }
            Expr::Binary(operator, left, right) => match (operator, operand(left)?) {
                (Operator::And, 0) => Ok(0),
                (Operator::Or, 1) => Ok(1),
                (_, left) => combine(operator, left, operand(right)?),
            },
        }
    }

    /// Completes a sentence whose subject is the action.
    pub fn explain(&self, obstacle: Obstacle) -> String {
        let name = |variable: usize| &self.program.variables[variable].name;
        match obstacle {
            Obstacle::Unassigned(variable) => {
                format!("reads {}, which has no value yet", name(variable))
            }
            Obstacle::OutOfRange(variable, value) => {
                let (low, high) = self.bounds[variable];
                let name = name(variable);
                format!("would give {name} the value {value}, outside its range {low}..{high}")
            }
            Obstacle::DivisionByZero => "divides by zero".into(),
            Obstacle::NegativeModulus => "takes MOD with a negative number on the right".into(),
            Obstacle::Overflow => "needs a number of more than 64 bits".into(),
        }
    }

    /// `i=0`, `done=false`, and `n=*` for a variable without a value.
    pub fn describe(&self, storage: &[u64]) -> impl Iterator<Item = String> {
        self.program.variables.iter().enumerate().map(|(index, Variable { name, kind, .. })| {
            match self.stored(index, storage) {
                None => format!("{name}=*"),
                Some(value) if *kind == Kind::Boolean => format!("{name}={}", value != 0),
                Some(value) => format!("{name}={value}"),
            }
        })
    }
}

fn call(function: Function, value: i64) -> Option<i64> {
    match function {
        Function::Not => Some(1 - value),
        Function::Negate => value.checked_neg(),
        Function::Abs => value.checked_abs(),
        Function::Sqr => value.checked_mul(value),
        Function::Odd => Some(value & 1),
    }
}

/// DIV and MOD are those of ISO 7185: DIV rounds towards zero, and MOD is never negative.
fn combine(operator: Operator, left: i64, right: i64) -> Result<i64, Obstacle> {
    let result = match operator {
        Operator::Div | Operator::Mod if right == 0 => return Err(Obstacle::DivisionByZero),
        Operator::Mod if right < 0 => return Err(Obstacle::NegativeModulus),
        Operator::Or => Some(left | right),
        Operator::And => Some(left & right),
        Operator::Equal => Some((left == right).into()),
        Operator::Unequal => Some((left != right).into()),
        Operator::Less => Some((left < right).into()),
        Operator::AtMost => Some((left <= right).into()),
        Operator::Greater => Some((left > right).into()),
        Operator::AtLeast => Some((left >= right).into()),
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Div => left.checked_div(right),
        Operator::Mod => left.checked_rem_euclid(right),
    };
    result.ok_or(Obstacle::Overflow)
}

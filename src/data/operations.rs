//! Operators on numbers and sets.

use super::{Kind, Value};
use crate::syntax::{Diagnostic, Operator, Outcome};

/// `+ - * / %` on 64 bits. Division rounds down, so a remainder has the sign of the divisor.
pub fn arithmetic(operator: Operator, left: i64, right: i64) -> Outcome<i64> {
    let (x, y) = (i128::from(left), i128::from(right));
    let quotient = || x / y - i128::from(x % y != 0 && (x < 0) != (y < 0));
    let exact = match operator {
        Operator::Plus => x + y,
        Operator::Minus => x - y,
        Operator::Times => x * y,
        _ if y == 0 => {
            return Diagnostic::new(format!("division by zero in `{left} {operator} 0`")).fail();
        }
        Operator::Divide => quotient(),
        _ => x - y * quotient(),
    };
    exact.try_into().or_else(|_| {
        Diagnostic::new(format!("overflow in `{left} {operator} {right}`"))
            .note(format!("numbers run from {} to {}", i64::MIN, i64::MAX))
            .fail()
    })
}

pub fn range(low: i64, high: i64) -> Outcome<Value> {
    if low <= high {
        Value::admit(usize::try_from(high.abs_diff(low)).unwrap_or(usize::MAX).saturating_add(1))?;
    }
    Ok(Value::compound(Kind::Set, (low..=high).map(Value::Int).collect())?)
}

/// `union`, `inter` or `diff` on the items of two sets. As in any action set, the bare name of an
/// action covers it with any data, so that `actions(P) diff {r}` loses every `r(d)`.
pub fn set_operation(operator: Operator, left: &[Value], right: &[Value]) -> Outcome<Value> {
    let covers = |set: &[Value], item: &Value| {
        set.binary_search(item).is_ok()
            || matches!(item.kind(), Some(kind @ Kind::Action(_)) if set.binary_search(&Value::atom(kind)).is_ok())
    };
    let kept = |from: &[Value], other: &[Value], inside: bool| -> Vec<Value> {
        from.iter().filter(|item| covers(other, item) == inside).cloned().collect()
    };
    let items = match operator {
        Operator::Union => [left, right].concat(),
        Operator::Inter => [kept(left, right, true), kept(right, left, true)].concat(),
        _ => kept(left, right, false),
    };
    Ok(Value::compound(Kind::Set, items)?)
}

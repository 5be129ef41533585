//! Operators on numbers and sets.

use super::{Kind, Value, action_name};
use crate::language::syntax::{Diagnostic, Infix, Outcome};

/// `+ - * / %` on 64 bits. Division rounds down, so a remainder has the sign of the divisor.
pub fn arithmetic(operator: Infix, left: i64, right: i64) -> Outcome<i64> {
    let (x, y) = (i128::from(left), i128::from(right));
    let quotient = || x / y - i128::from(x % y != 0 && (x < 0) != (y < 0));
    let exact = match operator {
        Infix::Plus => x + y,
        Infix::Minus => x - y,
        Infix::Times => x * y,
        _ if y == 0 => {
            return Diagnostic::new(format!("division by zero in `{left} {operator} 0`")).fail();
        }
        Infix::Divide => quotient(),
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

/// Whether a set has this item. The bare name of an action covers it with any data.
pub fn covers(set: &[Value], item: &Value) -> bool {
    let has = |item: &Value| set.binary_search(item).is_ok();
    has(item) || matches!(item.kind(), Some(kind @ Kind::Action(_)) if has(&Value::atom(kind)))
}

/// `union`, `inter` or `diff` on the items of two sets, so `actions(P) diff {r}` loses every `r(d)`.
pub fn set_operation(operator: Infix, left: &[Value], right: &[Value]) -> Outcome<Value> {
    let inside = |from: &[Value], other: &[Value]| -> Vec<Value> {
        from.iter().filter(|item| covers(other, item)).cloned().collect()
    };
    let items = match operator {
        Infix::Union => [left, right].concat(),
        Infix::Inter => [inside(left, right), inside(right, left)].concat(),
        _ => {
            let kept: Vec<Value> = left.iter().filter(|it| !covers(right, it)).cloned().collect();
            right.iter().try_for_each(|removed| refuse_if_covered(removed, &kept))?;
            kept
        }
    };
    Ok(Value::compound(Kind::Set, items)?)
}

/// No set of actions can say "`a` with any data but this".
fn refuse_if_covered(removed: &Value, kept: &[Value]) -> Outcome<()> {
    let bare = match removed.kind() {
        Some(kind @ Kind::Action(_)) => Value::atom(kind),
        Some(Kind::Text(text)) => Value::atom(Kind::Text(action_name(text.as_str()))),
        _ => return Ok(()),
    };
    if kept.binary_search(&bare).is_err() {
        return Ok(());
    }
    Diagnostic::new(format!("`{removed}` cannot be taken out of a set that has `{bare}`"))
        .note(format!("in a set, `{bare}` stands for this action with any data"))
        .help("list the data that you mean, as in `{a(d) for d in D}`")
        .fail()
}

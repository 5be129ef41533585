//! Matching values against patterns.

use super::{Kind, Value};
use crate::base::budget::deeper;
use crate::language::syntax::{Expr, ExprKind, Infix, Name};

/// The variables in scope, innermost last.
pub type Bindings = Vec<(Name, Value)>;

pub struct Matcher<'a> {
    pub bindings: &'a mut Bindings,
    /// The bindings from here on belong to this match, so a variable among them must agree.
    pub own_from: usize,
    /// Any other name is a variable.
    pub is_symbol: &'a dyn Fn(Name) -> bool,
}

impl Matcher<'_> {
    pub fn all(&mut self, patterns: &[Expr], values: &[Value]) -> bool {
        patterns.len() == values.len()
            && patterns.iter().zip(values).all(|(pattern, value)| self.one(pattern, value))
    }

    /// The data of an action, which one pattern takes as a tuple.
    pub fn data(&mut self, patterns: &[Expr], data: &[Value]) -> bool {
        match patterns {
            [only] if data.len() > 1 => Value::compound(Kind::Tuple, data.to_vec())
                .is_ok_and(|tuple| self.one(only, &tuple)),
            _ => self.all(patterns, data),
        }
    }

    pub fn one(&mut self, pattern: &Expr, value: &Value) -> bool {
        match (&pattern.kind, value) {
            (ExprKind::Wildcard, _) | (ExprKind::Star, Value::Star) => true,
            (ExprKind::Int(wanted), Value::Int(number)) => wanted == number,
            (ExprKind::Bool(wanted), Value::Bool(truth)) => wanted == truth,
            (ExprKind::Name(name), _) => self.name(*name, value),
            (ExprKind::Chain(base, rest), &Value::Int(number)) => match rest.as_slice() {
                [(Infix::Plus, Expr { kind: ExprKind::Int(least), .. })] if number >= *least => {
                    number.checked_sub(*least).is_some_and(|less| self.one(base, &Value::Int(less)))
                }
                _ => false,
            },
            (_, Value::Compound(_)) => deeper(|| self.compound(pattern, value)),
            _ => false,
        }
    }

    fn name(&mut self, name: Name, value: &Value) -> bool {
        let own = &self.bindings[self.own_from..];
        if let Some((_, bound)) = own.iter().find(|(bound, _)| *bound == name) {
            return bound == value;
        }
        if (self.is_symbol)(name) {
            return value.kind() == Some(Kind::Symbol(name)) && value.items().is_empty();
        }
        self.bindings.push((name, value.clone()));
        true
    }

    fn compound(&mut self, pattern: &Expr, value: &Value) -> bool {
        let items = value.items();
        match (&pattern.kind, value.kind()) {
            (ExprKind::Quoted(wanted), Some(Kind::Text(text))) => *wanted == text,
            (ExprKind::Quoted(wanted), Some(Kind::Action(name))) if items.is_empty() => {
                *wanted == name
            }
            (ExprKind::Call(wanted, patterns), Some(Kind::Symbol(name))) => {
                *wanted == name && self.all(patterns, items)
            }
            (ExprKind::Call(wanted, patterns), Some(Kind::Action(name))) => {
                *wanted == name && self.data(patterns, items)
            }
            (ExprKind::Tuple(patterns), Some(Kind::Tuple))
            | (ExprKind::Sequence(patterns, _), Some(Kind::Sequence)) => self.all(patterns, items),
            (ExprKind::Chain(_, rest), Some(Kind::Sequence)) if rest[0].0 == Infix::Concat => {
                self.concatenation(&pattern.children(), items)
            }
            _ => false,
        }
    }

    /// At most one part is no list, and takes what the others leave.
    fn concatenation(&mut self, parts: &[&Expr], mut items: &[Value]) -> bool {
        let listed = |part: &Expr| {
            if let ExprKind::Sequence(patterns, _) = &part.kind { patterns.len() } else { 0 }
        };
        let Some(spare) = items.len().checked_sub(parts.iter().map(|part| listed(part)).sum())
        else {
            return false;
        };
        let fits = parts.iter().all(|part| {
            let is_list = matches!(part.kind, ExprKind::Sequence(..));
            let taken;
            (taken, items) = items.split_at(if is_list { listed(part) } else { spare });
            match &part.kind {
                ExprKind::Sequence(patterns, _) => self.all(patterns, taken),
                _ => Value::compound(Kind::Sequence, taken.to_vec())
                    .is_ok_and(|rest| self.one(part, &rest)),
            }
        });
        fits && items.is_empty()
    }
}

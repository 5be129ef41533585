//! Fitting shapes to the patterns of equations.

use super::Machine;
use crate::base::budget::deeper;
use crate::engine::symbolic::{Form, Head, Joint, Reasoned, Shape, unsupported};
use crate::language::data::{Kind, Value};
use crate::language::store::{Scope, Store};
use crate::language::syntax::{Expr, ExprKind, Infix, Name};

struct Fitting<'a> {
    store: &'a Store,
    scope: Scope,
    bindings: Vec<(Name, Shape)>,
}

impl Machine<'_> {
    /// The variables of the patterns, if all fit.
    pub(super) fn fit(
        &self,
        scope: Scope,
        patterns: &[Expr],
        shapes: &[Shape],
    ) -> Reasoned<Option<Vec<(Name, Shape)>>> {
        let mut fitting = Fitting { store: self.explorer.store(), scope, bindings: Vec::new() };
        Ok(fitting.all(patterns, shapes)?.then_some(fitting.bindings))
    }
}

/// Shares a sequence among the parts of a concatenation: the one part that is no list takes what
/// the others leave. `None` if the lengths do not fit.
pub fn share(parts: &[&Expr], sequence: &Shape) -> Reasoned<Option<Vec<Shape>>> {
    let open = parts.iter().position(|part| part.listed().is_none());
    let mut shares = vec![sequence.clone(); parts.len()];
    let mut rest = sequence.clone();
    let before = 0..open.unwrap_or(parts.len());
    for index in before.clone().chain((before.end + 1..parts.len()).rev()) {
        let Some(length) = parts[index].listed().map(<[Expr]>::len) else {
            return unsupported();
        };
        let is_before = before.contains(&index);
        let mut items = Vec::new();
        for _ in 0..length {
            let cut = if is_before { rest.split_first()? } else { rest.split_last()? };
            let Some([item, others]) = cut else { return Ok(None) };
            items.insert(if is_before { items.len() } else { 0 }, item);
            rest = others;
        }
        shares[index] = Shape::of_items(Joint::Data, items)?;
    }
    match open {
        Some(index) => shares[index] = rest,
        None if rest.split_first()?.is_some() => return Ok(None),
        None => {}
    }
    Ok(Some(shares))
}

/// The items of a sequence, if it has as many as the list `expr`.
pub fn items_for(expr: &Expr, sequence: &Shape) -> Reasoned<Option<Vec<Shape>>> {
    let items = |shares: Vec<Shape>| shares[0].form().parts().into_iter().cloned().collect();
    Ok(share(&[expr], sequence)?.map(items))
}

impl Fitting<'_> {
    fn all<'e>(
        &mut self,
        patterns: impl IntoIterator<Item = &'e Expr, IntoIter: ExactSizeIterator>,
        shapes: &[Shape],
    ) -> Reasoned<bool> {
        let patterns = patterns.into_iter();
        if patterns.len() != shapes.len() {
            return Ok(false);
        }
        for (pattern, shape) in patterns.zip(shapes) {
            if !deeper(|| self.one(pattern, shape))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn one(&mut self, pattern: &Expr, shape: &Shape) -> Reasoned<bool> {
        match (&pattern.kind, shape.form()) {
            (ExprKind::Wildcard, _) | (ExprKind::Star, Form::Atom(Value::Star)) => Ok(true),
            (ExprKind::Bool(wanted), Form::Atom(Value::Bool(truth))) => Ok(wanted == truth),
            (ExprKind::Int(wanted), Form::Number(number)) => number.equals(&(*wanted).into()),
            (ExprKind::Name(name), _) => self.name(*name, shape),
            (ExprKind::Chain(base, rest), Form::Number(number)) => match rest.as_slice() {
                [(Infix::Plus, Expr { kind: ExprKind::Int(least), .. })] => {
                    let less = number.minus(&(*least).into())?;
                    Ok(less.is_natural()? && self.one(base, &Shape::number(less))?)
                }
                _ => Ok(false),
            },
            (ExprKind::Sequence(patterns, _), Form::List(Joint::Data, _)) => {
                items_for(pattern, shape)?.map_or(Ok(false), |items| self.all(patterns, &items))
            }
            (ExprKind::Chain(_, rest), Form::List(Joint::Data, _))
                if rest[0].0 == Infix::Concat =>
            {
                let parts = pattern.children();
                share(&parts, shape)?.map_or(Ok(false), |shares| self.all(parts, &shares))
            }
            (_, Form::Compound(Head::Data(kind), parts)) => self.compound(pattern, *kind, parts),
            _ => Ok(false),
        }
    }

    fn name(&mut self, name: Name, shape: &Shape) -> Reasoned<bool> {
        if let Some((_, bound)) = self.bindings.iter().find(|(bound, _)| *bound == name) {
            return bound.equals(shape);
        } else if self.store.is_symbol(self.scope, name) {
            return Ok(*shape == Shape::leaf(Head::Data(Kind::Symbol(name))));
        }
        self.bindings.push((name, shape.clone()));
        Ok(true)
    }

    fn compound(&mut self, pattern: &Expr, kind: Kind, parts: &[Shape]) -> Reasoned<bool> {
        match (&pattern.kind, kind) {
            (ExprKind::Quoted(wanted), Kind::Text(name) | Kind::Action(name)) => {
                Ok(*wanted == name && parts.is_empty())
            }
            (ExprKind::Call(wanted, patterns), Kind::Action(name))
                if patterns.len() == 1 && parts.len() > 1 =>
            {
                Ok(*wanted == name && self.all(patterns, &[Shape::tuple(parts.to_vec())])?)
            }
            (ExprKind::Call(wanted, patterns), Kind::Symbol(name) | Kind::Action(name)) => {
                Ok(*wanted == name && self.all(patterns, parts)?)
            }
            (ExprKind::Tuple(patterns), Kind::Tuple) => self.all(patterns, parts),
            _ => Ok(false),
        }
    }
}

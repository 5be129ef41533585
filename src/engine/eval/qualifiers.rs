//! Generators and conditions, and the binders that use them.

use super::builtins::Builtin;
use crate::base::budget::{Limit, deeper};
use crate::engine::process::Term;
use crate::engine::{Env, Evaluator, Meaning};
use crate::language::data::{Kind, Value, covers};
use crate::language::syntax::{Binder, Diagnostic, Expr, ExprKind, Infix, Outcome, Qualifier};

pub const MAX_COMBINATIONS: usize = 20_000_000;

pub type Visit<'a> = dyn FnMut(&mut Evaluator, &mut Env) -> Outcome<()> + 'a;

impl Evaluator<'_> {
    /// Visits each way to bind the generators' variables that meets the conditions.
    pub fn for_each(
        &mut self,
        qualifiers: &[Qualifier],
        env: &mut Env,
        visit: &mut Visit,
    ) -> Outcome<()> {
        self.enumerate(qualifiers, env, &mut 0, visit)
    }

    fn enumerate(
        &mut self,
        qualifiers: &[Qualifier],
        env: &mut Env,
        tried: &mut usize,
        visit: &mut Visit,
    ) -> Outcome<()> {
        let (pattern, collection, later) = match qualifiers {
            [] => return visit(self, env),
            [Qualifier::Condition(condition), later @ ..] => {
                return if self.truth(condition, env)? {
                    deeper(|| self.enumerate(later, env, tried, visit))
                } else {
                    Ok(())
                };
            }
            [Qualifier::Generator(pattern, collection), later @ ..] => (pattern, collection, later),
        };
        if self.calls_function(pattern)? {
            let item = self.eval(pattern, env)?;
            let is_member = self.is_member(&item, collection, env)?;
            return if is_member {
                deeper(|| self.enumerate(later, env, tried, visit))
            } else {
                Ok(())
            };
        }
        let items = self.collection_of("a set or a sequence after `in`", collection, env)?;
        *tried += items.items().len();
        if *tried > MAX_COMBINATIONS {
            return Err(Limit::Fixed {
                max: MAX_COMBINATIONS,
                unit: "combinations of values in one `for` or binder",
            }
            .into());
        }
        let outer = env.bindings.len();
        items.items().iter().try_for_each(|item| {
            self.budget.tick()?;
            let fits = match pattern.as_name() {
                Some(variable) => {
                    env.bindings.push((variable, item.clone()));
                    true
                }
                None => self.matching(pattern.span.source.module, &mut env.bindings, |matcher| {
                    matcher.one(pattern, item)
                }),
            };
            let result =
                if fits { deeper(|| self.enumerate(later, env, tried, visit)) } else { Ok(()) };
            env.bindings.truncate(outer);
            result
        })
    }

    /// `f(x) in S` has the shape of a generator, but is a condition if `f` is no constructor.
    pub(in crate::engine) fn calls_function(&mut self, pattern: &Expr) -> Outcome<bool> {
        if pattern.as_name().is_some() {
            return Ok(false);
        }
        for part in pattern.descendants() {
            if let ExprKind::Call(name, _) = part.kind
                && matches!(
                    self.meaning(part.span.source.module, name)?,
                    Meaning::Function(_) | Meaning::Builtin(_)
                )
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn binder(
        &mut self,
        binder: Binder,
        qualifiers: &[Qualifier],
        body: &Expr,
        env: &mut Env,
    ) -> Outcome<Term> {
        let mut parts = Vec::new();
        self.for_each(qualifiers, env, &mut |evaluator, env| {
            parts.push(evaluator.process(body, env)?);
            Ok(Value::admit(parts.len())?)
        })?;
        self.terms.joined(binder, parts.into_iter()).ok_or_else(|| empty_binder(binder))
    }

    /// Whether this is `Nat` or `Seq(…)`.
    pub(in crate::engine) fn is_infinite_set(&mut self, set: &Expr, env: &Env) -> Outcome<bool> {
        let Some((name, arguments)) = set.head().filter(|(name, _)| env.get(*name).is_none())
        else {
            return Ok(false);
        };
        let meaning = self.meaning(set.span.source.module, name)?;
        Ok(matches!(
            (meaning, arguments),
            (Meaning::Builtin(Builtin::Nat), []) | (Meaning::Builtin(Builtin::Seq), [_])
        ))
    }

    pub fn is_member(&mut self, item: &Value, set: &Expr, env: &mut Env) -> Outcome<bool> {
        match &set.kind {
            ExprKind::Name(_) if self.is_infinite_set(set, env)? => {
                return Ok(matches!(item, Value::Int(0..)));
            }
            ExprKind::Call(_, elements) if self.is_infinite_set(set, env)? => {
                let mut fits = item.kind() == Some(Kind::Sequence);
                for element in item.items() {
                    fits = fits && deeper(|| self.is_member(element, &elements[0], env))?;
                }
                return Ok(fits);
            }
            ExprKind::Chain(low, rest) if let [(Infix::Range, high)] = rest.as_slice() => {
                let range = self.integer(low, env)?..=self.integer(high, env)?;
                return Ok(matches!(item, Value::Int(number) if range.contains(number)));
            }
            _ => {}
        }
        let collection = self.collection_of("a set or a sequence after `in`", set, env)?;
        self.is_among(item, &collection)
    }

    pub(in crate::engine) fn is_among(
        &mut self,
        item: &Value,
        collection: &Value,
    ) -> Outcome<bool> {
        if item.holds_process() {
            return Diagnostic::new("`in` compares data, not processes").fail();
        }
        let [item, collection] = self.comparable(item, collection)?;
        if collection.kind() == Some(Kind::Sequence) {
            return Ok(collection.items().contains(&item));
        }
        Ok(covers(collection.items(), &item))
    }
}

pub fn empty_binder(binder: Binder) -> crate::language::syntax::Fault {
    Diagnostic::new(format!("this `{}` is empty", binder.word()))
        .note("ACP has no process that only terminates, so there must be at least one part")
        .into()
}

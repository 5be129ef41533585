//! Generators and conditions, and the binders that use them.

use super::builtins::{Builtin, INFINITE};
use crate::base::budget::{Limit, deeper};
use crate::engine::process::Term;
use crate::engine::{Env, Evaluator, Meaning};
use crate::language::data::{Kind, Value, covers};
use crate::language::syntax::{
    Binder, Diagnostic, Expr, ExprKind, Fault, Infix, Name, Outcome, Qualifier,
};

pub const MAX_COMBINATIONS: usize = 20_000_000;

pub type Visit<'a> = dyn FnMut(&mut Evaluator, &mut Env) -> Outcome<()> + 'a;

pub enum InfiniteSet<'a> {
    Naturals,
    /// With the set of their items.
    Sequences(&'a Expr),
}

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
        let Some((first, later)) = qualifiers.split_first() else { return visit(self, env) };
        let holds = match first {
            Qualifier::Condition(condition) => self.truth(condition, env)?,
            Qualifier::Generator(item, collection) if self.calls_function(item)? => {
                let item = self.eval(item, env)?;
                self.is_member(&item, collection, env)?
            }
            Qualifier::Generator(pattern, collection) => {
                return self.generate([pattern, collection], later, env, tried, visit);
            }
        };
        if holds { deeper(|| self.enumerate(later, env, tried, visit)) } else { Ok(()) }
    }

    fn generate(
        &mut self,
        [pattern, collection]: [&Expr; 2],
        later: &[Qualifier],
        env: &mut Env,
        tried: &mut usize,
        visit: &mut Visit,
    ) -> Outcome<()> {
        let items = self.collection_of("a set or a sequence after `in`", collection, env)?;
        *tried += items.items().len();
        if *tried > MAX_COMBINATIONS {
            let unit = "combinations of values in one `for` or binder";
            return Err(Limit::Fixed { max: MAX_COMBINATIONS, unit }.into());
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
    pub fn calls_function(&mut self, pattern: &Expr) -> Outcome<bool> {
        if pattern.as_name().is_some() {
            return Ok(false);
        }
        for part in pattern.descendants() {
            if let ExprKind::Call(name, _) = part.kind
                && matches!(
                    self.meaning_at(&part.span, name)?,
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
        })
        .map_err(|fault| fault.map_error(|error| with_bound(error, binder, qualifiers)))?;
        self.terms.joined(binder, parts.into_iter()).ok_or_else(|| empty_binder(binder))
    }

    /// `is_bound` tells the variables, which hide `Nat` and `Seq`.
    pub fn infinite_set<'s>(
        &mut self,
        set: &'s Expr,
        is_bound: &dyn Fn(Name) -> bool,
    ) -> Outcome<Option<InfiniteSet<'s>>> {
        let Some((name, arguments)) = set.head().filter(|(name, _)| !is_bound(*name)) else {
            return Ok(None);
        };
        Ok(match (self.meaning_at(&set.span, name)?, arguments) {
            (Meaning::Builtin(Builtin::Nat), []) => Some(InfiniteSet::Naturals),
            (Meaning::Builtin(Builtin::Seq), [items]) => Some(InfiniteSet::Sequences(items)),
            _ => None,
        })
    }

    pub fn is_infinite_set(&mut self, set: &Expr, env: &Env) -> Outcome<bool> {
        Ok(self.infinite_set(set, &|name| env.get(name).is_some())?.is_some())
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

    pub fn is_among(&mut self, item: &Value, collection: &Value) -> Outcome<bool> {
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

/// Says how to bound a generator of this binder, if the error is that its set is infinite.
fn with_bound(error: Diagnostic, binder: Binder, qualifiers: &[Qualifier]) -> Diagnostic {
    let place = error.places.first().filter(|_| error.message.ends_with(INFINITE));
    let generator = qualifiers.iter().find_map(|qualifier| match qualifier {
        Qualifier::Generator(pattern, set) if set.span.range() == place?.0.range() => {
            Some((pattern, set.head()?.1))
        }
        _ => None,
    });
    let (bounded, why) = match generator {
        Some((pattern, [])) => (format!("{pattern} in 0..9"), format!("{pattern} < 10")),
        Some((pattern, [items])) => (
            format!("{pattern} in {{[x, y] for x in {items}, y in {items}}}"),
            format!("len({pattern}) == 2"),
        ),
        _ => return error,
    };
    let word = binder.word();
    error
        .note(format!("a `{word}` tries every value, even with a condition such as `{why}`"))
        .only_help(format!("give it a bound, as in `{word} {bounded}: …`"))
}

pub fn empty_binder(binder: Binder) -> Fault {
    Diagnostic::new(format!("this `{}` is empty", binder.word()))
        .note("ACP has no process that only terminates, so there must be at least one part")
        .into()
}

//! The patterns and labels in a rule of the user's, matched against data and actions.

use crate::engine::process::RelabelKind;
use crate::engine::rules::Wanted;
use crate::engine::rules::checks::is_constant;
use crate::engine::rules::places::generated;
use crate::engine::{Env, Evaluator, Meaning};
use crate::language::data::{Bindings, Kind, Matcher, Value};
use crate::language::syntax::{Expr, ExprKind, Infix, Name, Outcome, Qualifier};
use crate::systems::lts::Label;

impl Evaluator<'_> {
    /// The same as [`Evaluator::fits`] for an arrow, where a name by itself is a variable.
    pub fn fits_arrow(&mut self, pattern: &Expr, action: Label, env: &mut Env) -> Outcome<bool> {
        let action = self.actions.value(action);
        match pattern.as_name() {
            Some(name) => self.bind(vec![(name, action)], env),
            None => self.fits(pattern, &action, env),
        }
    }

    /// Matches a pattern. A variable that is bound already must agree.
    pub fn fits(&mut self, pattern: &Expr, value: &Value, env: &mut Env) -> Outcome<bool> {
        let (store, scope) = (&self.workspace.store, pattern.span.source.module);
        // A constant may meet a symbol or an action, so it is bound first and then compared.
        let mut found = Bindings::new();
        if !(Matcher { bindings: &mut found, own_from: 0, is_symbol: &|_| false })
            .one(pattern, value)
        {
            return Ok(false);
        }
        let (constants, variables): (Bindings, Bindings) =
            found.into_iter().partition(|(name, _)| is_constant(store, scope, *name));
        let is_itself = |(name, value): &(Name, Value)| {
            value.kind().and_then(Kind::name) == Some(*name) && value.items().is_empty()
        };
        Ok(constants.iter().all(is_itself) && self.bind(variables, env)?)
    }

    fn bind(&mut self, found: Bindings, env: &mut Env) -> Outcome<bool> {
        for (name, value) in found {
            let value = self.with_actions(&value)?;
            match env.get(name) {
                Some(earlier) if *earlier != value => return Ok(false),
                Some(_) => {}
                None => env.bindings.push((name, value)),
            }
        }
        Ok(true)
    }

    /// Among the data of an action, another action has become a symbol. This makes it one again.
    fn with_actions(&mut self, value: &Value) -> Outcome<Value> {
        let Some(Kind::Symbol(name)) = value.kind() else { return Ok(value.clone()) };
        Ok(match self.meaning(None, name)? {
            Meaning::Action => Value::compound(Kind::Action(name), value.items().to_vec())?,
            _ => value.clone(),
        })
    }

    /// On an arrow, `f(a)` renames `a` if `f` is a parameter with a renaming.
    pub fn label(&mut self, label: &Expr, env: &mut Env) -> Outcome<Label> {
        if let ExprKind::Call(name, arguments) = &label.kind
            && let [action] = arguments.as_slice()
            && let Some(pairs) = env.get(*name).filter(|it| it.is_collection()).cloned()
        {
            let renaming = self.as_relabel_id(RelabelKind::Rename, pairs, label)?;
            let action = self.label(action, env)?;
            return Ok(self.renamed(renaming, action));
        }
        let value = self.eval(label, env)?;
        self.as_label(&value, &label.span)
    }

    pub fn wanted(&mut self, label: &Expr, env: &mut Env) -> Outcome<Wanted> {
        let any = Name::new("any");
        if matches!(label.kind, ExprKind::Wildcard)
            || label.as_name() == Some(any)
                && env.get(any).is_none()
                && self.meaning_at(&label.span, any)? == Meaning::Unknown
        {
            return Ok(Wanted::Any);
        }
        let value = self.eval(label, env).map_err(|fault| match label.as_name() {
            Some(_) => fault.map_error(|it| it.help("a variable for any action has one letter")),
            None => fault,
        });
        Ok(match value? {
            set if set.is_collection() => Wanted::Among(self.as_action_set(&set, &label.span)?),
            action => Wanted::Exactly(self.as_label(&action, &label.span)?),
        })
    }
}

/// `a in H` is no generator if `a` is bound already.
pub fn as_conditions(qualifiers: &[Qualifier], is_bound: impl Fn(Name) -> bool) -> Vec<Qualifier> {
    let read = |qualifier: &Qualifier| match qualifier {
        Qualifier::Generator(item, set)
            if generated(std::slice::from_ref(qualifier)).all(&is_bound)
                && !item.descendants().any(|it| matches!(it.kind, ExprKind::Wildcard)) =>
        {
            let kind = ExprKind::Chain(Box::new(item.clone()), vec![(Infix::In, set.clone())]);
            Qualifier::Condition(Expr { kind, span: item.span.to(&set.span) })
        }
        other => other.clone(),
    };
    qualifiers.iter().map(read).collect()
}

//! From what stands inside a modality to paths over sets of actions.

use super::expansion::Expander;
use super::scope::{Argument, Binding, Scope};
use super::steps::{Step, StepSet, ValuePattern, Watch};
use crate::engine::Meaning;
use crate::engine::print::{self, Vocabulary};
use crate::language::data::{Kind, Value};
use crate::language::syntax::{
    Diagnostic, Expr, ExprKind, Fault, INDEX, Infix, Outcome, Parser, Paths, PathsKind, Span, level,
};
use crate::systems::logic::Regular;
use crate::systems::lts::Label;

/// What an action's name without data stands for.
#[derive(Clone, Copy, PartialEq)]
enum Bare {
    Itself,
    /// In a set.
    WithAnyData,
}

/// Of one chain of `union`, `inter` and `diff` that is no value; each nests the ones before it.
const MAX_OPERANDS: usize = 1_000;
const PATHS: &str = "actions or paths";

impl Expander<'_> {
    pub fn paths(&mut self, written: &Paths, scope: &Scope) -> Outcome<Regular<usize>> {
        self.part(|expander| {
            let mut all = |parts: &[Paths]| {
                parts.iter().map(|part| expander.paths(part, scope)).collect::<Outcome<_>>()
            };
            Ok(match &written.kind {
                PathsKind::Choice(parts) => Regular::Choice(all(parts)?),
                PathsKind::Sequence(parts) => Regular::Sequence(all(parts)?),
                PathsKind::Star(body) => Regular::Star(Box::new(expander.paths(body, scope)?)),
                PathsKind::Optional(body) => {
                    Regular::Optional(Box::new(expander.paths(body, scope)?))
                }
                PathsKind::Actions(name) if let Some(argument) = argument(name, scope) => {
                    expander.paths(&argument.read(PATHS, Parser::paths)?, &argument.scope)?
                }
                _ => {
                    let set = expander.step_set(written, scope, Bare::Itself)?;
                    let text = match &set {
                        StepSet::Just(label, _) => print::action(&expander.evaluator, *label),
                        _ => expander.step_text(written, scope),
                    };
                    expander.step(set, text, &written.span)
                }
            })
        })
    }

    /// In a pattern, `parties[i]` is told as the item that the user wrote.
    fn step_text(&mut self, written: &Paths, scope: &Scope) -> String {
        let whole = scope.spelled(&written.span);
        match &written.kind {
            _ if written.span.source.module.is_none() => whole,
            PathsKind::And(parts) => {
                Vec::from_iter(parts.iter().map(|part| self.step_text(part, scope))).join(" and ")
            }
            PathsKind::Actions(item)
                if let Some((_, [list, index])) = item.head()
                    && let Ok(Value::Int(index)) = self.value(index, scope) =>
            {
                let index = usize::try_from(index).unwrap_or(usize::MAX);
                let items = self.items(list, scope).unwrap_or_default().unwrap_or_default();
                items.get(index).map_or(whole, |item| item.text.clone())
            }
            _ => whole,
        }
    }

    /// Any number of τ before and after each step, and a step that may be τ may be none at all.
    pub fn weak_paths(&mut self, written: &Paths, scope: &Scope) -> Outcome<Regular<usize>> {
        let paths = self.paths(written, scope)?;
        let tau = self.step(
            StepSet::Just(Label::TAU, Watch::at(&written.span)),
            "tau".into(),
            &written.span,
        );
        let silence = Regular::Star(Box::new(tau));
        let padded = paths.map_steps(&|&step| match &self.made.steps[step].set {
            StepSet::Just(Label::TAU, _) => silence.clone(),
            set if set.allows(Label::TAU, &self.evaluator.actions) => {
                let taken = Regular::Sequence(vec![Regular::Step(step), silence.clone()]);
                Regular::Optional(Box::new(taken))
            }
            _ => Regular::Sequence(vec![Regular::Step(step), silence.clone()]),
        });
        Ok(if padded == silence { silence } else { Regular::Sequence(vec![silence, padded]) })
    }

    fn step(&mut self, set: StepSet, text: String, place: &Span) -> Regular<usize> {
        let (span, is_in_instance) = (place.clone(), self.is_in_instance);
        self.made.steps.push(Step { set, text, span, is_in_instance });
        Regular::Step(self.made.steps.len() - 1)
    }

    fn step_set(&mut self, written: &Paths, scope: &Scope, bare: Bare) -> Outcome<StepSet> {
        self.part(|expander| {
            let mut all = |parts: &[Paths]| {
                parts.iter().map(|it| expander.step_set(it, scope, bare)).collect::<Outcome<_>>()
            };
            Ok(match &written.kind {
                PathsKind::And(parts) => StepSet::Each(all(parts)?),
                PathsKind::Choice(parts) => StepSet::Either(all(parts)?),
                PathsKind::Not(body) => {
                    StepSet::Not(Box::new(expander.step_set(body, scope, bare)?))
                }
                PathsKind::Actions(actions) => expander.actions(actions, scope, bare)?,
                PathsKind::Sequence(_) | PathsKind::Star(_) | PathsKind::Optional(_) => {
                    let text = scope.spelled(&written.span);
                    return Diagnostic::new(format!(
                        "expected single steps, found the paths `{text}`"
                    ))
                    .at(&written.span)
                    .note("in a modality, `not`, `and` and sets are about the action of one step")
                    .fail();
                }
            })
        })
    }

    fn actions(&mut self, written: &Expr, scope: &Scope, bare: Bare) -> Outcome<StepSet> {
        if let Some(argument) = argument(written, scope) {
            return self.step_set(&argument.read(PATHS, Parser::paths)?, &argument.scope, bare);
        }
        self.part(|expander| match &written.kind {
            ExprKind::Wildcard => Ok(StepSet::Any),
            ExprKind::Name(name)
                if name.as_str() == "any"
                    && scope.operand(*name).is_none()
                    && expander.evaluator.meaning_at(&written.span, *name)? == Meaning::Unknown =>
            {
                Ok(StepSet::Any)
            }
            ExprKind::Call(_, data) if data.iter().any(has_wildcard) => {
                let text = scope.spelled(&written.span);
                Ok(StepSet::Like(expander.pattern(written, scope)?, text, Watch::at(&written.span)))
            }
            ExprKind::Call(name, parts)
                if name.as_str() == INDEX
                    && let [list, index] = &parts[..]
                    && let Some(set) = expander.item(list, index, scope, bare)? =>
            {
                Ok(set)
            }
            _ => match expander.by_value(written, scope, bare) {
                Err(Fault::Error(error)) => {
                    expander.by_parts(written, scope)?.ok_or(Fault::Error(error))
                }
                set => set,
            },
        })
    }

    fn by_value(&mut self, written: &Expr, scope: &Scope, bare: Bare) -> Outcome<StepSet> {
        let value = self.value(written, scope)?;
        self.set_of(&value, &written.span, bare)
    }

    fn set_of(&mut self, value: &Value, place: &Span, bare: Bare) -> Outcome<StepSet> {
        if value.is_collection() || bare == Bare::WithAnyData {
            return self.evaluator.as_action_set(value, place).map(StepSet::Among);
        }
        Ok(StepSet::Just(self.evaluator.as_label(value, place)?, Watch::at(place)))
    }

    /// Of a parameter that was given a list or a set, which has as many items as `len` says.
    fn item(
        &mut self,
        list: &Expr,
        index: &Expr,
        scope: &Scope,
        bare: Bare,
    ) -> Outcome<Option<StepSet>> {
        let Some(given) = argument(list, scope) else { return Ok(None) };
        let Value::Int(index) = self.value(index, scope)? else { return Ok(None) };
        let index = usize::try_from(index).unwrap_or(usize::MAX);
        match self.value(list, scope) {
            Ok(set) if set.kind() == Some(Kind::Set) => {
                set.items().get(index).map(|it| self.set_of(it, &given.span, bare)).transpose()
            }
            Err(limit @ Fault::Limit(_)) => Err(limit),
            _ => {
                let items = self.items(list, scope)?.unwrap_or_default();
                let Some(item) = items.get(index) else { return Ok(None) };
                self.step_set(&item.read(PATHS, Parser::paths)?, &item.scope, bare).map(Some)
            }
        }
    }

    /// For sets that are no values, since they hold `any`, `_` or such a parameter.
    fn by_parts(&mut self, written: &Expr, scope: &Scope) -> Outcome<Option<StepSet>> {
        Ok(match &written.kind {
            ExprKind::Set(items, qualifiers) => {
                let mut parts = Vec::new();
                for scope in self.instances(qualifiers, scope)? {
                    for item in items {
                        parts.push(self.actions(item, &scope, Bare::WithAnyData)?);
                    }
                }
                Some(StepSet::Either(parts))
            }
            ExprKind::Chain(first, rest)
                if rest[0].0.level() == level::SET && rest.len() <= MAX_OPERANDS =>
            {
                let mut set = self.actions(first, scope, Bare::Itself)?;
                for (operator, operand) in rest {
                    let other = self.actions(operand, scope, Bare::Itself)?;
                    set = match operator {
                        Infix::Union => StepSet::Either(vec![set, other]),
                        Infix::Inter => StepSet::Each(vec![set, other]),
                        _ => StepSet::Each(vec![set, StepSet::Not(Box::new(other))]),
                    };
                }
                Some(set)
            }
            _ => None,
        })
    }

    /// If this parameter was given a list in brackets, its items, which need not be values.
    pub fn items(&mut self, list: &Expr, scope: &Scope) -> Outcome<Option<Vec<Argument>>> {
        let Some(Argument { span, scope, .. }) = argument(list, scope) else { return Ok(None) };
        let Some(list) = Parser::read(span, Parser::expression) else { return Ok(None) };
        let (ExprKind::Sequence(items, qualifiers) | ExprKind::Set(items, qualifiers)) = &list.kind
        else {
            return self.part(|expander| expander.items(&list, scope));
        };
        let scopes = self.instances(qualifiers, scope)?;
        let all =
            scopes.iter().flat_map(|scope| items.iter().map(|it| Argument::of(&it.span, scope)));
        Ok(Some(all.collect()))
    }

    fn pattern(&mut self, written: &Expr, scope: &Scope) -> Outcome<ValuePattern> {
        let (kind, items) = match &written.kind {
            ExprKind::Wildcard => return Ok(ValuePattern::Any),
            _ if !has_wildcard(written) => {
                return self.value(written, scope).map(ValuePattern::Value);
            }
            ExprKind::Tuple(items) => (Kind::Tuple, items),
            ExprKind::Sequence(items, _) => (Kind::Sequence, items),
            ExprKind::Call(name, items) => {
                match self.evaluator.meaning_at(&written.span, *name)? {
                    Meaning::Symbol(arity) if arity == items.len() => (Kind::Symbol(*name), items),
                    Meaning::Symbol(_) | Meaning::Function(_) | Meaning::Builtin(_)
                        if scope.operand(*name).is_none() =>
                    {
                        return self.value(written, scope).map(ValuePattern::Value);
                    }
                    _ => {
                        let head = Expr { kind: ExprKind::Name(*name), span: written.span.clone() };
                        let action = self.value(&head, scope)?;
                        let (Some(kind @ Kind::Action(_)), []) = (action.kind(), action.items())
                        else {
                            return Err(self.evaluator.mismatch(
                                "an action",
                                &action,
                                &written.span,
                            ));
                        };
                        (kind, items)
                    }
                }
            }
            _ => return self.value(written, scope).map(ValuePattern::Value),
        };
        let items = items.iter().map(|item| self.part(|expander| expander.pattern(item, scope)));
        Ok(ValuePattern::Compound(kind, items.collect::<Outcome<_>>()?))
    }
}

/// What a parameter was given.
fn argument<'s>(written: &Expr, scope: &'s Scope) -> Option<&'s Argument> {
    match scope.operand(written.as_name()?)? {
        Binding::Argument(argument) => Some(argument),
        _ => None,
    }
}

/// Where it stands for any datum; the `_` of a generator does not.
fn has_wildcard(written: &Expr) -> bool {
    match &written.kind {
        ExprKind::Wildcard => true,
        ExprKind::Call(_, items) | ExprKind::Tuple(items) => items.iter().any(has_wildcard),
        ExprKind::Sequence(items, qualifiers) => {
            qualifiers.is_empty() && items.iter().any(has_wildcard)
        }
        _ => false,
    }
}

//! Markings as the user writes them: `{p, 2 × q}`, or `[p, q, q]`.

use crate::engine::process::{FxIndexSet, Term};
use crate::engine::{Env, Evaluator, Meaning, Mode, Vocabulary};
use crate::language::data::{Kind, Value};
use crate::language::syntax::{COPIES, Diagnostic, Expr, ExprKind, Infix, Name, Outcome, closest};
use crate::systems::net::{Bag, Net};

/// An error lists the places of a net that has at most so many.
const FEW_PLACES: usize = 12;

/// `None` if `start` is no net's, or if `written` is rather a set of actions.
pub fn marking_of(
    evaluator: &mut Evaluator,
    start: Term,
    written: &Expr,
    env: &mut Env,
) -> Outcome<Option<Bag>> {
    let mut names_actions = !written.children().is_empty() || written.head().is_some();
    let items = match &written.kind {
        ExprKind::Set(items, _) | ExprKind::Sequence(items, _) => items.as_slice(),
        _ => std::slice::from_ref(written),
    };
    for item in items {
        names_actions &= match item.head() {
            Some((name, _)) => evaluator.meaning_at(&item.span, name)? == Meaning::Action,
            None => matches!(item.kind, ExprKind::Tau),
        };
    }
    let is_listed = matches!(written.kind, ExprKind::Set(..) | ExprKind::Sequence(..));
    let Some(net) = evaluator.net_at(start).filter(|_| !names_actions) else { return Ok(None) };
    match marking_in(evaluator, &net, written, env) {
        Err(_) if !is_listed || evaluator.action_set(written, env).is_ok() => Ok(None),
        marking => marking.map(Some),
    }
}

/// The text by which `at` knows a marking; `None` if `start` is no net's or it is text already.
pub fn marking_address(
    evaluator: &mut Evaluator,
    start: Term,
    written: &Expr,
    env: &mut Env,
) -> Outcome<Option<Value>> {
    let Some(net) = evaluator.net_at(start) else { return Ok(None) };
    if evaluator.eval(written, env).is_ok_and(|value| matches!(value.kind(), Some(Kind::Text(_)))) {
        return Ok(None);
    }
    let marking = marking_in(evaluator, &net, written, env)?;
    Ok(Some(Value::atom(Kind::Text(Name::new(&net.describe(&marking))))))
}

fn marking_in(evaluator: &mut Evaluator, net: &Net, written: &Expr, env: &mut Env) -> Outcome<Bag> {
    let position = |name: &str| net.places().iter().position(|place| place == name);
    let env = &mut Env::new(env.bindings.clone(), Mode::Lenient);
    let mut entries = Vec::new();
    for (place, count) in tokens(evaluator, written, env)? {
        let name = match place.kind() {
            Some(Kind::Text(text)) if position(text.as_str()).is_some() => text.to_string(),
            _ => place.to_string(),
        };
        let Some(index) = position(&name) else {
            return unknown_place(net, &name).at(&written.span).fail();
        };
        entries.push((index, count));
    }
    Ok(entries.into_iter().collect())
}

/// In a `net` block, where naming a place makes it.
pub(super) fn bag(
    evaluator: &mut Evaluator,
    written: &Expr,
    places: &mut FxIndexSet<Value>,
    env: &mut Env,
) -> Outcome<Bag> {
    if let ExprKind::Set(listed, qualifiers) = &written.kind
        && qualifiers.is_empty()
        && listed.windows(2).any(|pair| pair[0].span.text() == pair[1].span.text())
    {
        let warning =
            Diagnostic::new("a set holds a place once, so this is one token").at(&written.span);
        evaluator.warn(warning.help("for several tokens in one place, write a sequence: `[p, p]`"));
    }
    let tokens = tokens(evaluator, written, env)?.into_iter();
    let bag: Bag = tokens.map(|(place, count)| (places.insert_full(place).0, count)).collect();
    if bag.entries().iter().any(|&(_, count)| i64::try_from(count).is_err()) {
        return Diagnostic::new("this is too many tokens for one place").at(&written.span).fail();
    }
    Ok(bag)
}

/// Places with their counts.
fn tokens(evaluator: &mut Evaluator, written: &Expr, env: &mut Env) -> Outcome<Vec<(Value, u64)>> {
    let (items, qualifiers) = match &written.kind {
        ExprKind::Set(items, qualifiers) | ExprKind::Sequence(items, qualifiers)
            if items.iter().any(|item| factors(item).is_some()) =>
        {
            (items, qualifiers)
        }
        _ => {
            let value = evaluator.state_value(written, env)?;
            if !value.is_collection() {
                let wanted = "a set of places such as `{p, q}`";
                return Err(evaluator.mismatch(wanted, &value, &written.span));
            }
            return Ok(value.items().iter().map(|place| (place.clone(), 1)).collect());
        }
    };
    let mut tokens = Vec::new();
    evaluator.for_each(qualifiers, env, &mut |evaluator, env| {
        for item in items {
            tokens.push(counted_place(evaluator, item, env)?);
        }
        Ok(Value::admit(tokens.len())?)
    })?;
    if matches!(written.kind, ExprKind::Set(..)) {
        tokens.sort();
        tokens.dedup();
    }
    Ok(tokens)
}

fn counted_place(evaluator: &mut Evaluator, item: &Expr, env: &mut Env) -> Outcome<(Value, u64)> {
    if let Some([count, place]) = factors(item) {
        let place = evaluator.state_value(place, env)?;
        // Between numbers, `*` multiplies as ever: a place may be a number.
        if item.head().is_some() || !matches!(place, Value::Int(_)) {
            let number = evaluator.integer(count, env)?;
            return match u64::try_from(number) {
                Ok(count) => Ok((place, count)),
                Err(_) => {
                    Err(evaluator.mismatch("a count from 0", &Value::Int(number), &count.span))
                }
            };
        }
    }
    Ok((evaluator.state_value(item, env)?, 1))
}

/// Of `n × p`, and of `n * p`, which every keyboard has.
fn factors(item: &Expr) -> Option<[&Expr; 2]> {
    match &item.kind {
        ExprKind::Call(name, parts) if name.as_str() == COPIES => Some([&parts[0], &parts[1]]),
        ExprKind::Chain(count, rest) if let [(Infix::Times, place)] = rest.as_slice() => {
            Some([count, place])
        }
        _ => None,
    }
}

fn unknown_place(net: &Net, name: &str) -> Diagnostic {
    let error = Diagnostic::new(format!("the net has no place `{name}`"));
    match closest(name, net.places().iter().map(String::as_str)) {
        Some(other) => error.help(format!("did you mean `{other}`?")),
        None if net.places().len() <= FEW_PLACES => {
            error.note(format!("its places are {}", net.places().join(", ")))
        }
        None => error,
    }
}

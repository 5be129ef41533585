//! `linearize` (6.4) and `express` (6.3): a regular process as statements that load again.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::loops;
use crate::base::budget::Limit;
use crate::engine::process::Term;
use crate::engine::proofs::is_unlike_operand;
use crate::engine::{Engine, print};
use crate::language::data::{Kind, Value};
use crate::language::store::Definition;
use crate::language::syntax::{Diagnostic, Name, Outcome, Span};
use crate::session::answer::algebra::{AlgebraAnswer, Equation};
use crate::systems::equivalence::{self, Relation};
use crate::systems::lts::{Label, Lts, State};

const MAX_TRANSITIONS: usize = 1_000_000;

pub fn linearize(engine: &mut Engine, lts: &Lts) -> AlgebraAnswer {
    let stem = fresh_stem(engine, "X", lts.state_count());
    let declarations = declarations_for(engine, lts);
    let live = Vec::from_iter(lts.states().filter(|&state| !lts.is_final(state)));
    let name = |state: State| format!("{stem}{}", live.partition_point(|&other| other < state));
    let equation = |&state: &State| {
        let summands = lts.edges(state).iter().map(|edge| match lts.is_final(edge.target) {
            true => print::action(engine, edge.label),
            false => format!("{} . {}", print::action(engine, edge.label), name(edge.target)),
        });
        Equation { name: name(state), body: choice(summands.collect(), " + ") }
    };
    let equations = live.iter().map(equation).collect();
    AlgebraAnswer::LinearSpecification { name: name(State::INITIAL), declarations, equations }
}

pub fn express(engine: &mut Engine, lts: &Lts) -> Outcome<AlgebraAnswer> {
    let lts = equivalence::minimize(lts, Relation::Strong, &engine.budget)?.lts;
    let name = fresh(engine, "Expression");
    let mut declarations = declarations_for(engine, &lts);
    let nested = loops::expression(&lts, &|label: Label| print::action(engine, label));
    let (helpers, body) =
        nested.map_or_else(|| with_memory(engine, &lts), |body| (Vec::new(), body));
    declarations.extend(helpers);
    let equation = Equation { name, body };
    Ok(AlgebraAnswer::ExpressionWithoutRecursion { declarations, equation })
}

/// As an operand, so that its one final state has no transitions and is not initial.
pub fn regular_system(engine: &mut Engine, state: Term, place: &Span) -> Outcome<Rc<Lts>> {
    let operand = engine.semantics().operand(state)?;
    if is_unlike_operand(engine, state) {
        let warning = Diagnostic::new("no equation can terminate at once, or go on after that")
            .note("this is the process as an operand: it has the same traces and language");
        engine.warn(warning.at(place));
    }
    let lts = engine.explorer().whole(operand)?.lts;
    if lts.transition_count() > MAX_TRANSITIONS {
        return Err(Limit::Fixed { max: MAX_TRANSITIONS, unit: "printed transitions" }.into());
    }
    Ok(lts)
}

fn choice(summands: Vec<String>, separator: &str) -> String {
    if summands.is_empty() { "delta".to_string() } else { summands.join(separator) }
}

fn is_defined(engine: &Engine, name: &str) -> bool {
    engine.store().get(None, Name::new(name)).is_some()
}

/// A name that is neither defined nor that of an action in some file.
fn fresh(engine: &Engine, wish: &str) -> String {
    (0..)
        .map(|number| if number == 0 { wish.to_string() } else { format!("{wish}{number}") })
        .find(|name| !is_defined(engine, name) && !engine.actions.labels.has_action_named(name))
        .unwrap_or_default()
}

/// One that gives free names with all numbers below `count`.
pub(super) fn fresh_stem(engine: &Engine, wish: &str, count: usize) -> String {
    let is_free = |stem: &String| (0..count).all(|at| !is_defined(engine, &format!("{stem}{at}")));
    (1..).map(|length| wish.repeat(length)).find(is_free).unwrap_or_default()
}

/// `act` and `data` for all that is printed without quotes, so that the text also loads on its own.
fn declarations_for(engine: &mut Engine, lts: &Lts) -> Vec<String> {
    let [mut actions, mut symbols]: [BTreeMap<Name, String>; 2] = Default::default();
    let visible = lts.labels().into_iter().filter(|label| !label.is_tau());
    let mut pending: Vec<Value> = visible
        .map(|label| engine.actions.read(label))
        .filter(|action| print::can_spell(engine, action))
        .collect();
    while let Some(value) = pending.pop() {
        match value.kind() {
            Some(Kind::Symbol(name))
                if matches!(engine.store().get(None, name), Some((_, Definition::Symbol(..)))) =>
            {
                let form = match value.items().len() {
                    0 => name.to_string(),
                    count => format!("{name}({})", vec!["_"; count].join(", ")),
                };
                symbols.insert(name, form);
            }
            Some(Kind::Symbol(name) | Kind::Action(name)) => {
                _ = actions.insert(name, name.to_string())
            }
            _ => {}
        }
        pending.extend_from_slice(value.items());
    }
    let line = |(word, names): (&str, BTreeMap<Name, String>)| {
        (!names.is_empty())
            .then(|| format!("{word} {}", Vec::from_iter(names.into_values()).join(", ")))
    };
    [("act", actions), ("data", symbols)].into_iter().filter_map(line).collect()
}

/// A controller without states of its own, beside a memory that holds the number of the state.
/// Gives the declarations that it needs too.
fn with_memory(engine: &Engine, lts: &Lts) -> (Vec<String>, String) {
    let [put, take, give, get, moved, function] =
        ["put", "take", "give", "get", "moved", "memory"].map(|wish| fresh(engine, wish));
    let moves = |state: State| {
        let steps = lts.edges(state).iter().map(|edge| {
            format!("{} . {put}({})", print::action(engine, edge.label), edge.target.0)
        });
        choice(steps.collect(), " + ")
    };
    let live = || lts.states().filter(|&state| !lts.is_final(state));
    let branch = |state: State| format!("{get}({}) . ({})", state.0, moves(state));
    let body = choice(live().map(branch).collect(), "\n      + ");
    let cell = |state: State| format!("{take}({0}) . {give}({0})", state.0);
    let (first, cells) = (moves(State::INITIAL), choice(live().map(cell).collect(), " + "));
    let (exit, last) = lts.finals().next().map_or(("delta".into(), "delta".into()), |state| {
        (format!("{get}({})", state.0), cell(state))
    });
    let declarations = vec![
        format!("act {put}, {take}, {give}, {get}, {moved}"),
        format!("comm {function}: {put} | {take} = {moved}"),
        format!("comm {function}: {give} | {get} = {moved}"),
    ];
    let expression = format!(
        "hide({{{moved}}}, encap({{{put}, {take}, {give}, {get}}},\n    \
         ({first}) . ((\n        {body}\n    ) * {exit})\n    \
         ||[{function}] (({cells}) * ({last}))))"
    );
    (declarations, expression)
}

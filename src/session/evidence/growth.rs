//! Where the many states come from, when a limit has been reached.

use rustc_hash::FxHashSet;

use crate::base::budget::MEGABYTE;
use crate::base::markup::Line;
use crate::engine::explore::with_room;
use crate::engine::print::{call_of, components, is_network, labels, unwrapped};
use crate::engine::process::{FxIndexSet, Node, Term};
use crate::engine::{Engine, print};
use crate::language::data::Value;
use crate::language::event::Event;
use crate::language::store::{Definition, FxIndexMap};
use crate::language::syntax::{Expr, Span, on_one_line};
use crate::session::answer::systems::{GrowingParameter, Growth};

/// So many of the first states are looked at, and fewer if they have many components.
const STATES: usize = 20_000;
const COMPONENT_STATES: usize = 400_000;
/// The memory for that, beyond what is in use.
const ROOM: usize = 64 * MEGABYTE;
const MAX_PROCESSES: usize = 2;
const EXAMPLES: usize = 3;
const EXAMPLE_BYTES: usize = 40;

/// For the processes that the statement has asked about, and that are too large to look at whole.
pub fn growth(engine: &mut Engine, statement: &Span) -> Vec<Growth> {
    if engine.has_noted(Event::OnlyDataWereOpen) {
        return Vec::new();
    }
    with_room(engine, ROOM, |engine| {
        let asked = engine.asked_in(statement);
        let found = asked.iter().filter_map(|(state, span)| of_process(engine, *state, span));
        found.take(MAX_PROCESSES).collect()
    })
}

fn of_process(engine: &mut Engine, start: Term, written: &Span) -> Option<Growth> {
    let [space] = engine.explorer().beginnings([start], STATES).ok()?;
    space.stop?;
    let first = components(&engine.terms, start);
    // For each component its states, in the order in which they were found.
    let mut locals: Vec<FxIndexSet<Term>> = Vec::new();
    let (mut states, mut work) = (0, 0);
    for state in space.lts.states().take(STATES) {
        let term = engine.explorer().term_at(&space, state);
        let parts = components(&engine.terms, term);
        locals.resize_with(locals.len().max(parts.len()), Default::default);
        locals.iter_mut().zip(&parts).for_each(|(seen, &part)| _ = seen.insert(part));
        (states, work) = (states + 1, work + parts.len());
        engine.budget.tick().ok()?;
        if work > COMPONENT_STATES {
            break;
        }
    }
    let (at, largest) = locals.iter().enumerate().rev().max_by_key(|(_, seen)| seen.len())?;
    let is_fixed_network = is_network(&engine.terms, start) && locals.len() == first.len();
    let growth = Growth {
        process: Line::from(on_one_line(written.text(), |_, _| None))
            .shortened(EXAMPLE_BYTES)
            .to_string(),
        states,
        components: (locals.len() > first.len()).then_some(locals.len()),
        component: is_fixed_network
            .then(|| (labels(engine, &first).swap_remove(at), largest.len())),
        parameter: parameter(engine, largest.iter().copied()),
    };
    let says_something =
        growth.components.is_some() || growth.component.is_some() || growth.parameter.is_some();
    says_something.then_some(growth)
}

/// The one with the most values in these states of a component, if any has several.
fn parameter(engine: &mut Engine, states: impl Iterator<Item = Term>) -> Option<GrowingParameter> {
    let mut values: FxIndexMap<_, FxHashSet<Value>> = FxIndexMap::default();
    let mut in_block = Vec::new();
    for state in states {
        if let Node::At(system, at) | Node::Inside(system, at) =
            engine.terms.node(unwrapped(&engine.terms, state))
        {
            in_block.push((system, at));
        } else if let Some(call) = call_of(engine, state) {
            for (at, value) in call.arguments.iter().enumerate() {
                let entry = values.entry((call.key, call.arguments.len(), at));
                entry.or_default().insert(value.clone());
            }
        }
    }
    let most = values.into_iter().rev().max_by_key(|(_, seen)| seen.len());
    let Some(((key, count, at), seen)) =
        most.filter(|(_, seen)| seen.len() > in_block.len().max(1))
    else {
        let of = print::system(engine, in_block.get(1)?.0);
        let examples = examples(&in_block, |&(system, at)| print::state_in(engine, system, at));
        return Some(GrowingParameter { name: None, of, count: in_block.len(), examples });
    };
    let Some((_, Definition::Process(clauses))) = engine.store().get(key.scope, key.name) else {
        return None;
    };
    // A pattern such as `n + 1` is the best name that some parameters have.
    let patterns =
        clauses.iter().filter(|it| it.patterns.len() == count).map(|it| &it.patterns[at]);
    let is_variable =
        |it: &Expr| it.as_name().is_some_and(|it| !engine.store().is_symbol(key.scope, it));
    let pattern =
        patterns.min_by_key(|it| (!is_variable(it), !it.descendants().any(is_variable)))?;
    let name = if pattern.descendants().any(is_variable) {
        pattern.to_string()
    } else {
        format!("number {}", at + 1)
    };
    let mut seen = Vec::from_iter(seen);
    seen.sort_by(|one, other| (one.size(), one).cmp(&(other.size(), other)));
    let examples = examples(&seen, |value| print::value(engine, value, EXAMPLE_BYTES));
    Some(GrowingParameter {
        name: Some(name),
        of: key.name.to_string(),
        count: seen.len(),
        examples,
    })
}

/// The first few and the last.
fn examples<T>(all: &[T], print: impl FnMut(&T) -> String) -> Vec<String> {
    all.iter()
        .take(EXAMPLES)
        .chain(all.last().filter(|_| all.len() > EXAMPLES))
        .map(print)
        .collect()
}

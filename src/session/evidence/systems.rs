//! The figures, the table and the places of a whole system.

use rustc_hash::FxHashSet;

use super::alphabet::families;
use super::{named, slips};
use crate::base::budget::Limit;
use crate::engine::process::Term;
use crate::engine::{Engine, Model, Space, print};
use crate::language::syntax::Outcome;
use crate::session::answer::systems::{
    Info, PropertyValue, RowStep, Sample, StateRow, SystemAnswer,
};
use crate::systems::equivalence::Property;
use crate::systems::lts::{Frontier, State};

/// Of an infinite system, so many states are looked at.
const GLIMPSE: usize = 1_000;
const SAMPLE_SIZE: usize = 12;
const PROPERTIES: [(&str, Property); 5] = [
    ("finite", Property::Finite),
    ("deterministic", Property::Deterministic),
    ("determinate", Property::Determinate),
    ("deadlock_free", Property::DeadlockFree),
    ("divergence_free", Property::DivergenceFree),
];

fn sample<T>(items: &[T], name: impl FnMut(&T) -> String) -> Sample {
    Sample { count: items.len(), first: items.iter().take(SAMPLE_SIZE).map(name).collect() }
}

pub fn info(engine: &mut Engine, state: Term) -> Outcome<SystemAnswer> {
    if let Some(pump) = super::claims::pump(engine, state)? {
        return Ok(SystemAnswer::UnboundedNet(pump));
    }
    let pump = super::unbounded::endless(engine, state)?;
    let space =
        engine.explorer().explore(state, if pump.is_some() { GLIMPSE } else { usize::MAX })?;
    let lts = &space.lts;
    let mut labels = lts.labels();
    labels.sort_by_cached_key(|&label| engine.actions.value(label));
    let mut states = |is_wanted: &dyn Fn(&State) -> bool| {
        sample(&Vec::from_iter(lts.states().filter(is_wanted)), |&state| {
            let term = engine.explorer().term_at(&space, state);
            print::state(engine, term)
        })
    };
    let terminal = states(&|&state| lts.is_explored(state) && lts.edges(state).is_empty());
    let terminating = states(&|&state| lts.is_final(state));
    let deadlocks = states(&|&state| lts.is_deadlock(state));
    let mut properties = Vec::new();
    for (name, property) in PROPERTIES {
        let holds = match property.holds(lts, &engine.budget).ok().flatten() {
            None if space.stop.is_some() => {
                engine.explorer().has_unbounded(property, state).ok().flatten()
            }
            holds => holds,
        };
        properties.push(PropertyValue { name, holds });
    }
    Ok(SystemAnswer::Info(Box::new(Info {
        limit: if pump.is_some() { Some(Limit::Infinite) } else { space.stop },
        pump,
        states: lts.state_count(),
        transitions: lts.transition_count(),
        actions: sample(&labels, |&label| print::action(engine, label)),
        families: if labels.len() > SAMPLE_SIZE { families(engine, &labels) } else { Vec::new() },
        terminal,
        terminating,
        deadlocks,
        unreachable: unreachable(engine, &space),
        properties,
        slips: slips(engine, state),
    })))
}

/// Only a block can have states that are not reachable.
fn unreachable(engine: &mut Engine, space: &Space) -> Option<Sample> {
    let system = engine.system_at(space.root).map(|(system, _)| system);
    let Some(Model::Block(block)) = system.as_deref().map(|system| &system.model) else {
        return Some(Sample::default());
    };
    let all = block.listed_states(engine).filter(|_| space.stop.is_none())?;
    let in_block = |state: State| {
        let term = engine.explorer().term_at(space, state);
        engine.system_at(term).map(|(_, state)| state)
    };
    let reached: FxHashSet<State> = space.lts.states().filter_map(in_block).collect();
    let lost = all.iter().enumerate().filter(|(index, _)| !reached.contains(&State::at(*index)));
    Some(sample(&Vec::from_iter(lost), |(_, value)| value.to_string()))
}

/// Breadth first by the rules, so that it does not depend on what was explored before.
pub fn table(engine: &mut Engine, start: Term, max_lines: usize) -> Outcome<SystemAnswer> {
    let mut states: Frontier<Term> = Frontier::new([start]);
    let mut rows = Vec::new();
    let mut lines = 0;
    while let Some((_, source)) = states.visit() {
        let all = engine.semantics().steps(source)?;
        if lines > 0 && lines + all.len() >= max_lines {
            break;
        }
        lines += 1 + all.len();
        let steps = all.iter().take(max_lines).map(|step| RowStep {
            action: print::action(engine, step.label),
            target: named(engine, step.target),
            row: states.add(step.target),
        });
        let steps = steps.collect();
        rows.push(StateRow {
            state: named(engine, source),
            terminating: engine.is_final(source),
            steps,
            step_count: all.len(),
        });
    }
    Ok(SystemAnswer::Table { is_complete: rows.len() == states.count(), rows, max_lines })
}

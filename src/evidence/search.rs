//! Looks for a shortest path to a kind of state.

use rustc_hash::FxHashSet;

use crate::budget::Limit;
use crate::data::ActionSet;
use crate::engine::{Engine, Space};
use crate::equivalence::Property;
use crate::lts::{Edge, Label, State};
use crate::net::Bag;
use crate::process::{Step, Term};
use crate::syntax::Outcome;

/// Only a system with more states than this is reasoned about.
const GLIMPSE: usize = 1_000;

pub enum Target {
    Deadlock,
    Termination,
    /// The state after one of these.
    Action(ActionSet),
    /// Exactly these tokens.
    Marking(Bag),
}

pub enum Searched {
    Found { steps: Vec<Step>, is_shortest: bool },
    Absent { states: Option<usize> },
    Open(Limit),
}

pub fn find(engine: &mut Engine, start: Term, target: &Target) -> Outcome<Searched> {
    if matches!(target, Target::Deadlock)
        && engine.explore(start, GLIMPSE)?.stop.is_some()
        && engine.has_unbounded(Property::DeadlockFree, start)? == Some(true)
    {
        return Ok(Searched::Absent { states: None });
    }
    let search = engine.deepen([start], |engine, [space]| {
        let Some(edges) = path_in(engine, space, target) else {
            let states = Some(space.lts.state_count());
            return Ok(space.lts.is_complete().then_some(Searched::Absent { states }));
        };
        let step =
            |edge: Edge| Step { label: edge.label, target: engine.term_at(space, edge.target) };
        Ok(Some(Searched::Found {
            steps: edges.into_iter().map(step).collect(),
            is_shortest: true,
        }))
    })?;
    Ok(match search.answer {
        Ok(found) => found,
        Err(limit) => Searched::Open(engine.unless_endless(limit, &[start])),
    })
}

fn path_in(engine: &mut Engine, space: &Space, target: &Target) -> Option<Vec<Edge>> {
    let lts = &space.lts;
    match target {
        Target::Deadlock => lts.shortest_path(State::INITIAL, |state| lts.is_deadlock(state)),
        Target::Termination => lts.shortest_path(State::INITIAL, |state| lts.is_final(state)),
        Target::Marking(marking) => lts.shortest_path(State::INITIAL, |state| {
            let term = engine.term_at(space, state);
            engine.tokens_at(term).as_ref() == Some(marking)
        }),
        Target::Action(set) => {
            let is_wanted = |&label: &Label| set.covers(label, &mut engine.actions);
            let labels: FxHashSet<Label> = lts.labels().into_iter().filter(is_wanted).collect();
            let wanted =
                |state: State| lts.edges(state).iter().find(|edge| labels.contains(&edge.label));
            let mut path = lts.shortest_path(State::INITIAL, |state| wanted(state).is_some())?;
            path.extend(wanted(path.last().map_or(State::INITIAL, |edge| edge.target)));
            Some(path)
        }
    }
}

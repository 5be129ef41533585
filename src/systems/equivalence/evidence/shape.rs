//! Why two systems are not isomorphic, whatever their behaviour.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::base::budget::Limit;
use crate::systems::equivalence::arena::Arena;
use crate::systems::equivalence::refine::Bisimulation;
use crate::systems::lts::{Label, Lts, Side, State};

/// With states `S` and actions `A`. Counts are those of the left and the right.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Shape<S, A> {
    /// This side has more states than the other has in all.
    Larger {
        side: Side,
        than: usize,
    },
    States {
        counts: [usize; 2],
    },
    TerminatedStates {
        counts: [usize; 2],
    },
    Transitions {
        action: A,
        counts: [usize; 2],
    },
    /// The states that are bisimilar to `example` and have so many transitions in and out.
    Lookalikes {
        example: S,
        incoming: usize,
        outgoing: usize,
        counts: [usize; 2],
    },
    /// No count shows it.
    NoBijection,
}

/// Something that the reachable parts of two complete systems have different numbers of.
pub fn unequal_count<S, A>(systems: [&Lts; 2], action: impl Fn(Label) -> A) -> Option<Shape<S, A>> {
    let parts = systems.map(|lts| lts.reachable_from(State::INITIAL).0);
    let mut by_label = BTreeMap::<Label, [usize; 2]>::new();
    for (side, part) in parts.iter().enumerate() {
        part.transitions().for_each(|(_, label, _)| by_label.entry(label).or_default()[side] += 1);
    }
    let states = parts.each_ref().map(Lts::state_count);
    let finals = parts.each_ref().map(|part| part.finals().count());
    if states[0] != states[1] {
        return Some(Shape::States { counts: states });
    } else if finals[0] != finals[1] {
        return Some(Shape::TerminatedStates { counts: finals });
    }
    let (label, counts) = by_label.into_iter().find(|(_, [left, right])| left != right)?;
    Some(Shape::Transitions { action: action(label), counts })
}

/// Lookalikes of which the two sides have different numbers, or else `NoBijection`.
pub fn unequal_lookalikes<S, A>(
    arena: &Arena,
    name: impl FnOnce(State) -> S,
) -> Result<Shape<S, A>, Limit> {
    let class_of = arena.partition(Bisimulation::Strong)?.class_of;
    let edges_in = arena.lts.incoming();
    let mut groups = BTreeMap::new();
    for example in arena.lts.states().filter(|&state| state != arena.sink()) {
        let incoming = edges_in.get(example.index()).len();
        let outgoing = arena.lts.edges(example).len();
        let group = groups.entry((class_of[example.index()], incoming, outgoing));
        group.or_insert((example, [0, 0])).1[arena.locate(example).0 as usize] += 1;
    }
    Ok(match groups.into_iter().find(|(_, (_, [left, right]))| left != right) {
        Some(((_, incoming, outgoing), (example, counts))) => {
            Shape::Lookalikes { example: name(example), incoming, outgoing, counts }
        }
        None => Shape::NoBijection,
    })
}

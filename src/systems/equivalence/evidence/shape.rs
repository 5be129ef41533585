//! Why two systems are not isomorphic, whatever their behaviour.

use std::collections::BTreeMap;

use crate::base::budget::Limit;
use crate::systems::equivalence::arena::Arena;
use crate::systems::equivalence::refine::Bisimulation;
use crate::systems::lts::{Label, Lts, State};

pub enum Counted {
    States,
    FinalStates,
    Transitions(Label),
}

/// Something that the reachable parts of two complete systems have different numbers of.
pub fn unequal_count(systems: [&Lts; 2]) -> Option<(Counted, [usize; 2])> {
    let parts = systems.map(|lts| lts.reachable_from(State::INITIAL).0);
    let mut by_label = BTreeMap::<Label, [usize; 2]>::new();
    for (side, part) in parts.iter().enumerate() {
        part.transitions().for_each(|(_, label, _)| by_label.entry(label).or_default()[side] += 1);
    }
    let states = [
        (Counted::States, parts.each_ref().map(Lts::state_count)),
        (Counted::FinalStates, parts.each_ref().map(|part| part.finals().count())),
    ];
    let transitions =
        by_label.into_iter().map(|(label, counts)| (Counted::Transitions(label), counts));
    states.into_iter().chain(transitions).find(|(_, [left, right])| left != right)
}

/// Bisimilar states with the same numbers of transitions in and out.
pub struct Lookalikes {
    pub example: State,
    pub incoming: usize,
    pub outgoing: usize,
    /// On the left and on the right.
    pub counts: [usize; 2],
}

/// Lookalikes of which the two sides have different numbers.
pub fn unequal_lookalikes(arena: &Arena) -> Result<Option<Lookalikes>, Limit> {
    let class_of = arena.partition(Bisimulation::Strong)?.class_of;
    let edges_in = arena.lts.incoming();
    let mut groups = BTreeMap::new();
    for example in arena.lts.states().filter(|&state| state != arena.sink()) {
        let incoming = edges_in.get(example.index()).len();
        let outgoing = arena.lts.edges(example).len();
        let group = groups.entry((class_of[example.index()], incoming, outgoing));
        let group = group.or_insert(Lookalikes { example, incoming, outgoing, counts: [0, 0] });
        group.counts[arena.locate(example).0 as usize] += 1;
    }
    Ok(groups.into_values().find(|group| group.counts[0] != group.counts[1]))
}

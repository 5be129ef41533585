//! The system whose states are the classes.

use super::{Bisimulation, Partition};
use crate::systems::lts::{Buckets, Edge, Label, Lts, State};

/// State `c` of the result is class `c` of `partition`, which must be a bisimulation of this kind.
///
/// It has the edges of all members, sorted, and is final if one of them is. The branching kinds drop
/// τ within a class; `DivBranching` leaves one τ-loop on a class that holds a τ-cycle.
///
/// A weak bisimulation will do for `Branching`, but may lose edges that τ and the others make up for.
pub fn quotient(lts: &Lts, partition: &Partition, kind: Bisimulation) -> Lts {
    let class_of = |state: State| State(partition.class_of[state.index()]);
    let members = Buckets::new(partition.count, || {
        lts.states().map(|state| (class_of(state).index(), state))
    });
    let cycle_of = (kind == Bisimulation::DivBranching).then(|| lts.components(Label::is_tau).0);
    let keeps_inner_tau = |source: State, target: State| match &cycle_of {
        Some(cycle_of) => cycle_of[source.index()] == cycle_of[target.index()],
        None => kind == Bisimulation::Strong,
    };
    // A state that cannot move silently within its class has all the edges of the class.
    let speaks_for_all = |state: &&State| {
        let is_inert =
            |edge: &Edge| edge.label.is_tau() && class_of(edge.target) == class_of(**state);
        kind == Bisimulation::Strong || !lts.edges(**state).iter().any(is_inert)
    };
    let mut offsets = vec![0];
    let mut edges = Vec::new();
    let mut own = Vec::new();
    for class in (0..partition.count).map(State::at) {
        own.clear();
        let members = members.get(class.index());
        for &member in members.iter().rfind(speaks_for_all).map_or(members, std::slice::from_ref) {
            for edge in lts.edges(member) {
                let target = class_of(edge.target);
                if !edge.label.is_tau() || target != class || keeps_inner_tau(member, edge.target) {
                    own.push(Edge { label: edge.label, target });
                }
            }
        }
        own.sort_unstable();
        own.dedup();
        edges.extend_from_slice(&own);
        offsets.push(edges.len() as u32);
    }
    edges.shrink_to_fit();
    let mut result = Lts::from_arrays(offsets, edges);
    lts.finals().for_each(|state| result.set_final(class_of(state)));
    result
}

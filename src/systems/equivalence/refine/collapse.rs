//! The preparation for branching bisimilarity: the states of a τ-cycle become one.

use super::Bisimulation;
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Buckets, Edge, Label, Lts, State};

/// A visible loop that stands for a τ-cycle.
const DIVERGES: Label = Label(u32::MAX - 1);

/// A system in which every τ leads to a lower state, and the image of each state in it. Two states
/// are related just when their images are branching bisimilar: termination has become a visible
/// loop, and so has divergence if it is to be kept.
pub fn without_tau_cycles(
    lts: &Lts,
    kind: Bisimulation,
    budget: &Budget,
) -> Result<(Lts, Vec<u32>), Limit> {
    let (image_of, count) = lts.components(Label::is_tau);
    let members =
        Buckets::new(count, || lts.states().map(|state| (image_of[state.index()] as usize, state)));
    let mut offsets = Vec::with_capacity(count + 1);
    let mut edges = Vec::with_capacity(lts.transition_count() + lts.finals().count());
    let mut own = Vec::new();
    offsets.push(0);
    for image in (0..count).map(State::at) {
        own.clear();
        for &member in members.get(image.index()) {
            budget.tick()?;
            for edge in lts.edges(member) {
                let target = State(image_of[edge.target.index()]);
                if !edge.label.is_tau() || target != image {
                    own.push(Edge { label: edge.label, target });
                } else if kind == Bisimulation::DivBranching {
                    own.push(Edge { label: DIVERGES, target });
                }
            }
            if lts.is_final(member) {
                own.push(Edge { label: Label::DONE, target: image });
            }
        }
        // Edges can only have come to coincide if states have.
        if count < lts.state_count() {
            own.sort_unstable();
            own.dedup();
        }
        edges.extend_from_slice(&own);
        offsets.push(edges.len() as u32);
    }
    Ok((Lts::from_arrays(offsets, edges), image_of))
}

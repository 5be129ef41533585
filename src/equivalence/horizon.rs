//! The first steps of two partial systems, as far as both are fully explored.

use super::arena::{Arena, build};
use crate::budget::Limit;
use crate::lts::{Edge, Label, Lts, State};

/// An unfolding may have this many states more than twice those of its arena.
const SPARE_STATES: usize = 10_000;

/// The greatest affordable N such that the arena is explored up to its Nth visible action, and the
/// complete arena in which every later one is blocked. A difference there is a difference here.
pub fn unfold<'b>(arena: &Arena<'b>) -> Result<Option<(usize, Arena<'b>)>, Limit> {
    let max_states = (2 * arena.lts.state_count() + SPARE_STATES).min(arena.budget.max_states);
    let is_counted = |edge: &&Edge| !edge.label.is_tau() && edge.label != Label::DONE;
    // Layer n holds the states after n visible actions, sorted; `starts` says where it begins.
    let (mut origins, mut starts) = (Vec::new(), vec![0]);
    let mut layer = arena.closure([arena.roots.0, arena.roots.1])?;
    while !layer.is_empty()
        && origins.len() + layer.len() <= max_states
        && !layer.iter().any(|&s| arena.is_open(s))
    {
        layer.sort_unstable();
        origins.extend_from_slice(&layer);
        starts.push(origins.len());
        let edges = layer.iter().flat_map(|&state| arena.lts.edges(state)).filter(is_counted);
        layer = arena.closure(edges.map(|edge| edge.target))?;
    }
    let Some(depth) = starts.len().checked_sub(2) else { return Ok(None) };
    let copy = |state: State, layer: usize| {
        State::at(
            starts[layer]
                + origins[starts[layer]..starts[layer + 1]].partition_point(|&other| other < state),
        )
    };
    let sink = State::at(origins.len());
    let lts = build(origins.len() + 1, 0, |state, edges| {
        let layer = starts.partition_point(|&start| start <= state.index()) - 1;
        for edge in origins.get(state.index()).map_or(&[][..], |&origin| arena.lts.edges(origin)) {
            let target = match edge.label {
                Label::DONE => sink,
                Label::TAU => copy(edge.target, layer),
                _ if layer < depth => copy(edge.target, layer + 1),
                _ => continue,
            };
            edges.push(Edge { target, ..*edge });
        }
        arena.budget.tick()
    })?;
    let roots = (copy(arena.roots.0, 0), copy(arena.roots.1, 0));
    origins.push(arena.sink());
    Ok(Some((depth, arena.copied(lts, roots, origins))))
}

/// The states that at most `depth` visible actions lead to, without the visible actions of those that
/// take all of them; `None` unless all are explored. It behaves like `lts` within `depth`, and has no
/// copies of states as an unfolding has.
pub fn cut(lts: &Lts, depth: u32) -> Option<Lts> {
    let mut is_seen = vec![false; lts.state_count()];
    let (mut layer, mut transitions, mut left) = (vec![State::INITIAL], Vec::new(), depth);
    while !layer.is_empty() {
        let mut next = Vec::new();
        while let Some(state) = layer.pop() {
            if std::mem::replace(&mut is_seen[state.index()], true) {
                continue;
            } else if !lts.is_explored(state) {
                return None;
            }
            for edge in lts.edges(state).iter().filter(|edge| left > 0 || edge.label.is_tau()) {
                transitions.push((state, edge.label, edge.target));
                if edge.label.is_tau() { &mut layer } else { &mut next }.push(edge.target);
            }
        }
        (layer, left) = (next, left.saturating_sub(1));
    }
    Some(
        Lts::from_transitions(lts.state_count(), transitions, lts.finals())
            .reachable_from(State::INITIAL)
            .0,
    )
}

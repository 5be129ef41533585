//! The first steps of two partial systems, as far as both are fully explored.

use super::arena::{Arena, build};
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Edge, Frontier, Label, Lazy, Lts, State};

/// An unfolding may have this many states more than twice those of its arena.
const SPARE_STATES: usize = 10_000;

/// The greatest affordable N such that the arena is explored up to its Nth visible action, and the
/// complete arena in which every later one is blocked. A difference there is a difference here.
pub fn unfold<'b>(arena: &Arena<'b>) -> Result<Option<(usize, Arena<'b>)>, Limit> {
    let max_states = (2 * arena.lts.state_count() + SPARE_STATES).min(arena.budget.max_states);
    let is_counted = |edge: &&Edge| !edge.label.is_tau() && edge.label != Label::DONE;
    // Layer n holds the states after n visible actions, sorted; `starts` says where it begins.
    let mut origins = Vec::new();
    let mut starts = vec![0];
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
        let members = &origins[starts[layer]..starts[layer + 1]];
        State::at(starts[layer] + members.partition_point(|&other| other < state))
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

/// The explored part of a system. Asking for the edges of its frontier is a limit.
pub struct Explored<'a>(pub &'a Lts);

impl Lazy for Explored<'_> {
    type Error = Limit;

    fn edges(&mut self, state: State) -> Result<Vec<Edge>, Limit> {
        let edges = self.0.is_explored(state).then(|| self.0.edges(state).to_vec());
        edges.ok_or(Limit::States(self.0.explored_count()))
    }

    fn is_final(&self, state: State) -> bool {
        self.0.is_final(state)
    }
}

/// The states that at most `depth` visible actions lead to, without the visible actions of those that
/// take all of them; and which state of `system` each is. It behaves like `system` within `depth`, and
/// has no copies of states as an unfolding has. So isomorphic systems have isomorphic cuts.
pub fn cut<S: Lazy>(
    mut system: S,
    root: State,
    depth: u32,
    budget: &Budget,
) -> Result<(Lts, Vec<State>), S::Error> {
    let mut states: Frontier<State> = Frontier::new([root]);
    let mut transitions = Vec::new();
    for actions_left in (0..=depth).rev() {
        // The targets of visible actions get their numbers once this layer is closed under τ.
        let mut onward = Vec::new();
        while let Some((index, state)) = states.visit() {
            budget.admit(states.count())?;
            for Edge { label, target } in system.edges(state)? {
                if label.is_tau() {
                    transitions.push((State::at(index), label, State::at(states.add(target))));
                } else if actions_left > 0 {
                    onward.push((State::at(index), label, target));
                }
            }
        }
        if onward.is_empty() {
            break;
        }
        for (source, label, target) in onward {
            transitions.push((source, label, State::at(states.add(target))));
        }
    }
    let states = states.into_items();
    let finals = (0..states.len()).filter(|&index| system.is_final(states[index])).map(State::at);
    Ok((Lts::from_transitions(states.len(), transitions, finals), states))
}

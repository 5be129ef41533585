//! Seeded random pairs, on which every algorithm must agree with the definitions.

mod evidence;
pub mod naive;
mod verdicts;
mod witnesses;

use fastrand::Rng;

use super::{Relation, decide};
use crate::base::budget::Budget;
use crate::systems::lts::{Edge, Label, Lts, State, random};

/// Reads `0a1 1t2 2!`: an edge a, a τ, and a final state.
pub fn system(text: &str) -> Lts {
    let (mut transitions, mut finals, mut count) = (Vec::new(), Vec::new(), 1);
    for word in text.split_whitespace().map(str::as_bytes) {
        let state = |index: usize| State(u32::from(word[index] - b'0'));
        match word[1] {
            b'!' => finals.push(state(0)),
            b't' => transitions.push((state(0), Label::TAU, state(2))),
            letter => transitions.push((state(0), Label(u32::from(letter - b'a') + 2), state(2))),
        }
        count =
            count.max(state(0).index() + 1).max(word.get(2).map_or(0, |_| state(2).index() + 1));
    }
    Lts::from_transitions(count, transitions, finals)
}

/// Now and then an automaton, whose final states may have edges.
pub fn random_system(rng: &mut Rng) -> Lts {
    let mut lts = random::system(rng, 7);
    if rng.u8(..6) == 0 {
        lts.set_final(State::at(rng.usize(..lts.state_count())));
    }
    lts
}

/// Two systems, of which the second is mostly a close variant of the first.
pub fn random_pair(rng: &mut Rng) -> (Lts, Lts) {
    let left = random_system(rng);
    if rng.u8(..8) == 0 {
        return (left, random_system(rng));
    }
    let (mut steps, mut finals): (Vec<_>, Vec<_>) =
        (left.transitions().collect(), left.finals().collect());
    let mut count = left.state_count() as u32;
    for _ in 0..rng.usize(1..=3) {
        let (index, fresh) = (rng.usize(..steps.len()), State(count));
        let (source, label, target) = steps[index];
        let onward: Vec<_> = steps
            .iter()
            .filter(|step| step.0 == target)
            .map(|step| (fresh, step.1, step.2))
            .collect();
        match rng.u8(..7) {
            0 => steps[index].2 = State(rng.u32(..count)),
            1 => steps.push((source, Label::TAU, State(rng.u32(..count)))),
            2 => steps.extend(
                onward.iter().filter(|step| step.1.is_tau()).map(|step| (source, label, step.2)),
            ),
            3 => steps.extend([(source, label, fresh), (fresh, Label::TAU, target)]),
            4 => steps
                .extend(onward.into_iter().filter(|_| rng.bool()).chain([(source, label, fresh)])),
            _ => {
                steps[index].2 = fresh;
                steps.extend(onward);
                finals.extend(finals.contains(&target).then_some(fresh));
            }
        }
        count += 1;
    }
    let right =
        Lts::from_transitions(count as usize, steps, finals).reachable_from(State::INITIAL).0;
    if rng.bool() { (left, right) } else { (right, left) }
}

/// What a breadth-first search knows of a system after a random number of states.
pub fn explored_part(rng: &mut Rng, lts: &Lts) -> Lts {
    let mut part = Lts::default();
    let count = rng.usize(..=lts.state_count()).max(rng.usize(..=lts.state_count()));
    lts.states().take(count).for_each(|state| part.push_state(lts.edges(state)));
    let known = part.state_count();
    lts.finals().filter(|state| state.index() < known).for_each(|state| part.set_final(state));
    part
}

/// Some complete system of which `part` may be the explored part.
pub fn continuation(rng: &mut Rng, part: &Lts) -> Lts {
    let (mut whole, count) = (part.clone(), part.state_count() as u32 + 1);
    while !whole.is_complete() {
        let edge = |_| Edge {
            label: [Label::TAU, Label(2), Label(3)][rng.usize(..3)],
            target: State(rng.u32(..count)),
        };
        let mut edges: Vec<Edge> = (0..2).map(edge).collect();
        edges.dedup();
        edges.truncate(rng.usize(..3));
        whole.push_state(&edges);
    }
    whole
}

pub fn verdict(relation: Relation, left: &Lts, right: &Lts) -> Option<bool> {
    decide(relation, left, right, &Budget::default()).unwrap()
}

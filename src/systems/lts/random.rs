//! Seeded random systems for property tests.

use fastrand::Rng;

use super::{Label, Labels, Lts, State};

/// Interns `a`, `b` and `c` as the labels that [`system`] uses beside τ.
pub fn labels() -> Labels {
    let mut labels = Labels::default();
    for text in ["a", "b", "c"] {
        labels.intern(text);
    }
    labels
}

/// A complete, connected system of at most `max_states` states. Only a state without edges,
/// other than the initial one, can be final.
pub fn system(rng: &mut Rng, max_states: u32) -> Lts {
    let count = rng.u32(1..=max_states);
    let alphabet = &[Label::TAU, Label(2), Label(3), Label::TAU, Label(4)][..rng.usize(2..=5)];
    let mut transitions = Vec::new();
    let mut finals = Vec::new();
    for source in (0..count).map(State) {
        let degree = if source == State::INITIAL { rng.usize(1..=3) } else { rng.usize(0..=3) };
        for _ in 0..degree {
            let label = alphabet[rng.usize(..alphabet.len())];
            transitions.push((source, label, State(rng.u32(..count))));
        }
        if degree == 0 && rng.bool() {
            finals.push(source);
        }
    }
    Lts::from_transitions(count as usize, transitions, finals).reachable_from(State::INITIAL).0
}

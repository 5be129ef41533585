use fastrand::Rng;

use super::Bisimulation::{Branching, DivBranching, Strong};
use super::*;
use crate::systems::lts::{Label, State};

const KINDS: [Bisimulation; 3] = [Strong, Branching, DivBranching];
const A: Label = Label(2);

/// Any system: not connected, and with final states that have edges. Steps to near states give
/// long paths, which take many rounds.
fn random_system(rng: &mut Rng, max_states: u32) -> Lts {
    let count = rng.u32(1..=max_states);
    let alphabet = &[A, Label::TAU, Label::TAU, Label(3)][..rng.usize(1..=4)];
    let (reach, jumps, degree) = (rng.u32(1..=4), rng.u32(0..=4), rng.usize(1..=3));
    let mut transitions = Vec::new();
    for source in 0..count {
        for _ in 0..rng.usize(..=degree).max(usize::from(rng.u32(..8) > 0)) {
            let target =
                if rng.u32(..10) < jumps { rng.u32(..count) } else { source + rng.u32(1..=reach) };
            if target < count {
                transitions.push((
                    State(source),
                    alphabet[rng.usize(..alphabet.len())],
                    State(target),
                ));
            }
        }
    }
    let finals: Vec<State> = (0..rng.usize(..3)).map(|_| State(rng.u32(..count))).collect();
    Lts::from_transitions(count as usize, transitions, finals)
}

/// The states that τ-steps through states that `allowed` accepts lead to, `start` included.
fn silently_reached(lts: &Lts, start: State, allowed: impl Fn(State) -> bool) -> Vec<State> {
    let mut reached = vec![start];
    let mut next = 0;
    while let Some(&state) = reached.get(next) {
        for edge in lts.edges(state) {
            if edge.label.is_tau() && allowed(edge.target) && !reached.contains(&edge.target) {
                reached.push(edge.target);
            }
        }
        next += 1;
    }
    reached
}

/// The largest bisimulation: strike out pairs that break the transfer condition until none does.
fn largest_bisimulation(lts: &Lts, kind: Bisimulation) -> Vec<Vec<bool>> {
    let count = lts.state_count();
    let waits: Vec<_> =
        lts.states().map(|state| silently_reached(lts, state, |_| kind != Strong)).collect();
    let mut related = vec![vec![true; count]; count];
    loop {
        let holds = |s: State, t: State| related[s.index()][t.index()];
        let follows = |s: State, t: State| {
            let ready = || waits[t.index()].iter().copied().filter(|&u| holds(s, u));
            (!lts.is_final(s) || ready().any(|u| lts.is_final(u)))
                && lts.edges(s).iter().all(|step| {
                    kind != Strong && step.label.is_tau() && holds(step.target, t)
                        || ready().flat_map(|u| lts.edges(u)).any(|answer| {
                            answer.label == step.label && holds(step.target, answer.target)
                        })
                })
        };
        let row = |s| lts.states().map(|t| holds(s, t) && follows(s, t) && follows(t, s)).collect();
        let next: Vec<Vec<bool>> = lts.states().map(row).collect();
        if next == related {
            return related;
        }
        related = next;
    }
}

/// Splits classes by all that a state can do after τ-steps within its class, diverging included.
fn plain_refinement(lts: &Lts, kind: Bisimulation) -> Partition {
    let mut class_of = vec![0; lts.state_count()];
    loop {
        let class = |state: State| class_of[state.index()];
        let inside = |start| {
            silently_reached(lts, start, |state| kind != Strong && class(state) == class(start))
        };
        let observe = |start: State| {
            let (mut steps, mut terminates, mut diverges) =
                (std::collections::BTreeSet::new(), false, false);
            for state in inside(start) {
                terminates |= lts.is_final(state);
                for edge in lts.edges(state) {
                    if kind == Strong || !edge.label.is_tau() || class(edge.target) != class(start)
                    {
                        steps.insert((edge.label, class(edge.target)));
                    } else if kind == DivBranching {
                        diverges |= inside(edge.target).contains(&state);
                    }
                }
            }
            (class(start), steps, terminates, diverges)
        };
        let seen: Vec<_> = lts.states().map(observe).collect();
        let first_like = |own| seen.iter().position(|other| other == own).unwrap() as u32;
        let next = Partition::from_keys(seen.iter().map(first_like).collect());
        if next.class_of == class_of {
            return next;
        }
        class_of = next.class_of;
    }
}

fn classes(lts: &Lts, kind: Bisimulation) -> Partition {
    partition(lts, kind, &Budget::default()).unwrap()
}

fn side_by_side(left: &Lts, right: &Lts) -> Lts {
    let shift = |state: State| State::at(state.index() + left.state_count());
    let shifted =
        right.transitions().map(|(source, label, target)| (shift(source), label, shift(target)));
    let finals = left.finals().chain(right.finals().map(shift));
    Lts::from_transitions(
        left.state_count() + right.state_count(),
        left.transitions().chain(shifted),
        finals,
    )
}

#[test]
fn classes_are_those_of_the_largest_bisimulation() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..600 {
        let lts = random_system(&mut rng, 10);
        for kind in [Strong, Branching] {
            let class_of = classes(&lts, kind).class_of;
            let row = |own| class_of.iter().map(|other| own == other).collect();
            let related: Vec<Vec<bool>> = class_of.iter().map(row).collect();
            assert_eq!(related, largest_bisimulation(&lts, kind), "{kind:?} {lts:?}");
        }
    }
}

#[test]
fn rounds_and_splitters_in_any_mix_agree_with_plain_refinement() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let lts = random_system(&mut rng, 50);
        for kind in KINDS {
            let expected = plain_refinement(&lts, kind);
            for allowance in [0, 1, 2, 4, usize::MAX] {
                let found = partition_with(&lts, kind, allowance, &Budget::default()).unwrap();
                assert_eq!(found, expected, "{kind:?} {allowance} {lts:?}");
            }
        }
    }
}

#[test]
fn rounds_and_splitters_agree_on_systems_in_which_each_state_has_a_twin() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..100 {
        let half = random_system(&mut rng, 300);
        let lts = side_by_side(&half, &half);
        for kind in KINDS {
            let with =
                |allowance| partition_with(&lts, kind, allowance, &Budget::default()).unwrap();
            let found = with(0);
            assert_eq!(found, with(usize::MAX), "{kind:?} {half:?}");
            assert_eq!(found.class_of[..half.state_count()], found.class_of[half.state_count()..]);
        }
    }
}

#[test]
fn states_that_colours_cannot_tell_apart_are_still_split() {
    // So many pairs set all bits of a colour. State `i` lacks just the action `i`.
    let steps = (2..400).flat_map(|state| {
        (2..400).filter(move |&label| label != state).map(move |label| (state, label))
    });
    let lts = Lts::from_transitions(
        400,
        steps.map(|(state, label)| (State(state), Label(label), State(0))),
        [],
    );
    let colours = Partition::from_keys(colours::keys(&lts, ALLOWANCE, &Budget::default()).unwrap());
    assert!(colours.count < 399);
    assert_eq!(classes(&lts, Strong).count, 399);
}

#[test]
fn a_ladder_on_which_every_round_dirties_all_states_is_finished() {
    // State i can do at most `size - i` a's, so no two are related.
    let size = 20_000;
    let steps = (0..size)
        .flat_map(|index| [A, Label::TAU].map(|label| (State(index), label, State(index + 1))));
    let lts = Lts::from_transitions(size as usize + 1, steps, []);
    assert_eq!(classes(&lts, Branching).count, lts.state_count());
}

#[test]
fn a_quotient_is_minimal_and_each_state_is_related_to_its_class() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..300 {
        let lts = random_system(&mut rng, 20);
        for kind in KINDS {
            let partition = classes(&lts, kind);
            let reduced = quotient(&lts, &partition, kind);
            let expected: Vec<u32> =
                (0..partition.count as u32).chain(partition.class_of).collect();
            assert_eq!(
                classes(&side_by_side(&reduced, &lts), kind).class_of,
                expected,
                "{kind:?} {lts:?}"
            );
            let has_tau_loop = reduced
                .transitions()
                .any(|(source, label, target)| label.is_tau() && source == target);
            assert!(kind != Branching || !has_tau_loop);
        }
    }
}

#[test]
fn termination_deadlock_and_divergence_are_told_apart() {
    // 0 is tau, 1 has terminated, 2 is delta and 3 is tau^w.
    let steps = [(State(0), Label::TAU, State(1)), (State(3), Label::TAU, State(3))];
    let lts = Lts::from_transitions(4, steps, [State(1)]);
    assert_eq!(classes(&lts, Strong).class_of, [0, 1, 2, 3]);
    assert_eq!(classes(&lts, Branching).class_of, [0, 0, 1, 1]);
    assert_eq!(classes(&lts, DivBranching).class_of, [0, 0, 1, 2]);
}

#[test]
fn an_interrupt_gives_no_partition() {
    let lts =
        Lts::from_transitions(1001, (0..1000).map(|index| (State(index), A, State(index + 1))), []);
    let budget = Budget::default();
    budget.interrupt.store(true, std::sync::atomic::Ordering::Relaxed);
    for kind in KINDS {
        assert_eq!(partition(&lts, kind, &budget), Err(Limit::Interrupted));
    }
}

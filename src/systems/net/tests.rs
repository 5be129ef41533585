use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fastrand::Rng;

use super::{Bag, Liveness, Markings, Net, NetFinding, NetProperty, Transition};
use crate::base::budget::{Budget, Limit};
use crate::systems::equivalence::refine::{Bisimulation, partition};
use crate::systems::lts::{Frontier, Label, Lts, State};

const A: Label = Label(2);
const B: Label = Label(3);
const C: Label = Label(4);

fn bag(places: &[usize]) -> Bag {
    places.iter().map(|&place| (place, 1)).collect()
}

fn net(places: usize, initial: &[usize], transitions: &[(&[usize], Label, &[usize])]) -> Net {
    let transitions = transitions.iter().map(|&(from, label, to)| Transition {
        inputs: bag(from),
        label,
        outputs: bag(to),
    });
    Net::new((0..places).map(|place| format!("p{place}")).collect(), bag(initial), transitions)
}

/// Its labels are those of `lts::random::labels`.
pub fn random_net(rng: &mut Rng, max_places: usize) -> Net {
    let count = rng.usize(1..=max_places);
    let some =
        |rng: &mut Rng, size: usize| (0..size).map(|_| (rng.usize(..count), 1)).collect::<Bag>();
    let initial = some(rng, 2 + count / 2);
    let transition = |rng: &mut Rng| {
        let (taken, given) =
            (rng.choice([0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3]).unwrap(), rng.usize(0..=2));
        Transition {
            inputs: some(rng, taken),
            label: rng.choice([Label::TAU, A, B, C]).unwrap(),
            outputs: some(rng, given),
        }
    };
    let transitions: Vec<_> = (0..rng.usize(1..=count + 2)).map(|_| transition(rng)).collect();
    Net::new((0..count).map(|place| format!("p{place}")).collect(), initial, transitions)
}

fn explore(net: &Net, max_states: usize) -> (Lts, Markings) {
    let (mut markings, mut lts, mut edges) =
        (Markings::new(Arc::new(net.clone())), Lts::default(), Vec::new());
    while !lts.is_complete() && lts.explored_count() < max_states {
        markings.edges(State::at(lts.explored_count()), &Budget::default(), &mut edges).unwrap();
        lts.push_state(&edges);
    }
    (lts, markings)
}

fn system(net: &Net) -> Lts {
    let lts = explore(net, 10_000).0;
    assert!(lts.is_complete());
    lts
}

fn bounded_net(rng: &mut Rng) -> Net {
    std::iter::repeat_with(|| random_net(rng, 4))
        .find(|net| explore(net, 40).0.is_complete())
        .unwrap()
}

fn counts(net: &Net, bag: &Bag) -> Vec<u64> {
    let mut counts = vec![0; net.places.len()];
    bag.entries().iter().for_each(|&(place, count)| counts[place] = count);
    counts
}

/// The firing rule of 1.5, with weights.
fn successors(net: &Net, marking: &[u64]) -> BTreeSet<(Label, Vec<u64>)> {
    let fire = |transition: &Transition| {
        let (inputs, outputs) = (counts(net, &transition.inputs), counts(net, &transition.outputs));
        let next = (0..marking.len())
            .map(|place| Some(marking[place].checked_sub(inputs[place])? + outputs[place]));
        Some((transition.label, next.collect::<Option<_>>()?))
    };
    net.transitions.iter().filter_map(fire).collect()
}

fn are_bisimilar(left: &Lts, right: &Lts) -> bool {
    let shift = |state: State| State::at(state.index() + left.state_count());
    let transitions = left
        .transitions()
        .chain(right.transitions().map(|(from, label, to)| (shift(from), label, shift(to))));
    let both = Lts::from_transitions(left.state_count() + right.state_count(), transitions, []);
    let classes = partition(&both, Bisimulation::Strong, &Budget::default()).unwrap().class_of;
    classes[0] == classes[left.state_count()]
}

fn gamma(left: Label, right: Label) -> Option<Label> {
    matches!((left, right), (A, B) | (B, A) | (C, C)).then_some(C)
}

fn parallel(left: &Net, right: &Net) -> Net {
    left.parallel(right, |left, right| Ok::<_, Limit>(gamma(left, right)), &Budget::default())
        .unwrap()
}

#[test]
fn packed_markings_follow_the_firing_rule() {
    let mut rng = Rng::with_seed(1);
    for round in 0..200 {
        let net = random_net(&mut rng, if round % 10 == 0 { 70 } else { 5 });
        let (lts, markings) = explore(&net, 30);
        let marking = |state| counts(&net, &markings.tokens(state));
        assert_eq!(markings.tokens(State::INITIAL), net.initial);
        assert_eq!(lts.states().map(marking).collect::<BTreeSet<_>>().len(), lts.state_count());
        for state in lts.states().take(lts.explored_count()) {
            let mut found: Vec<_> =
                lts.edges(state).iter().map(|edge| (edge.label, marking(edge.target))).collect();
            found.sort();
            assert_eq!(found, Vec::from_iter(successors(&net, &marking(state))));
        }
    }
}

#[test]
fn the_system_of_a_parallel_composition_is_the_parallel_composition_of_the_systems() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..150 {
        let (first, second) = (bounded_net(&mut rng), bounded_net(&mut rng));
        let (left, right) = (system(&first), system(&second));
        let pair = |s: State, t: State| State::at(s.index() * right.state_count() + t.index());
        let mut steps = Vec::new();
        for (s, t) in left.states().flat_map(|s| right.states().map(move |t| (s, t))) {
            steps.extend(
                right.edges(t).iter().map(|two| (pair(s, t), two.label, pair(s, two.target))),
            );
            for one in left.edges(s) {
                steps.push((pair(s, t), one.label, pair(one.target, t)));
                for two in right.edges(t) {
                    steps.extend(
                        gamma(one.label, two.label)
                            .map(|label| (pair(s, t), label, pair(one.target, two.target))),
                    );
                }
            }
        }
        let product = Lts::from_transitions(left.state_count() * right.state_count(), steps, []);
        assert!(are_bisimilar(&system(&parallel(&first, &second)), &product));
    }
}

#[test]
fn encapsulation_and_abstraction_commute_with_taking_the_system() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..300 {
        let net = bounded_net(&mut rng);
        let lts = system(&net);
        let closed = net.encapsulate(|label| label == A, &Budget::default()).unwrap();
        let unblocked = lts.transitions().filter(|step| step.1 != A);
        assert!(are_bisimilar(
            &system(&closed),
            &Lts::from_transitions(lts.state_count(), unblocked, [])
        ));
        let (part, markings) = explore(&closed, 100);
        let marked: BTreeSet<_> =
            part.states().flat_map(|state| markings.tokens(state).0).map(|entry| entry.0).collect();
        assert_eq!(marked.len(), closed.places.len());

        let hide = |label| if label == B { Label::TAU } else { label };
        let hidden = lts.transitions().map(|(from, label, to)| (from, hide(label), to));
        assert!(are_bisimilar(
            &system(&net.relabel(hide)),
            &Lts::from_transitions(lts.state_count(), hidden, [])
        ));
    }
}

#[test]
fn encapsulation_drops_a_transition_whose_postset_is_never_marked() {
    let choice = net(4, &[0], &[(&[0], A, &[1]), (&[0], B, &[2]), (&[1, 2], C, &[3])]);
    let expected = net(3, &[0], &[(&[0], A, &[1]), (&[0], B, &[2])]);
    assert_eq!(choice.encapsulate(|_| false, &Budget::default()), Ok(expected));
}

#[test]
fn operands_keep_their_places_apart() {
    let cell = net(2, &[0, 0], &[(&[0], A, &[1])]);
    let three = parallel(&parallel(&cell, &cell), &cell);
    assert_eq!(three.describe(&three.initial), "{2 × p0, 2 × (p0, 2), 2 × (p0, 3)}");
    assert_eq!(system(&three).state_count(), 27);
}

#[test]
fn a_pump_is_found_exactly_in_unbounded_nets_and_can_be_fired() {
    let (mut rng, mut verdicts) = (Rng::with_seed(4), BTreeMap::<bool, usize>::new());
    for _ in 0..400 {
        let net = random_net(&mut rng, 5);
        let pump = explore(&net, 0).1.pump(&Budget::default()).unwrap();
        *verdicts.entry(pump.is_some()).or_default() += 1;
        let Some(pump) = pump else {
            system(&net);
            continue;
        };
        let after = |start: Vec<u64>, labels: &[Label]| {
            labels.iter().fold(BTreeSet::from([start]), |markings, &label| {
                let steps = markings.iter().flat_map(|marking| successors(&net, marking));
                steps.filter(|step| step.0 == label).map(|step| step.1).collect()
            })
        };
        let gains = |old: &[u64], new: &[u64]| {
            new[pump.place] > old[pump.place] && old.iter().zip(new).all(|(x, y)| x <= y)
        };
        let starts = after(counts(&net, &net.initial), &pump.prefix);
        assert!(
            starts
                .iter()
                .any(|old| after(old.clone(), &pump.cycle).iter().any(|new| gains(old, new)))
        );
    }
    assert!(verdicts[&true] > 50 && verdicts[&false] > 50);
}

#[test]
fn a_long_pump_is_found() {
    let step = |from: usize| Transition {
        inputs: bag(&[from]),
        label: A,
        outputs: if from == 199 { bag(&[0, 200]) } else { bag(&[from + 1]) },
    };
    let ring = Net::new(net(201, &[], &[]).places, bag(&[0]), (0..200).map(step));
    let pump = explore(&ring, 0).1.pump(&Budget::default()).unwrap().unwrap();
    assert_eq!((pump.place, pump.cycle.len()), (200, 200));
}

#[test]
fn transitions_fire_together_when_there_are_tokens_for_all() {
    let groups = |initial: &[usize]| {
        let net = net(2, initial, &[(&[0], A, &[0]), (&[0], B, &[]), (&[1], C, &[])]);
        explore(&net, 0).1.concurrent(State::INITIAL, 5, &Budget::default()).unwrap()
    };
    assert_eq!(groups(&[0]), [[A; 0]; 0]);
    assert_eq!(groups(&[0, 1]), [[A, C], [B, C]]);
    assert_eq!(groups(&[0, 0, 1]), [[A, B, C]]);
}

#[test]
fn too_many_tokens_are_a_limit() {
    let source =
        Transition { inputs: Bag::default(), label: A, outputs: Bag::from_iter([(0, 1 << 62)]) };
    let (_, mut markings) = explore(&Net::new(vec!["p".into()], Bag::default(), [source]), 1);
    assert!(matches!(
        markings.edges(State(1), &Budget::default(), &mut Vec::new()),
        Err(Limit::Fixed { .. })
    ));
}

/// The first markings that can be reached, and whether they are all.
fn reachable(net: &Net, start: &Bag, most: usize) -> (Vec<Bag>, bool) {
    let mut found: Frontier<Bag> = Frontier::new([start.clone()]);
    while found.count() <= most {
        let Some((_, marking)) = found.visit() else { return (found.into_items(), true) };
        found.extend(net.transitions.iter().filter_map(|transition| transition.fired(&marking)));
    }
    (found.into_items(), false)
}

#[test]
fn the_properties_and_their_evidence_follow_the_definitions() {
    let mut rng = Rng::with_seed(7);
    let mut budget = Budget::default();
    budget.max_states = 1_000;
    let mut seen = BTreeMap::<_, usize>::new();
    for _ in 0..400 {
        let net = &random_net(&mut rng, 3);
        let (markings, is_all) = reachable(net, &net.initial, 200);
        let after = |firings: &[usize]| {
            let fire = |marking: Bag, &number: &usize| net.transitions[number].fired(&marking);
            firings.iter().try_fold(net.initial.clone(), fire).unwrap()
        };
        let can_fire = |transition: &Transition, start: &Bag| {
            reachable(net, start, 200).0.iter().any(|marking| transition.fired(marking).is_some())
        };
        let is_safe = |marking: &Bag| marking.entries().iter().all(|&(_, count)| count < 2);
        for property in [NetProperty::Bounded, NetProperty::Safe, NetProperty::Live] {
            let Ok(finding) = property.decide(net, &budget) else {
                assert!(property == NetProperty::Live && !is_all, "{net:?}");
                continue;
            };
            let (kind, is_right) = match &finding {
                NetFinding::NeverGrows | NetFinding::Finite => ("bounded", is_all),
                NetFinding::Unbounded { firings, cycle, place } => {
                    let old = after(&firings[..firings.len() - cycle]);
                    let new = after(firings);
                    ("unbounded", old.minus(&new).size() == 0 && new.minus(&old).count(*place) > 0)
                }
                NetFinding::Safe { markings: count } => {
                    ("safe", *count == markings.len() && markings.iter().all(is_safe))
                }
                NetFinding::Unsafe { firings, place } => {
                    ("unsafe", after(firings).count(*place) > 1)
                }
                NetFinding::Liveness(Liveness::Dead { firings, transition }) => {
                    let kind = if is_all { "dead" } else { "dead and unbounded" };
                    (kind, !can_fire(&net.transitions[*transition], &after(firings)))
                }
                NetFinding::Liveness(_) => {
                    let is_live = |from: &Bag| net.transitions.iter().all(|it| can_fire(it, from));
                    let kind = if is_all { "live" } else { "live and unbounded" };
                    (kind, markings.iter().take(20).all(is_live))
                }
            };
            assert!(is_right, "{finding:?} {net:?}");
            *seen.entry(kind).or_default() += 1;
        }
    }
    assert!(seen.len() == 8 && seen.values().all(|&count| count > 3), "{seen:?}");
}

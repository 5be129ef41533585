use fastrand::Rng;

use super::naive::{self, Naive};
use super::{continuation, explored_part, random_pair, random_system, system, verdict};
use crate::base::budget::{Budget, Limit};
use crate::systems::equivalence::Relation::{self, *};
use crate::systems::equivalence::decide::decide_in;
use crate::systems::equivalence::lockstep::hangs_on_frontier;
use crate::systems::equivalence::{
    Arena, Flaw, Property, agreement_depth, can_minimize, decide, determinize, minimize,
};
use crate::systems::lts::{Edge, Label, Lts, State};

#[test]
fn every_relation_agrees_with_its_definition_in_either_order() {
    let (mut rng, mut held) = (Rng::with_seed(1), vec![0; Relation::all().count()]);
    for _ in 0..1000 {
        let (left, right) = random_pair(&mut rng);
        for relation in Relation::all() {
            let expected = naive::related(relation, &left, &right);
            assert_eq!(
                verdict(relation, &left, &right),
                Some(expected),
                "{relation:?} {left:?} {right:?}"
            );
            assert!(relation.is_preorder() || verdict(relation, &right, &left) == Some(expected));
            held[relation as usize] += usize::from(expected);
        }
    }
    assert!(held.iter().all(|count| (100..950).contains(count)), "{held:?}");
}

#[test]
fn a_verdict_on_explored_parts_holds_however_they_continue() {
    let (mut rng, mut decided) = (Rng::with_seed(2), [0, 0]);
    for _ in 0..600 {
        let (left, right) = random_pair(&mut rng);
        let parts = (explored_part(&mut rng, &left), explored_part(&mut rng, &right));
        let others = (continuation(&mut rng, &parts.0), continuation(&mut rng, &parts.1));
        for relation in Relation::all().filter(|_| !parts.0.is_complete() || !parts.1.is_complete())
        {
            let Some(found) = verdict(relation, &parts.0, &parts.1) else { continue };
            decided[usize::from(found)] += 1;
            for (left, right) in [(&left, &right), (&others.0, &others.1)] {
                assert_eq!(verdict(relation, left, right), Some(found), "{relation:?} {parts:?}");
            }
        }
    }
    assert!(decided[0] > 500 && decided[1] > 50, "{decided:?}");
}

#[test]
fn where_the_lockstep_hangs_on_the_frontier_no_search_has_a_verdict() {
    let (mut rng, mut hung) = (Rng::with_seed(4), 0);
    let budget = Budget::default();
    for _ in 0..1500 {
        let (left, right) = random_pair(&mut rng);
        let parts = [&left, &right].map(|lts| explored_part(&mut rng, lts));
        let arena = Arena::new(&parts[0], &parts[1], &budget).unwrap();
        for relation in Relation::all() {
            if hangs_on_frontier(relation, parts.each_ref(), &budget).unwrap() {
                assert_eq!(decide_in(relation, &arena), Ok(None), "{relation:?} {parts:?}");
                hung += usize::from(parts.iter().all(|part| part.explored_count() > 1));
            }
        }
    }
    assert!(hung > 500, "{hung}");
}

#[test]
fn the_lockstep_skips_silent_steps_only_where_the_relation_does() {
    let whole = [system("0a1 1t2 2b3 3a4"), system("0a1 1b2 2a3")];
    let parts = whole.each_ref().map(|lts| {
        let mut part = Lts::default();
        lts.states().take(lts.state_count() - 1).for_each(|it| part.push_state(lts.edges(it)));
        part
    });
    let hangs =
        |&it: &Relation| hangs_on_frontier(it, parts.each_ref(), &Budget::default()).unwrap();
    let hanging = Vec::from_iter(Relation::all().filter(hangs));
    assert_eq!(hanging, [Rooted, Branching, RootedWeak, Weak, Trace, Language, TracePreorder]);
}

/// Every visible action after the `depth`th is blocked.
fn within(lts: &Lts, depth: usize) -> Lts {
    let copy = |state: State, layer: usize| State::at(layer * lts.state_count() + state.index());
    let steps = (0..=depth).flat_map(|layer| {
        lts.transitions().map(move |(s, a, t)| (s, a, t, layer, layer + usize::from(!a.is_tau())))
    });
    let steps = steps
        .filter(|step| step.4 <= depth)
        .map(|(s, a, t, from, to)| (copy(s, from), a, copy(t, to)));
    let finals = (0..=depth).flat_map(|layer| lts.finals().map(move |state| copy(state, layer)));
    Lts::from_transitions((depth + 1) * lts.state_count(), steps, finals)
}

#[test]
fn an_unknown_verdict_misses_no_difference_before_the_frontier() {
    let (mut rng, mut deep) = (Rng::with_seed(3), 0);
    for _ in 0..600 {
        let (left, right) = random_pair(&mut rng);
        let parts = (explored_part(&mut rng, &left), explored_part(&mut rng, &right));
        let is_known = |part: &Lts, depth| {
            let is_open =
                |copy: State| !part.is_explored(State(copy.0 % part.state_count() as u32));
            within(part, depth).shortest_path(State::INITIAL, is_open).is_none()
        };
        let horizon = (0..8)
            .take_while(|&depth| is_known(&parts.0, depth) && is_known(&parts.1, depth))
            .last();
        // Blocking makes deadlocks, so it does not keep completed trace equivalence.
        for relation in Relation::all()
            .filter(|relation| !matches!(relation, Iso | Completed))
            .filter(|&relation| verdict(relation, &parts.0, &parts.1).is_none())
        {
            assert_eq!(
                agreement_depth(relation, &parts.0, &parts.1, &Budget::default()),
                Ok(horizon),
                "{relation:?}"
            );
            if let Some(depth) = horizon {
                assert_eq!(
                    verdict(relation, &within(&left, depth), &within(&right, depth)),
                    Some(true)
                );
                deep += usize::from(depth > 0);
            }
        }
    }
    assert!(deep > 100, "{deep}");
}

#[test]
fn a_difference_is_found_beside_an_endless_silent_path() {
    let mut left = Lts::default();
    left.push_state(&[Edge { label: Label::TAU, target: State(1) }]);
    left.push_state(&[
        Edge { label: Label::TAU, target: State(2) },
        Edge { label: Label(2), target: State(1) },
    ]);
    for relation in Relation::all().filter(|&relation| relation != Language) {
        assert_eq!(verdict(relation, &left, &system("0t1 1t2 1b1")), Some(false), "{relation:?}");
    }
}

/// Disjoint cycles of these lengths, each state of which the root leads to.
fn rings(lengths: &[u32]) -> Lts {
    let (mut steps, mut first) = (Vec::new(), 1);
    for &length in lengths {
        for offset in 0..length {
            let (state, next) = (State(first + offset), State(first + (offset + 1) % length));
            steps.extend([(State::INITIAL, Label(2), state), (state, Label(3), next)]);
        }
        first += length;
    }
    Lts::from_transitions(first as usize, steps, [])
}

#[test]
fn isomorphism_backtracks_where_colours_do_not_decide() {
    assert_eq!(verdict(Iso, &rings(&[3, 3, 6, 4]), &rings(&[6, 4, 3, 3])), Some(true));
    assert_eq!(verdict(Iso, &rings(&[4, 3, 3, 6]), &rings(&[3, 4, 3, 6])), Some(true));
    assert_eq!(verdict(Iso, &rings(&[3, 3, 6]), &rings(&[6, 6])), Some(false));
    assert_eq!(verdict(Iso, &rings(&[1; 5000]), &rings(&[1; 5000])), Some(true));
}

#[test]
fn a_limit_is_no_verdict() {
    let mut budget = Budget::default();
    budget.max_states = 5;
    let ring = |length: u32| {
        let steps = (0..length).map(|index| (State(index), Label(2), State((index + 1) % length)));
        steps.chain([(State::INITIAL, Label(3), State::INITIAL)]).collect::<Vec<_>>()
    };
    let (left, right) = (Lts::from_transitions(40, ring(40), []), system("0a0 0b0"));
    for relation in [SimPreorder, TracePreorder] {
        assert_eq!(decide(relation, &left, &right, &budget), Err(Limit::States(5)));
        assert_eq!(verdict(relation, &left, &right), Some(true));
    }
}

#[test]
fn a_minimized_system_is_related_and_has_no_two_states_alike() {
    let (mut rng, budget) = (Rng::with_seed(4), Budget::default());
    for _ in 0..300 {
        let lts = random_pair(&mut rng).1;
        for relation in Relation::all().filter(|&relation| can_minimize(relation)) {
            let reduced = minimize(&lts, relation, &budget).unwrap();
            assert!(naive::related(relation, &lts, &reduced.lts), "{relation:?} {lts:?}");
            assert_eq!(reduced.representative.len(), reduced.lts.state_count());
            let (inner, first) = match relation {
                Iso => continue,
                Rooted => (Branching, 1),
                RootedWeak => (Weak, 1),
                StrongTrace | Trace | Language => (Strong, 0),
                _ => (relation, 0),
            };
            let (alike, count) =
                (Naive::new(&reduced.lts, &lts).greatest(inner), reduced.lts.state_count());
            assert!(
                (first..count).all(|s| (first..s).all(|t| !alike[s][t])),
                "{relation:?} {lts:?}"
            );
            assert!(
                inner != relation
                    || (0..count).all(|s| alike[s][count + reduced.representative[s].index()])
            );
        }
        let (deterministic, sets) = determinize(&lts, &budget).unwrap();
        assert!(
            naive::related(Trace, &lts, &deterministic)
                && sets.len() == deterministic.state_count()
        );
        assert_eq!(Property::Deterministic.holds(&deterministic, &budget), Ok(Some(true)));
    }
}

fn has(property: Property, lts: &Lts) -> bool {
    let naive = Naive::new(lts, lts);
    let sets: Vec<_> = naive.traces(Trace, 0, 0).into_iter().map(|found| found.1).collect();
    let reaches = |from: State, to: State| lts.shortest_path(from, |state| state == to).is_some();
    match property {
        Property::Deterministic => sets.iter().all(|set| set.len() == 1),
        Property::Determinate => {
            let alike = naive.greatest(Branching);
            sets.iter().all(|set| set.iter().all(|&s| set.iter().all(|&t| alike[s][t])))
        }
        Property::Finite => lts.transitions().all(|(s, label, t)| label.is_tau() || !reaches(t, s)),
        Property::DeadlockFree => {
            lts.states().all(|state| lts.is_final(state) || !lts.edges(state).is_empty())
        }
        Property::DivergenceFree => lts.transitions().all(|(s, label, t)| {
            !label.is_tau() || !naive.close([t.index()], true).contains(&s.index())
        }),
    }
}

#[test]
fn properties_agree_with_their_definitions_and_have_witnesses() {
    use Property::*;
    let (mut rng, budget, mut early) = (Rng::with_seed(5), Budget::default(), [0; 5]);
    for _ in 0..1000 {
        let lts = random_system(&mut rng);
        let part = explored_part(&mut rng, &lts);
        let other = continuation(&mut rng, &part);
        for property in [Deterministic, Determinate, Finite, DeadlockFree, DivergenceFree] {
            assert_eq!(
                property.holds(&lts, &budget),
                Ok(Some(has(property, &lts))),
                "{property:?} {lts:?}"
            );
            let Some(found) = property.holds(&part, &budget).unwrap() else { continue };
            assert!(
                found == has(property, &lts) && found == has(property, &other),
                "{property:?} {part:?}"
            );
            if !found {
                early[property as usize] += usize::from(!part.is_complete());
                let paths = match property.witness(&part, &budget).unwrap().unwrap() {
                    Flaw::Deadlock(path) | Flaw::Cycle(path, _) => [path, Vec::new()],
                    Flaw::Fork { paths, .. } => paths,
                };
                let ends = paths.each_ref().map(|path| super::evidence::end_of_real(&part, path));
                assert!(match property {
                    Deterministic => ends[0] != ends[1],
                    Determinate => !Naive::new(&lts, &lts).greatest(Branching)[ends[0].index()]
                        [ends[1].index()],
                    DeadlockFree => lts.is_deadlock(ends[0]),
                    _ =>
                        ends[0] == State::INITIAL
                            || paths[0].iter().filter(|edge| edge.target == ends[0]).count() > 1,
                });
            }
        }
    }
    assert!(early.iter().all(|&count| count > 5), "{early:?}");
}

#[test]
fn what_a_relation_implies_holds_and_comes_later() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..500 {
        let (left, right) = random_pair(&mut rng);
        for finer in Relation::all().filter(|&finer| verdict(finer, &left, &right) == Some(true)) {
            for &coarser in finer.implies() {
                assert!(finer as usize <= coarser as usize);
                assert_eq!(verdict(coarser, &left, &right), Some(true), "{finer:?} {coarser:?}");
            }
            for coarser in Relation::all().filter(|it| it.congruence() == Some(finer)) {
                assert!(finer.is_as_fine_as(coarser), "{finer:?} {coarser:?}");
            }
        }
    }
}

/// From state i, τ leads to the next and an action of its own to the first: n³/2 weak moves.
fn ladder(rungs: u32) -> Vec<(State, Label, State)> {
    let back = (0..rungs).map(|rung| (State(rung), Label(rung + 3), State::INITIAL));
    back.chain((1..rungs).map(|rung| (State(rung - 1), Label::TAU, State(rung)))).collect()
}

#[test]
fn weak_bisimilarity_does_not_list_all_weak_moves() {
    // Each side has 13 million.
    let rungs = 300;
    let system = |extra: Option<(State, Label, State)>| {
        Lts::from_transitions(rungs as usize, ladder(rungs).into_iter().chain(extra), [])
    };
    let budget = Budget::default();
    let shortcut = system(Some((State(5), Label(50), State(7))));
    let arena = crate::systems::equivalence::Arena::new(&system(None), &shortcut, &budget).unwrap();
    let is_quadratic = |effort: crate::systems::equivalence::weak::Effort| effort.spent < 2_000_000;
    let splits =
        crate::systems::equivalence::weak::refine(&arena, None, is_quadratic).unwrap().unwrap();
    assert_eq!(splits.block(arena.roots.0), splits.block(arena.roots.1));
    assert_eq!(verdict(Branching, &system(None), &shortcut), Some(false));
    let stranger = system(Some((State(5), Label(2), State(7))));
    assert_eq!(verdict(Weak, &system(None), &stranger), Some(false));
}

//! The parity game against the definitions.

use std::collections::BTreeMap;

use super::reasons::Judge;
use super::*;
use crate::systems::logic::{Arena, Evaluation, Pause, reason};

fn either_formula(rng: &mut Rng) -> Formula<Action> {
    if rng.bool() { random_formula(rng, 5, &[]) } else { alternating_formula(rng) }
}

/// From the root in the first `count` states.
fn arena(graph: &Graph<Action>, lts: &Lts, count: usize) -> Arena {
    let mut arena = Arena::new(graph.root, count);
    assert!(arena.grow(graph, lts, &matches, 0, &Budget::default()) == Ok(Pause::Finished));
    arena
}

#[test]
fn an_arena_agrees_with_the_fixpoint_semantics_in_all_states() {
    let (rng, budget) = (&mut Rng::with_seed(4), &Budget::default());
    let (mut early, mut open) = ([0; 2], 0);
    for _ in 0..2000 {
        let (lts, formula) = (&random_system(rng), &either_formula(rng));
        let graph = &Graph::of(formula);
        let part = &explored_part(rng, lts);
        for (known, wholes) in [(lts, vec![lts]), (part, vec![lts, &continuation(rng, part)])] {
            let truths = Vec::from_iter(wholes.iter().map(|it| meaning(it, formula, &[])));
            let arena = arena(graph, known, known.state_count());
            assert!(arena.is_whole() || !known.is_complete());
            let bounds = [false, true].map(|it| arena.solve(graph, it, budget).unwrap());
            for state in known.states() {
                let place = Place { gate: graph.root, state };
                let [lower, upper] = bounds.each_ref().map(|it| it.value(place).unwrap());
                for holds in truths.iter().map(|truth| truth >> state.0 & 1 == 1) {
                    assert!(lower <= holds && holds <= upper, "{state:?} {formula:?} {known:?}");
                }
                assert!(lower == upper || !arena.is_whole(), "{state:?} {formula:?} {known:?}");
                early[usize::from(lower)] += usize::from(lower == upper && !arena.is_whole());
                open += usize::from(lower != upper);
            }
        }
    }
    assert!(early[0] > 100 && early[1] > 100 && open > 100, "{early:?} {open}");
}

#[test]
fn the_strategy_of_an_arena_wins_and_gives_true_reasons() {
    let (rng, budget) = (&mut Rng::with_seed(5), &Budget::default());
    let (seen, mut early) = (&mut BTreeMap::new(), 0);
    for _ in 0..3000 {
        let (lts, formula) = (&random_system(rng), &either_formula(rng));
        let graph = &Graph::of(formula);
        let mut judge = Judge::of(lts, formula, graph, seen);
        let verdict = judge.verdict;
        let whole = arena(graph, lts, 1);
        let winners = &whole.solve(graph, !verdict, budget).unwrap();
        judge.check_strategy(winners);
        judge.check(&reason(graph, winners, State(0), verdict, budget).unwrap(), &[State(0)]);
        let part = arena(graph, &explored_part(rng, lts), 1);
        let winners = &part.solve(graph, !verdict, budget).unwrap();
        if winners.value(Place { gate: graph.root, state: State(0) }) == Some(verdict) {
            judge.check_strategy(winners);
            early += usize::from(!part.is_whole());
        }
    }
    assert!(seen.len() == 7 && seen.values().all(|&it| it > 10) && early > 100, "{seen:?} {early}");
}

#[test]
fn the_approximants_are_those_of_plain_iteration() {
    let (rng, budget) = (&mut Rng::with_seed(6), &Budget::default());
    let (mut long, mut cut) = (0, 0);
    for round in 0..4000 {
        let lts = &random_system(rng);
        let formula = match round % 4 {
            0 => Formula::Mu("0".into(), Box::new(random_formula(rng, 4, &[true]))),
            1 => Formula::Nu("0".into(), Box::new(random_formula(rng, 4, &[true]))),
            _ => alternating_formula(rng),
        };
        let (Formula::Mu(_, body) | Formula::Nu(_, body)) = &formula else { unreachable!() };
        let (count, most) = (lts.state_count(), rng.usize(..6));
        let all = (1 << count) - 1;
        let first = if let Formula::Mu(..) = formula { 0 } else { all };
        let next = |&set: &States| Some(meaning(lts, body, &[set]) & all).filter(|&it| it != set);
        let mut expected = Vec::from_iter(std::iter::successors(Some(first), next));
        let is_reached = expected.len() <= most + 1;
        expected.truncate(most + 1);
        let graph = &Graph::of(&formula);
        let found = arena(graph, lts, count).approximants(graph, count, most, budget).unwrap();
        let sets = Vec::from_iter(found.0.iter().map(|set| set.ones().map(|it| 1 << it).sum()));
        assert_eq!((&sets, found.1), (&expected, is_reached), "{formula:?} {lts:?}");
        long += usize::from(expected.len() > 2);
        cut += usize::from(!is_reached);
    }
    assert!(long > 50 && cut > 50, "{long} {cut}");
}

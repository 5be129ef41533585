use fastrand::Rng;

use super::naive::Naive;
use super::{explored_part, random_pair, verdict};
use crate::base::budget::{Budget, Limit};
use crate::systems::equivalence::Relation::{self, *};
use crate::systems::equivalence::arena::Arena;
use crate::systems::equivalence::evidence::traces::{Surplus, surplus};
use crate::systems::equivalence::evidence::{Operands, refute};
use crate::systems::equivalence::minimize;
use crate::systems::logic::{Formula, Regular, holds};
use crate::systems::lts::{Edge, Label, Lts, Side, State};

/// Where a path ends, which must be one of this system.
pub fn end_of_real(lts: &Lts, path: &[Edge]) -> State {
    path.iter().fold(State::INITIAL, |state, edge| {
        assert!(lts.edges(state).contains(edge), "{path:?} in {lts:?}");
        edge.target
    })
}

fn satisfies(lts: &Lts, formula: &Formula<Label>) -> Option<bool> {
    holds(formula, lts, &|&wanted, label| wanted == label, &Budget::default()).unwrap()
}

/// The formula that refutes a relation with a game, and the paths of the longest play.
fn refutation(relation: Relation, left: &Lts, right: &Lts) -> (Formula<Label>, [Vec<Edge>; 2]) {
    let budget = Budget::default();
    let arena = Arena::new(left, right, &budget).unwrap();
    let found = refute(relation, relation.method().game().unwrap(), &arena, |found| {
        let formula = found.formula(Operands::Given)?.unwrap();
        Ok::<_, Limit>((formula, found.apart.longest_play(&found.attack)?))
    });
    found.unwrap().unwrap()
}

/// Steps count one each, and so does `done`; `tau*` is free.
fn depth(formula: &Formula<Label>) -> usize {
    fn length(paths: &Regular<Label>) -> usize {
        match paths {
            Regular::Sequence(parts) => parts.iter().map(length).sum(),
            Regular::Star(_) => 0,
            _ => 1,
        }
    }
    match formula {
        Formula::Done | Formula::Not(_) => 1,
        Formula::And(parts) | Formula::Or(parts) => parts.iter().map(depth).max().unwrap_or(0),
        Formula::Diamond(paths, body) | Formula::Box(paths, body) => length(paths) + depth(body),
        _ => 0,
    }
}

/// The formula with one conjunct or disjunct left out, in every way.
fn shortened(formula: &Formula<Label>) -> Vec<Formula<Label>> {
    match formula {
        Formula::And(parts) | Formula::Or(parts) => {
            let junction =
                if matches!(formula, Formula::And(_)) { Formula::And } else { Formula::Or };
            let variants = |index: usize| {
                let middles =
                    shortened(&parts[index]).into_iter().map(|part| vec![part]).chain([Vec::new()]);
                middles.map(move |middle| {
                    junction([&parts[..index], &middle, &parts[index + 1..]].concat())
                })
            };
            (0..parts.len()).flat_map(variants).collect()
        }
        Formula::Diamond(paths, body) | Formula::Box(paths, body) => {
            let modality =
                if matches!(formula, Formula::Box(..)) { Formula::Box } else { Formula::Diamond };
            shortened(body)
                .into_iter()
                .map(|body| modality(paths.clone(), Box::new(body)))
                .collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn a_formula_holds_on_the_left_only_and_is_least() {
    let (mut rng, budget, mut junctions) = (Rng::with_seed(11), Budget::default(), 0);
    for _ in 0..2000 {
        let (left, right) = random_pair(&mut rng);
        for relation in Relation::all().filter(|&it| it != Iso && it.method().game().is_ok()) {
            if verdict(relation, &left, &right) == Some(true) {
                continue;
            }
            let formula = refutation(relation, &left, &right).0;
            let context = || format!("{relation:?} {formula:?} {left:?} {right:?}");
            let tells_apart = |formula| {
                (satisfies(&left, formula), satisfies(&right, formula)) == (Some(true), Some(false))
            };
            assert!(tells_apart(&formula), "{}", context());
            let shorter = shortened(&formula);
            junctions += shorter.len();
            assert!(!shorter.iter().any(tells_apart), "{}", context());
            if matches!(relation, Strong | Branching | Weak) {
                let least = Naive::new(&left, &right).depth(relation);
                // A move that is only silent steps takes a round, but adds nothing to this depth.
                assert!(
                    depth(&formula) == least || relation != Strong && depth(&formula) < least,
                    "{}",
                    context()
                );
            }
            if matches!(relation, Branching | Rooted | DivBranching | Weak | RootedWeak) {
                let reduced =
                    [&left, &right].map(|lts| minimize(lts, relation, &budget).unwrap().lts);
                assert_eq!(
                    reduced.map(|lts| satisfies(&lts, &formula)),
                    [Some(true), Some(false)],
                    "{}",
                    context()
                );
            }
        }
    }
    assert!(junctions > 100, "{junctions}");
}

#[test]
fn every_false_verdict_is_explained_by_what_the_systems_can_do() {
    let (mut rng, budget) = (Rng::with_seed(12), Budget::default());
    for round in 0..1000 {
        let whole = random_pair(&mut rng);
        let is_partial = round % 2 == 1;
        let [left, right] = [&whole.0, &whole.1]
            .map(|lts| if is_partial { explored_part(&mut rng, lts) } else { lts.clone() });
        let naive = Naive::new(&whole.0, &whole.1);
        for relation in
            Relation::all().filter(|&relation| verdict(relation, &left, &right) == Some(false))
        {
            let context = || format!("{relation:?} {left:?} {right:?}");
            if let Err(observed) = relation.method().game() {
                let arena = Arena::new(&left, &right, &budget).unwrap();
                let Surplus { side, trace, paths, .. } =
                    surplus(relation, observed, &arena).unwrap().unwrap();
                end_of_real(&left, &paths[0]);
                end_of_real(&right, &paths[1]);
                let (is_weak, mut roots) = (relation != StrongTrace, [0, naive.right_root]);
                roots.rotate_left(usize::from(side == Side::Right));
                let [own, other] = roots.map(|root| {
                    trace
                        .iter()
                        .fold(naive.close([root], is_weak), |set, &a| naive.step(&set, a, is_weak))
                });
                assert!(naive.is_fault(relation, &trace, &own, &other), "{}", context());
                assert!(
                    is_partial || naive.shortest_fault(relation) == Some(trace.len()),
                    "{}",
                    context()
                );
            } else if relation != Iso {
                let (formula, paths) = refutation(relation, &left, &right);
                end_of_real(&left, &paths[0]);
                end_of_real(&right, &paths[1]);
                assert_eq!(
                    [&left, &right].map(|lts| satisfies(lts, &formula)),
                    [Some(true), Some(false)],
                    "{}",
                    context()
                );
            }
        }
    }
}

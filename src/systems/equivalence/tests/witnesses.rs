use fastrand::Rng;

use super::naive::{self, Naive};
use super::{random_pair, verdict};
use crate::base::budget::{Budget, Limit};
use crate::systems::equivalence::Relation::{self, *};
use crate::systems::equivalence::verify::verify;
use crate::systems::equivalence::{Pair, can_verify, related_states};
use crate::systems::lts::{Edge, Lazy, Lts, State};

/// Two systems as one, numbered as in [`Naive`].
struct Both<'a>(&'a Lts, &'a Lts);

impl Both<'_> {
    fn part(&self, state: State) -> (&Lts, u32) {
        if state.index() < self.0.state_count() {
            (self.0, 0)
        } else {
            (self.1, self.0.state_count() as u32)
        }
    }
}

impl Lazy for Both<'_> {
    type Error = Limit;

    fn edges(&mut self, state: State) -> Result<Vec<Edge>, Limit> {
        let (lts, shift) = self.part(state);
        Ok(lts
            .edges(State(state.0 - shift))
            .iter()
            .map(|e| Edge { target: State(e.target.0 + shift), ..*e })
            .collect())
    }

    fn is_final(&self, state: State) -> bool {
        let (lts, shift) = self.part(state);
        lts.is_final(State(state.0 - shift))
    }
}

fn passes(relation: Relation, left: &Lts, right: &Lts, pairs: &[Pair]) -> bool {
    let roots = (State::INITIAL, State::at(left.state_count()));
    verify(relation, &mut Both(left, right), roots, pairs, &Budget::default()).unwrap().is_none()
}

#[test]
fn the_relation_shown_passes_verify_just_if_the_verdict_is_true() {
    let mut rng = Rng::with_seed(21);
    for _ in 0..1000 {
        let (left, right) = random_pair(&mut rng);
        let shift = |state: &State| State::at(state.index() + left.state_count());
        for relation in Relation::all().filter(|&relation| relation.has_classes()) {
            let classes = related_states(relation, &left, &right, &Budget::default()).unwrap();
            let all = |[own, other]: &[Vec<State>; 2]| -> Vec<Pair> {
                own.iter().flat_map(|&s| other.iter().map(move |t| (s, shift(t)))).collect()
            };
            let pairs: Vec<Pair> = classes.iter().flat_map(all).collect();
            assert_eq!(
                Some(passes(relation, &left, &right, &pairs)),
                verdict(relation, &left, &right),
                "{relation:?}"
            );
        }
    }
}

#[test]
fn verify_agrees_with_the_definitions_on_damaged_relations() {
    let (mut rng, mut passed) = (Rng::with_seed(22), 0);
    for _ in 0..1000 {
        let (left, right) = random_pair(&mut rng);
        let (naive, root) = (Naive::new(&left, &right), left.state_count());
        let sink = root + right.state_count();
        let relation =
            rng.choice(Vec::from_iter(Relation::all().filter(|&it| can_verify(it)))).unwrap();
        let mut b = naive.greatest(if relation == DivBranching { Branching } else { relation });
        for _ in 0..rng.usize(..3) {
            b[rng.usize(..root)][rng.usize(root..sink)] ^= true;
        }
        let all =
            (0..root).flat_map(|s| (root..sink).map(move |t| (s, t))).filter(|&(s, t)| b[s][t]);
        let found = passes(
            relation,
            &left,
            &right,
            &all.clone().map(|(s, t)| (State::at(s), State::at(t))).collect::<Vec<_>>(),
        );
        let has =
            |s: usize, t: usize| if s.max(t) == sink { s == t } else { b[s.min(t)][s.max(t)] };
        let keeps = |s, t| {
            naive.answers(relation, &has, s, t)
                && (relation.is_preorder() || naive.answers(relation, &has, t, s))
        };
        let expected = b[0][root]
            && all.clone().all(|(s, t)| keeps(s, t))
            && naive.answers_at_root(relation, &has, 0, root)
            && naive.answers_at_root(relation, &has, root, 0);
        match relation {
            DivBranching | Iso => {
                assert!(!found || expected && naive::related(relation, &left, &right))
            }
            _ => assert_eq!(found, expected, "{relation:?} {left:?} {right:?}"),
        }
        passed += usize::from(found);
    }
    assert!((100..900).contains(&passed), "{passed}");
}

use fastrand::Rng;

use super::{Game, Role};
use crate::budget::Budget;
use crate::equivalence::Relation;
use crate::equivalence::tests::{random_pair, verdict};

/// Plays at random for a while, then by the hints. Returns whether the first hint promised a win.
fn play_out(game: &mut Game, rng: &mut Rng, random_moves: usize) -> Option<bool> {
    let (budget, mut promise) = (Budget::default(), None);
    for count in 0..500 {
        let Some((best, wins)) = game.hint(&budget).unwrap() else { return promise };
        promise = promise.or((count >= random_moves).then_some(wins));
        game.play(
            if count < random_moves { rng.usize(..game.options().len()) } else { best },
            &budget,
        )
        .unwrap();
    }
    panic!("the game does not end");
}

#[test]
fn whoever_should_win_does_and_hints_keep_their_promise() {
    let (mut rng, budget, mut blunders) = (Rng::with_seed(1), Budget::default(), 0);
    for _ in 0..1000 {
        let (left, right) = random_pair(&mut rng);
        let relation = [Relation::Strong, Relation::Branching, Relation::Rooted, Relation::Weak]
            [rng.usize(..4)];
        let rightful = if verdict(relation, &left, &right) == Some(true) {
            Role::Defender
        } else {
            Role::Attacker
        };
        for (user, random_moves) in
            [(rightful, 0), (rightful, 3), (rightful.opponent(), 0), (rightful.opponent(), 20)]
        {
            let mut game =
                Game::new(relation, Some(user), [left.clone(), right.clone()], &budget).unwrap();
            let promise = play_out(&mut game, &mut rng, random_moves);
            assert!(promise.is_none_or(|wins| wins == (game.winner == Some(user))));
            if game.winner != Some(rightful) {
                assert!(user == rightful && random_moves > 0, "{relation:?} {left:?} {right:?}");
                blunders += 1;
                assert!(game.mistake(&game.arena(&budget).unwrap()).unwrap().is_some());
                assert!(
                    game.back(game.own_turns().count(), &budget).unwrap()
                        && !game.back(1, &budget).unwrap()
                );
                assert_eq!(
                    (play_out(&mut game, &mut rng, 0), game.winner),
                    (Some(true), Some(user))
                );
            }
        }
    }
    assert!(blunders > 50, "{blunders}");
}

use fastrand::Rng;

use super::formulas::Board;
use super::{Game, Role};
use crate::base::budget::Budget;
use crate::systems::equivalence::Relation;
use crate::systems::equivalence::tests::{random_pair, random_system, verdict};
use crate::systems::logic::tests::{alternating_formula, matches, meaning, random_formula};
use crate::systems::logic::{Graph, Solution};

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
        let relation =
            rng.choice(Vec::from_iter(Relation::all().filter(|&it| Game::can_play(it)))).unwrap();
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
            assert!(promise.is_none_or(|wins| wins == (game.winner() == Some(user))));
            if game.winner() != Some(rightful) {
                assert!(user == rightful && random_moves > 0, "{relation:?} {left:?} {right:?}");
                blunders += 1;
                assert!(game.mistake(&game.arena(&budget).unwrap()).unwrap().is_some());
                assert!(
                    game.back(game.own_turns().count(), &budget).unwrap()
                        && !game.back(1, &budget).unwrap()
                );
                assert_eq!(
                    (play_out(&mut game, &mut rng, 0), game.winner()),
                    (Some(true), Some(user))
                );
            }
        }
    }
    assert!(blunders > 50, "{blunders}");
}

#[test]
fn in_the_game_of_a_formula_the_truth_wins_and_hints_keep_their_promise() {
    let mut rng = Rng::with_seed(1);
    let budget = &Budget::default();
    let mut blunders = 0;
    for round in 0..1000 {
        let lts = random_system(&mut rng);
        let formula = match round % 2 {
            0 => random_formula(&mut rng, 5, &[]),
            _ => alternating_formula(&mut rng),
        };
        let graph = &Graph::of(&formula);
        let solution = &Solution::with_strategy(graph, &lts, &matches, true, budget).unwrap();
        let board = Board { graph, solution, budget };
        let holds = meaning(&lts, &formula, &[]) & 1 == 1;
        let rightful = if holds { Role::Defender } else { Role::Attacker };
        for (user, random_moves) in [(rightful, 0), (rightful, 4), (rightful.opponent(), 10)] {
            let mut choices = Vec::new();
            let mut promise = None;
            let winner = loop {
                let course = board.play(user, &choices).unwrap();
                if let Some((winner, _)) = course.end {
                    break winner;
                }
                assert!(choices.len() < 500, "{formula:?} {lts:?}");
                choices.push(if choices.len() < random_moves {
                    rng.usize(..course.options.len())
                } else {
                    promise.get_or_insert(board.favourite(course.place));
                    board.best(course.place, &course.options)
                });
            };
            assert!(promise.is_none_or(|favourite| favourite == winner), "{formula:?} {lts:?}");
            assert!(
                winner == rightful || user == rightful && random_moves > 0,
                "{formula:?} {lts:?}"
            );
            blunders += usize::from(winner != rightful);
        }
    }
    assert!(blunders > 50, "{blunders}");
}

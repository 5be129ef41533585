use serde_json::{Value, json};

use super::{LatestPosition, SceneMaker, Session};

/// What the page would show after these statements.
fn scene(statements: &str) -> Value {
    let (mut session, mut scenes) = (Session::new(), SceneMaker::default());
    let replies = session.run(statements);
    let mut standing = LatestPosition::default();
    replies.iter().for_each(|reply| standing.notice(&reply.clone().into()));
    let last = replies.last().unwrap();
    assert!(last.error.is_none(), "{}", last.text());
    let activity = scenes.of_activity(&standing, last, &mut session);
    json!(activity.or_else(|| scenes.of_reply(last, || Some(session))))
}

#[test]
fn a_step_lights_every_transition_that_makes_it() {
    let walk = scene("act a; net N { init {p, q}; {p} --a--> {p}; {q} --a--> {q} }; step N");
    assert_eq!(walk["choices"][0]["boxes"], json!([2, 3]));
}

#[test]
fn a_walk_counts_all_transitions_between_two_states() {
    for (count, more) in [(150, "and 143 more"), (3_000, "and 2,993 more")] {
        let walk = scene(&format!("act a; step sum i in 1..{count}: a(i) . a"));
        assert_eq!(walk["stage"]["placed"]["links"][0]["label"][7]["text"], more);
        assert_eq!(walk["stage"]["note"], Value::Null);
    }
}

#[test]
fn only_moves_that_stand_can_be_taken_back() {
    for (start, idle) in [
        ("game strong a . (b + c), a . b + a . c", "hint"),
        ("game strong a . (b + c), a . b + a . c as defender", "hint"),
        ("game a . b + a . c |= <a>(<b>true and <c>true)", "hint"),
        ("goal (a + a) . b = a . (b + b)", "apply A3; goal"),
    ] {
        for (moves, count) in [("", 0), (idle, 0), ("1", 1), ("1; back", 0)] {
            let scene = scene(&format!("act a, b, c; {start}\n{moves}"));
            assert_eq!(scene["progress"]["moves_made"], count, "{start}; {moves}");
        }
    }
}

#[test]
fn a_hint_is_a_statement_until_the_next_move() {
    let goal = "act a, b; goal (a + a) . b = a . b; hint";
    let hint = scene(goal)["progress"]["hint"].take();
    let after = scene(&format!("{goal}; {}", hint.as_str().unwrap()));
    assert!(after["goal"]["proof"].is_object() && after["progress"]["hint"].is_null());
}

#[test]
fn a_drawing_says_how_it_was_asked_for() {
    let drawing = scene("act a; draw a, a + a as dark without title");
    let look =
        json!({"is_dark": true, "has_title": false, "has_legend": true, "has_background": true});
    assert_eq!(drawing["look"], look);
    assert_eq!(drawing["marks"][0]["classes"], drawing["marks"][1]["classes"]);
}

#[test]
fn each_round_of_a_fixpoint_marks_its_approximant() {
    // The states are numbered along the line.
    for (formula, rounds) in [
        ("mu X: <b>true or <a>X", json!([[], [2], [1, 2], [0, 1, 2]])),
        ("not nu X: <a>X", json!([[0, 1, 2, 3], [0, 1], [0], []])),
    ] {
        let scene = scene(&format!("act a, b; rounds a . a . b |= {formula}"));
        let frames = scene["frames"].as_array().unwrap().iter();
        let marks = Value::from_iter(frames.map(|frame| frame["marks"][0]["satisfying"].clone()));
        assert_eq!((marks, scene["stages"].as_array().unwrap().len()), (rounds, 1), "{formula}");
    }
}

#[test]
fn a_drawing_marks_the_states_that_satisfy_a_formula_and_those_in_doubt() {
    let formula = "<b>true or <a>true and nu X(k = 1): [c]X(2 * k)";
    let marks =
        &scene(&format!("act a, b, c; draw b . c . (c * (a . delta)) |= {formula}"))["marks"][0];
    assert_eq!((&marks["satisfying"], &marks["doubtful"]), (&json!([0]), &json!([2])));
}

//! Fixpoints with data, through every command that takes a formula.

use super::generate::{ACTIONS, Generator, MANY, NAMED, Scope, World};
use super::*;

/// It holds everywhere. Its data never close, so all of a formula with it is played out as a game.
const UNCLOSED: &str = "(nu W(n = 0): [false]W(n + 1))";

/// Each system is `S` in a session of its own.
fn for_systems(
    seed: u64,
    count: usize,
    mut test: impl FnMut(&mut Generator, &System, &mut Session),
) {
    let generator = &mut Generator { rng: Rng::with_seed(seed), has_faults: false };
    for _ in 0..count {
        let system = System::random(&mut generator.rng, 5, 3, &ACTIONS);
        let session = &mut session(&format!("{STORE}\n{NAMED}\n{}", system.text()));
        (0..10).for_each(|_| test(generator, &system, session));
    }
}

fn by_both_routes(formula: &str) -> [String; 2] {
    [format!("S |= {formula}"), format!("S |= {UNCLOSED} and {formula}")]
}

fn listed(states: &Value) -> States {
    let names = states["first"].as_array().unwrap().iter();
    names.map(|name| 1 << name.as_str().unwrap().parse::<u32>().unwrap()).sum()
}

#[test]
fn a_table_lists_the_states_that_satisfy_the_formula() {
    let (mut mixed, mut alternating, mut large) = (0, 0, 0);
    for_systems(1, 40, |generator, system, session| {
        let (formula, expected) = generator.telling(system, 5);
        for claim in by_both_routes(&formula) {
            let table = &succeeds(session, &format!("table {claim}"))["answer"];
            let found = (listed(&table["satisfying"]), table["unknown"].as_u64());
            assert_eq!(found, (expected, Some(0)), "{}\ntable {claim}", system.text());
        }
        if expected != 0 && expected != system.reachable() {
            mixed += 1;
            alternating += usize::from(formula.contains("mu") && formula.contains("nu"));
            large += usize::from(formula.contains(&format!("+ 1) % {MANY}")));
        }
    });
    assert!(mixed > 100 && alternating > 50 && large > 5, "{mixed} {alternating} {large}");
}

#[test]
fn a_verdict_is_right_and_has_a_reason_whose_path_exists() {
    let (mut verdicts, mut loops) = ([0; 2], 0);
    for_systems(2, 40, |generator, system, session| {
        let (formula, expected) = generator.telling(system, 5);
        let holds = has(expected, 0);
        verdicts[usize::from(holds)] += 1;
        for claim in by_both_routes(&formula) {
            let case = format!("{}\ncheck {claim}", system.text());
            let check = succeeds(session, &format!("check {claim} verbose"));
            assert_eq!(verdict(&check), Some(holds), "{case}");
            let evidence = &check["answer"]["findings"][0]["evidence"];
            let path = &evidence["path"];
            assert!(path.is_object() || evidence["reason"].is_object(), "{case}\n{evidence}");
            let mut way = vec![0];
            for step in path["steps"].as_array().into_iter().flatten() {
                let target = step["target"].as_str().unwrap().parse().unwrap();
                let next = system.after(1 << way[way.len() - 1], |it| step["action"] == it);
                assert!(has(next, target), "{case}\n{path}");
                way.push(target);
            }
            if let Some(start) = path["loop_start"].as_u64() {
                assert_eq!(way.last(), way.get(start as usize), "{case}\n{path}");
                loops += 1;
            }
        }
    });
    assert!(verdicts[0] > 100 && verdicts[1] > 100 && loops > 5, "{verdicts:?} {loops}");
}

#[test]
fn the_side_that_is_right_wins_the_game() {
    let mut long = [0; 2];
    for_systems(3, 10, |generator, system, session| {
        let (formula, expected) = generator.telling(system, 4);
        let holds = has(expected, 0);
        for (claim, side) in
            by_both_routes(&formula).iter().flat_map(|it| [(it, "defender"), (it, "attacker")])
        {
            let game = format!("game {claim} as {side}");
            let is_right = holds == (side == "defender");
            let (mut position, mut moves) = (succeeds(session, &game), 0);
            // With many values, a play takes long to come back to a position.
            while position["winner"].is_null() && moves < 30 {
                let hint = succeeds(session, "hint");
                assert_eq!(hint["answer"]["wins"], is_right, "{}\n{game}", system.text());
                let any = generator.rng.u64(1..=position["options"].as_u64().unwrap());
                let option = if is_right { hint["option"].to_string() } else { any.to_string() };
                (position, moves) = (succeeds(session, &option), moves + 1);
            }
            if let Some(winner) = position["winner"].as_str() {
                assert_eq!(winner == "user", is_right, "{}\n{game}", system.text());
                long[usize::from(is_right)] += usize::from(moves > 1);
            }
        }
    });
    assert!(long[0] > 20 && long[1] > 20, "{long:?}");
}

#[test]
fn the_rounds_are_those_of_plain_iteration() {
    let mut long = 0;
    for_systems(4, 25, |generator, system, session| {
        let candidates = (0..8).map(|_| {
            let formula = generator.fixpoint(&Scope::default(), 3);
            let rounds = (formula.meaning)(&mut World::of(system, false));
            (formula, Vec::from_iter(rounds.iter().map(|it| it & system.reachable())))
        });
        let (formula, expected) =
            candidates.max_by_key(|it| it.1.chunk_by(|a, b| a == b).count()).unwrap();
        let negation = generator.rng.bool();
        let rounds = format!("rounds S |= {}{}", if negation { "not " } else { "" }, formula.text);
        let case = format!("{}\n{rounds}", system.text());
        let answer = &succeeds(session, &format!("set max_lines 1000\n{rounds}"))["answer"];
        let mut found = vec![expected[0]];
        for round in answer["rounds"].as_array().unwrap() {
            found.push(found[found.len() - 1] ^ listed(&round["changed"]));
        }
        // The table has values that the system never gives, and those may go on changing.
        assert!(expected.starts_with(&found), "{case}\n{found:?} {expected:?}");
        assert_eq!(found.last(), expected.last(), "{case}");
        assert_eq!(answer["holds"], has(expected[expected.len() - 1], 0) != negation, "{case}");
        long += usize::from(found.len() > 2);
    });
    assert!(long > 30, "{long}");
}

#[test]
fn a_fault_is_reported_just_if_the_verdict_depends_on_it() {
    let (mut reported, mut passed_by) = (0, 0);
    for_systems(5, 60, |generator, system, session| {
        generator.has_faults = true;
        let formula = generator.formula(&Scope::default(), 4);
        let [lower, upper] = [false, true].map(|it| (formula.meaning)(&mut World::of(system, it)));
        let expected = (has(lower, 0) == has(upper, 0)).then_some(has(lower, 0));
        let check = reply(session, &format!("check S |= {}", formula.text));
        assert_eq!(verdict(&check), expected, "{}\n{check}", system.text());
        if expected.is_none() {
            assert!(check["error"]["message"].as_str().unwrap().contains("zero"), "{check}");
            reported += 1;
        }
        passed_by += usize::from(expected.is_some() && formula.text.contains("7 %"));
    });
    assert!(reported > 20 && passed_by > 20, "{reported} {passed_by}");
}

#[test]
fn a_limit_leaves_a_verdict_unknown_and_never_wrong() {
    let mut outcomes = [0; 2];
    for_systems(6, 20, |generator, system, session| {
        let (formula, expected) = generator.telling(system, 5);
        let limit = format!("set max_states {}", generator.rng.usize(2..8));
        for claim in by_both_routes(&formula) {
            let case = format!("{}\n{limit}\ncheck {claim}", system.text());
            let check = reply(session, &format!("{limit}\ncheck {claim}"));
            assert!(check["error"].is_null(), "{case}\n{check}");
            assert_ne!(verdict(&check), Some(!has(expected, 0)), "{case}");
            outcomes[usize::from(verdict(&check).is_some())] += 1;
            let table = &reply(session, &format!("table {claim}"))["answer"];
            assert_eq!(listed(&table["satisfying"]) & !expected, 0, "{case}");
        }
    });
    assert!(outcomes[0] > 50 && outcomes[1] > 50, "{outcomes:?}");
}

//! A warning that a verdict is hollow states a fact.

use super::*;

/// However many states they have, they are bisimilar to `w^w`.
const NOISE: &str =
    "Cell(i) = w . w . Cell(i); Cells = par i in 1..30: Cell(i); Up(n) = w . Up(n + 1)";
const ACTIONS: [&str; 5] = ["a", "b", "c", "d(0)", "d(1)"];

/// Where a path of these pieces leads. `<a>true` and `[a]false` take no step.
fn after(system: &System, start: States, pieces: &[&str]) -> States {
    pieces.iter().fold(start, |states, &piece| match piece {
        "any*" => system.reach(states, |_| true),
        "(not b)*" => system.reach(states, |it| it != "b"),
        "{tau, c}*" => system.reach(states, |it| it == "tau" || it == "c"),
        "not b" => system.after(states, |it| it != "b"),
        "<a>true" => states & system.before(!0, |it| it == "a"),
        "[a]false" => states & !system.before(!0, |it| it == "a"),
        "<any* . c>true" => {
            let can_come = |state: &usize| after(system, 1 << state, &["any*", "c"]) != 0;
            system.members(states).filter(can_come).map(|state| 1 << state).sum()
        }
        action => system.after(states, |it| it == action),
    })
}

/// If it `is_weak`, it cannot count silent steps, so a network may be reduced for it.
fn paths(rng: &mut Rng, is_weak: bool) -> Vec<&'static str> {
    let mut pieces = Vec::new();
    for _ in 0..rng.usize(1..=2) {
        let star = pick(rng, &["any*", "any*", "(not b)*", "{tau, c}*"]);
        pieces.extend((is_weak || rng.bool()).then_some(star));
        let other = pick(rng, &["tau", "not b"]);
        pieces.push(if !is_weak && rng.u8(..10) == 0 { other } else { pick(rng, &ACTIONS) });
    }
    pieces
}

/// With its premises from the outside in, each of which must be met where the one before has led.
fn formula(rng: &mut Rng, is_weak: bool) -> (String, Vec<Vec<&'static str>>) {
    let (first, second) = (paths(rng, is_weak), paths(rng, is_weak));
    let (one, other) = (first.join(" . "), second.join(" . "));
    let state =
        pick(rng, &["<any* . c>true", "<a>true", "[a]false"][..if is_weak { 1 } else { 3 }]);
    let goal = format!("<any* . {}>true", pick(rng, &ACTIONS));
    match rng.u8(..7) {
        0 => (format!("[{one}]{goal}"), vec![first]),
        1 => (format!("[{one}][{other}]{goal}"), vec![first, second]),
        2 => (format!("[{one}]({state} => {goal})"), vec![first, vec![state]]),
        3 => (format!("[{one} . {other}]false"), vec![[first, second].concat()]),
        4 => (format!("<{one}>not <{other}>not {goal}"), vec![first, second]),
        5 => (format!("Response({one}, b)"), vec![[vec!["any*"], first].concat()]),
        _ => (format!("<{one}><{other}>not {goal}"), vec![first, second]),
    }
}

fn is_never_met(system: &System, premises: &[Vec<&str>], text: &str) -> bool {
    let bare = |text: &str| text.replace(['(', ')'], "");
    (0..premises.len()).any(|index| {
        let (start, premise) = (after(system, 1, &premises[..index].concat()), &premises[index]);
        let mut beginnings = (1..=premise.len()).map(|length| &premise[..length]);
        beginnings.any(|it| bare(&it.join(" . ")) == bare(text) && after(system, start, it) == 0)
    })
}

/// How many warnings there were of an action and of a premise, and how many of all of those were
/// found in a reduced network.
fn warnings_on(process: &str, count: usize) -> [usize; 3] {
    let (rng, mut counts) = (&mut Rng::with_seed(1), [0; 3]);
    for _ in 0..count {
        let mut system = System::random(rng, 5, 3, &[&ACTIONS[..], &["tau"]].concat());
        // Exploration of an infinite system is to stop before or after it has seen all of `S`.
        let limit = process.contains("Up").then(|| format!("set max_states {}", rng.u8(3..40)));
        let limit = limit.unwrap_or_default();
        let store = format!("{STORE}; {NOISE}\n{limit}\n{}", system.text());
        if process != "S" {
            system.edges.extend((0..system.count).map(|it| Edge { from: it, action: "w", to: it }));
        }
        let session = &mut session(&store);
        for round in 0..6 {
            // An action that never happens is told of first, and would mostly hide the premises.
            let is_telling = |(text, premises): &(String, Vec<Vec<&str>>)| {
                let happens = |action: &&str| after(&system, 1, &["any*", action]) != 0;
                let mut named = ACTIONS.iter().filter(|&it| text.replace("any", "").contains(it));
                named.all(happens) && after(&system, 1, &premises.concat()) == 0
            };
            let mut fresh = || formula(rng, process.contains("Cells"));
            let telling = (0..round % 2 * 100).map(|_| fresh()).find(is_telling);
            let (formula, premises) = telling.unwrap_or_else(fresh);
            let check = reply(session, &format!("check {process} |= {formula}"));
            let Some(holds) = verdict(&check) else { continue };
            let is_reduced = check["answer"]["findings"][0]["evidence"]["reduced_to"].is_number();
            let claim =
                format!("assert {}({process} |= {formula})", if holds { "" } else { "not " });
            let asserted = succeeds(session, &claim);
            for warning in
                [&check, &asserted].map(|it| it["warnings"].as_array().unwrap().clone()).concat()
            {
                let message = warning["message"].as_str().unwrap();
                let subject = message.split('`').nth(1).unwrap();
                let is_premise = message.ends_with("is never met");
                let is_fact = match is_premise {
                    true => is_never_met(&system, &premises, subject),
                    false => system.after(system.reachable(), |it| it.starts_with(subject)) == 0,
                };
                assert!(is_premise || message.ends_with("never happens"), "{message}");
                assert!(is_fact, "{store}\n{claim}\n{message}");
                counts[usize::from(is_premise)] += 1;
                counts[2] += usize::from(is_reduced);
            }
        }
    }
    counts
}

#[test]
fn warnings_on_a_small_system_are_facts() {
    let [actions, premises, _] = warnings_on("S", 80);
    assert!(actions > 50 && premises > 50, "{actions} {premises}");
}

#[test]
fn warnings_on_a_reduced_network_are_facts() {
    let [actions, premises, reduced] = warnings_on("S || Cells", 8);
    assert!(actions > 5 && premises > 3 && reduced > 10, "{actions} {premises} {reduced}");
}

#[test]
fn warnings_on_an_infinite_system_are_facts() {
    let [_, premises, _] = warnings_on("S ||| Up(0)", 60);
    assert!(premises > 5, "{premises}");
}

#[test]
fn what_comes_late_is_not_said_never_to_come() {
    let session = &mut session(STORE);
    succeeds(session, "Late(n) = w . Late(n + 1) + when n == 5000: a . b");
    for claim in [
        "Late(0) |= <w>true or [any* . a]<b>true",
        "Late(0) |= [a]false",
        "w |= exists i in 0..2: i == 2 => <w>true",
        "Late(0) |= <w>true or nu X(k = 0): (k == 5000 => <a>true) and [w]X(k + 1)",
        "w^w |= <w>true or nu X(k = 0): (k == 5000 => <w>true) and [w]X(k + 1)",
        "w^w |= <w>true or nu X(k = 0): (forall i in 5000..k: <w>true) and [w]X(k + 1)",
    ] {
        let warnings = &succeeds(session, &format!("assert {claim}"))["warnings"];
        assert_eq!(warnings[0], Value::Null, "{claim}");
    }
}

#[test]
fn the_search_gives_up_on_costly_states_and_keeps_up_with_many_actions() {
    let session = &mut session(STORE);
    succeeds(
        session,
        "Costly(n) = a(len([x for x in 0..200 * n])) . Costly(n + 1)
        Count(n) = when n < 20000: d(n) . Count(n + 1)",
    );
    assert_eq!(succeeds(session, "assert Costly(0) |= <a(1)>true")["warnings"][0], Value::Null);
    let claim = "assert Count(0) |= nu X(k = 0): [b]false and [d(k)]X(k + 1)";
    says(session, claim, Status::Ok, &["`b` never happens"]);
}

#[test]
fn a_premise_on_data_is_warned_of_if_no_value_meets_it() {
    let session = &mut session(STORE);
    for (formula, is_met) in [
        ("forall i in 0..2: i == # => <a>true", [true, false]),
        ("forall i in 0..2, i == #: <a>true", [true, false]),
        ("nu X(k = 0): (k == # => <a>true) and [a]X((k + 1) % 3)", [true, false]),
        ("nu X(k = 0): (k == # => <a>true) and [a]X((k + 1) % 50)", [true, true]),
        ("nu X(k = 0): (k == 2 * # => <a>true) and [a]X((k + 1) % 50)", [true, false]),
    ] {
        for (value, is_met) in ["2", "40"].into_iter().zip(is_met) {
            let claim = format!("assert a^w |= {}", formula.replace('#', value));
            let text = says(session, &claim, Status::Ok, &[]);
            assert_eq!(text.contains("is never met"), !is_met, "{claim}\n{text}");
        }
    }
}

#[test]
fn the_usual_slips_in_a_requirement_are_warned_of() {
    let counts = "nu X(k = 0): k <= 1 and [a]X(k + 1)";
    for (statement, warning) in [
        (format!("assert b . a^w |= {counts}"), Some("`X` never recurs")),
        (format!("assert b . a |= {counts} and [b]X()"), None),
        ("check a^w |= forall n in 0..1: nu X(k = n): (k == 0 => [tau]X(1)) and (k == 1 => [a]X(1))".into(), None),
        ("check (a . b)^w |= <b>(nu X(k = 0): nu Y: [a]X(k) and [b]Y) or <a>true".into(), None),
        ("check a^w |= <tau>(nu X(k = 0): [a]X(k)) or <a>true".into(), None),
        ("use patterns; check hide({b}, (a . b)^w) |= Response(a, b)".into(), Some("`b` never happens")),
        ("assert not (encap({b}, a . b) |= <any* . b>true)".into(), None),
        ("check a(1, 2)^w |= [any* . a(2, 1)]false".into(), Some("`a(2, 1)` never happens")),
        ("check encap({b}, a^w || b) |= [any* . b]false".into(), Some("`b` never happens")),
        ("check a^w |= [any* . b]false".into(), None),
        ("assert a^w |= [any* . b]false".into(), Some("`b` never happens")),
        ("assert not (a^w |= <any* . b>true)".into(), None),
        ("check hide({b}, b^w) |= <b>true".into(), Some("`b` never happens")),
        ("table hide({b}, b^w) |= <b>true".into(), Some("`b` never happens")),
        ("check rename({a -> b}, hide({b}, b . a)) |= <b>true".into(), None),
    ] {
        let reply = succeeds(&mut session("act a, b"), &statement);
        assert_eq!(reply["warnings"][0]["message"].as_str(), warning, "{statement}");
    }
}

//! Formulas, their reasons and their game.

use crate::*;

const STORE: &str = "act a, b, c; data d1, d2, msg(x, y); use patterns";

#[track_caller]
fn hold(claims: &[&str]) {
    let session = &mut session(STORE);
    claims.iter().for_each(|claim| _ = succeeds(session, &format!("assert {claim}")));
}

#[test]
fn sets_of_actions_combine() {
    hold(&[
        "a + b + c |= <not a and not b>true and [not a and not b and not c]false",
        "not (a + b |= <not (a + b)>true)",
        "a + c |= <a or b>true and [b, tau]false and <b, c>true and <_>true",
        "a(0) |= [{a} diff {a(0)}]false and <{a} diff {a(1)}>true",
        "tau |= <any diff {a}>true and [(any diff {a}) inter {b}]false",
        "a(1, 2) |= <a(_)>true and <a((1, _))>true and [a((2, _))]false",
        "a |= [a(_)]false",
        "a(msg(d1, [1, 2])) |= <a(msg(_, [_, 2]))>true and [a(msg(d2, _))]false",
        "a(b, 0) |= <a(b, _)>true",
        "\"a(0, x + 1)\" |= <a(0, _)>true",
        "a(0, 1) + b(2) |= [not {a(i, _) for i in 0..1} and not {b}]false",
    ]);
}

#[test]
fn weak_modalities_pass_over_silent_steps_everywhere_in_a_path() {
    hold(&[
        "tau . a . tau . b |= <<a . b>>done and not <a . b>true",
        "tau . b |= <<a*>><b>true and <<a?>><b>true",
        "a |= <<{b, tau}>><a>true and [[b, c]]false",
        "not (tau . c |= [[b, c]]false)",
        "not (tau . a |= [ [a] ]false)",
        // A sequence of actions that does not fill the brackets is still a set.
        "tau . a |= [[a] . b]false and [[a(i) for i in 0..1]]false",
    ]);
}

#[test]
fn implication_is_loosest_and_groups_to_the_right() {
    hold(&[
        "a |= false => false => false",
        "a |= false and true => false",
        "not (a |= true or true => false)",
        "a |= ∀ x in {b, c}: [x]false ⇒ ∃ (x, _) in {(a, 1)}: ⟨x⟩true",
        "a |= (forall x in {}: false) and not exists x in {}: true",
        "a(1) |= forall i in 0..2, i != 1: [a(i)]false",
    ]);
}

#[test]
fn arguments_are_data_paths_or_formulas_and_capture_nothing() {
    let session = &mut session(STORE);
    succeeds(
        session,
        "formula Can(0) = true
         formula Can(n + 1) = <a>Can(n)
         formula Sends(k) = forall d in {d1, d2}: <a(k + 1, d)>true
         formula Either(x, y) = <{x, y}>true
         formula Then(F) = exists d in {d2}: <a(0, d)>F
         formula Denied(F) = not F
         assert a . a . a |= Can(3) and not Can(2 + 2)
         assert a(2, d1) + a(2, d2) |= Sends(1) and not Sends(2)
         assert b(1) |= Either(a(_), b) and not Either(a(_), not {b})
         assert a(0, d2) . b(d1) |= forall d in {d1}: Then(<b(d)>true)
         assert a . c . b |= Never(a . b) and not Never(a . c* . b)
         assert a^w |= nu X: Denied(Denied(<a>X))
         let fine(n) = (a(n, d1) + a(n, d2) |= Sends(n - 1))
         assert fine(5)",
    );
    says(session, "check a |= nu X: Denied(X)", Status::Error, &["odd number of `not`"]);
    says(session, "check a |= Sends([a]true)", Status::Error, &["expected data"]);
    says(session, "check a |= Can(1, 2)", Status::Error, &["`Can(0)`", "`Can(n + 1)`"]);
    says(session, "check a |= Soon(a . b)", Status::Error, &["single steps"]);
}

#[test]
fn the_patterns_mean_what_they_say() {
    hold(&[
        "a . b + c . b |= Soon(b) and Inevitably(<b>true) and Inevitably(done)",
        "a . b + c |= not Soon(b) and Possibly(<b>true) and not Always(Possibly(<b>true))",
        "a . a . b |= Until(<a>true, <b>true) and not Until(<c>true, <b>true)",
        "(a . (c * b))^w |= FairResponse(a, b) and not Response(a, b)",
        "a . (c * (b + c . delta)) |= not FairResponse(a, b)",
        "a . b ||| c^w |= JustResponse(a, b, b, c) and not JustResponse(a, b, c, c)",
        // Here b is possible only every other time, so justice does not force it.
        "a . ((c . c) * b) |= FairResponse(a, b) and not JustResponse(a, b, b, c)",
        "a . c |= not JustResponse(a, b, b, c)",
    ]);
}

#[test]
fn named_formulas_are_definitions_like_any_other() {
    let folder = folder(&[]);
    let define = "act a; formula Ok(x) = <x>true  # a comment\n  and Next\nformula Next = [a]done";
    acplab(folder.path(), &["-e", &format!("{define}\nsave \"f.acp\"")]).ends(0, &[]);
    acplab(folder.path(), &["-e", "load \"f.acp\"; assert a |= Ok(a); list"])
        .ends(0, &["formula Ok(x) = <x>true", "formula Next = [a]done"]);
    let session = &mut session(&format!("{define}\nlet fine = (a |= Ok(a)); assert fine"));
    says(session, "show Next", Status::Ok, &["formula Next = [a]done"]);
    succeeds(session, "formula Next = false; assert not fine; undo; assert fine");
    says(session, "drop Next; check fine", Status::Error, &["`Next`"]);
    succeeds(session, "undo; assert fine");
    says(session, "Next = a", Status::Error, &["already a formula"]);
    says(session, "Next", Status::Error, &["check p |= Next"]);
}

#[test]
fn the_new_words_are_still_names() {
    session(
        "act formula, forall, exists, live
         formula . forall
         assert formula . forall . exists |= <formula . forall>exists x in {exists}: <x>true
         assert live^w |= nu forall: <live>forall and nu exists: [live]exists
         drop formula
         formula = forall . formula
         formula Fine = [any*]<forall>true
         assert formula |= Fine",
    );
}

#[test]
fn a_hint_on_a_formula_works_when_it_is_followed() {
    for (mistake, hint, mended) in [
        ("<a+>true", "`a . a*`", "<a . a*>true"),
        ("~<b>true", "write `not`", "not <b>true"),
        ("<a>true & [b]false", "write `and`", "<a>true and [b]false"),
        ("<a>true | <b>true", "write `or`", "<a>true or <b>true"),
        ("[not a & not b]false", "write `and`", "[not a and not b]false"),
        ("<a | b>true", "write `or`", "<a or b>true"),
        ("<b>true -> false", "`F => G`", "<b>true => false"),
        (
            "<b>true <=> false",
            "`(F => G) and (G => F)`",
            "(<b>true => false) and (false => <b>true)",
        ),
        ("mu X. [any]X", "`mu X: …`", "mu X: [any]X"),
        ("νX. [any]X", "`nu X: …`", "nu X: [any]X"),
        ("[any]X", "`nu X:`", "nu X: [any]X"),
        ("a", "`<a>true`", "<a>true"),
        ("forall d: D. true", "`forall d in D: …`", "forall d in {1}: true"),
        ("forall d in 0..1: d", "`d == …`", "forall d in 0..1: d == 0 or d == 1"),
        ("AG [c]false", "`Always(F)`", "Always([c]false)"),
        ("EF(done)", "`Possibly`", "Possibly(done)"),
        ("Allways(true)", "`Always`", "Always(true)"),
        ("[any*]not deadlock", "`[any]false and not done`", "[any*]not ([any]false and not done)"),
    ] {
        let session = &mut session(STORE);
        says(session, &format!("check a . b |= {mistake}"), Status::Error, &[hint, "^"]);
        succeeds(session, &format!("assert a . b |= {mended}"));
    }
    let session = &mut session("act a; formula Loop = <a>Loop");
    says(session, "check a |= Always(true)", Status::Error, &["`use patterns`"]);
    says(session, "check a^w |= Loop", Status::Error, &["itself", "`nu X: …`"]);
    succeeds(session, "use patterns; formula Loop = nu X: <a>X; assert a^w |= Always(Loop)");
}

#[test]
fn a_misread_definition_is_warned_of_and_the_advice_works() {
    let session = &mut session("act a, b, c");
    says(session, "γ(a, b) = c", Status::Ok, &["warning", "`comm a | b = c`"]);
    says(session, "gamma(b, a) = c", Status::Ok, &["warning", "`comm b | a = c`"]);
    succeeds(session, "comm a | b = c; assert a | b ~ c");
    says(session, "P = a . 0 + b", Status::Ok, &["warning", "`a . delta`"]);
    assert_eq!(says(session, "Q(n) = when n > 0: a(0) . Q(n * 0)", Status::Ok, &[]), "");
}

#[test]
fn huge_formulas_reach_a_limit() {
    let session = &mut session(STORE);
    succeeds(session, "formula Wide(0) = true; formula Wide(n + 1) = <a>Wide(n) and <b>Wide(n)");
    let nested =
        |depth: usize| format!("check a |= {}true{}", "Always(".repeat(depth), ")".repeat(depth));
    says(session, &nested(100), Status::Ok, &["true"]);
    says(session, &nested(5_000), Status::Error, &["limit"]);
    says(session, &nested(100).replace("true", "true true"), Status::Error, &["expected"]);
    says(session, "check a |= Wide(10000)", Status::Error, &["limit"]);
}

#[test]
fn a_reason_shows_every_case_and_closes_its_loops() {
    let session = &mut session(STORE);
    let cases = ["--a--> b fails <c>true", "--a--> c fails <b>true"];
    says(session, "check a . b + a . c |= <a>(<b>true and <c>true)", Status::Ok, &cases);
    says(session, "check (a + b)^w |= nu X: [any]X verbose", Status::Ok, &["X again", "greatest"]);
    let endless =
        ["--c-->", "repeated for ever", "what Soon(b) waits for never comes. As a least fixpoint"];
    says(session, "check a . (c * b) |= Response(a, b)", Status::Ok, &endless);
    succeeds(session, "formula Lasts = not mu X: <a>X or <b>X");
    says(session, "check (a + b)^w |= Lasts verbose", Status::Ok, &["fails X again", "least"]);
    succeeds(session, "Up(n) = a . Up(n + 1) + b(n)");
    says(
        session,
        "check Up(0) |= [a . a]<b(2)>true verbose",
        Status::Ok,
        &["Up(2) satisfies <b(2)>true"],
    );
    let long = says(
        session,
        "check par i in 1..8: a(i)^w . b |= Always(<any>true) verbose",
        Status::Ok,
        &[],
    );
    assert!(long.starts_with("true") && long.lines().count() < 12, "{long}");
}

#[test]
fn a_large_network_is_reduced_for_a_formula_that_allows_it() {
    let session = &mut session(
        "act work, tick, stop
         Cell(i) = work(i) . work(i) . work(i) . Cell(i)
         Clock = tick . Clock + tick . tick . tick . tick . tick . tick . stop . delta
         System = Clock || par i in 1..30: Cell(i)",
    );
    says(
        session,
        "check System |= [any* . stop . any* . tick]false",
        Status::Ok,
        &["true", "reduced"],
    );
}

#[test]
fn the_game_of_a_formula_is_won_by_its_hints_and_remembers_a_mistake() {
    let session = &mut session(STORE);
    let opening = succeeds(session, "game a . b + a . c |= <a>(<b>true and <c>true)");
    assert_eq!(
        (&opening["answer"]["user"], &opening["answer"]["state"]),
        (&"attacker".into(), &"b".into())
    );
    says(
        session,
        "1",
        Status::Ok,
        &["Your opponent wins", "Your mistake: the claim becomes <b>true"],
    );
    says(session, "1", Status::Error, &["over"]);
    let best = succeeds(session, "back; hint")["option"].to_string();
    assert_eq!(succeeds(session, &best)["winner"], "user");
    says(session, "back 2", Status::Error, &["not made that many"]);
    says(
        session,
        "game a^w |= mu X: [a]X as defender",
        Status::Ok,
        &["least", "You could not have won"],
    );
    says(session, "P = a; game P |= <a>true; P = b; 1", Status::Error, &["have changed"]);
}

#[test]
fn the_weak_game_lets_an_answer_end_in_silent_steps() {
    let session = &mut session(STORE);
    let pair = "a . (tau . b + c) + a . b, a . (tau . b + c)";
    assert_eq!(succeeds(session, &format!("game branching {pair}"))["answer"]["user"], "attacker");
    assert_eq!(succeeds(session, &format!("game weak {pair}"))["answer"]["user"], "defender");
    says(session, "game weak a . tau, a as attacker; 2", Status::Ok, &["left does a"]);
    for _ in 0..10 {
        if !succeeds(session, "hint")["option"].is_null() {
            succeeds(session, "1");
        }
    }
    says(session, "back; 1", Status::Ok, &["Your opponent wins", "weakly bisimilar"]);
}

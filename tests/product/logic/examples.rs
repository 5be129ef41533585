//! What a user types and reads, where formulas have data or another tool's spelling.

use super::*;

const COUNTER: &str = "Count(n) = when n < 3: a . Count(n + 1) + when n > 0: b . Count(n - 1)";

#[track_caller]
fn hold(store: &str, claims: &[&str]) {
    let session = &mut session(store);
    claims.iter().for_each(|claim| _ = succeeds(session, &format!("assert {claim}")));
}

#[test]
fn a_fixpoint_counts_and_remembers() {
    let store = format!(
        "{STORE}; {COUNTER}
         formula Overtaken(n) = [any* . w] nu X(k = 0): k <= n and [a]X(k + 1) and [not (a or b)]X()
         Queue(q) = sum x in 0..1, len(q) < 2: c(x) . Queue(q ++ [x]) + when q != []: d(q[0]) . Queue(rest(q))
         Stack(q) = sum x in 0..1, len(q) < 2: c(x) . Stack([x] ++ q) + when q != []: d(q[0]) . Stack(rest(q))
         formula InOrder = nu X(q = []): forall x in 0..1: [c(x)]X(q ++ [x]) and [d(x)](q[0] == x and X(rest(q)))"
    );
    hold(
        &store,
        &[
            "Count(0) |= nu X(k = 0): k >= 0 and k <= 3 and [a]X(k + 1) and [b]X(k - 1)",
            "not (Count(0) |= nu X(k = 0): k <= 2 and [a]X(k + 1) and [b]X(k - 1))",
            "Count(0) |= mu X(k = 0): k == 3 or <a>X(k + 1)",
            "a^w |= mu X(k = 0): k == 3000 or <a>X(k + 1)",
            "(w . a . a . b)^w |= Overtaken(2) and not Overtaken(1)",
            "(Queue([]) |= InOrder) and not (Stack([]) |= InOrder)",
            // The new values are all worked out from the old ones.
            "a . a |= mu X(j = 0, k = 1): j == 1 and k == 0 or <a>X(j = k, k = j) and <a . a>true",
            "a |= forall i in 0..1: i != 0 => 1 % i == 0",
            "a |= forall i in 0..1: max(i, 0) == i",
            "a |= exists i in {true, false}: true == i",
            "a |= nu X(on = true): false != on and [a](true == on)",
        ],
    );
}

#[test]
fn an_instance_that_a_condition_made_needless_may_be_needed_later() {
    let formula =
        "nu X(k = 0): k == 0 and (X(1) or k == 0) and X(2) or k == 2 and <a>X(1) or k == 1";
    hold(STORE, &[&format!("a^w |= {formula}")]);
}

#[test]
fn data_that_grow_for_ever_leave_an_assertion_undecided() {
    let folder = folder(&[]);
    for claim in [
        "a^w |= nu X(k = 0): [a]X(k + 1)",
        "not (a^w |= mu X(k = 0): <a>X(k + 1))",
        "a |= nu X(k = 0): X(k + 1)",
        "a^w |= nu X(k = 1): [a]X(2 * k)",
        "a^w |= nu X(q = []): [a]X(q ++ [1])",
    ] {
        let statements = format!("act a; set max_states 300; assert {claim}");
        acplab(folder.path(), &["-e", &statements]).ends(3, &["unknown", "the data of `X` took"]);
    }
    let session = &mut session("act a; set max_states 300; formula F = nu X(k = 0): [a]X(k + 1)");
    assert_eq!(reply(session, "table a^w |= F")["answer"]["unknown"], 1);
    says(session, "game a^w |= F", Status::Error, &["limit"]);
    says(session, "rounds a^w |= F", Status::Error, &["limit"]);
}

#[test]
fn a_mistake_is_shown_where_it_stands() {
    // `§` marks the place.
    for (formula, message) in [
        ("nu X(k = 0): [a]§X", "takes 1 value"),
        ("nu X(k = 0): [a]§X(1, 2)", "takes 1 value"),
        ("nu X(k = 0): [a]X(§j = 2)", "no parameter `j`"),
        ("nu X(k = 0): [a]X(k = 2, §k = 1)", "twice"),
        ("nu X(k = 0, §k = 1): true", "two parameters"),
        ("nu X(k§: Nat = 0): true", "no type"),
        ("nu X: [a]§X(1)", "`nu X(k = 0): …`"),
        ("nu X(k = 0): not §X(k)", "odd number"),
        ("nu X(k = 0): §k", "is data"),
        ("nu X(k = 0): k §= 1", "`==`"),
        ("nu X(k = 0): [a](§1 % k == 0)", "division by zero"),
        ("forall i in 0..1: §1 % i == 0", "division by zero"),
        // A misspelled name is a mistake even where the system cannot come.
        ("nu X(k = 0): [b]X(§kk)", "unknown name"),
    ] {
        let session = &mut session(STORE);
        let marked = format!("check a |= {formula}");
        let check = marked.replace('§', "");
        says(session, &check, Status::Error, &[message]);
        assert_eq!(
            reply(session, &check)["error"]["column"],
            marked.find('§').unwrap() + 1,
            "{marked}"
        );
    }
}

#[test]
fn the_spellings_of_other_tools_mean_what_ours_do() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..15 {
        let system = System::random(rng, 5, 2, &["a", "b", "c", "tau"]);
        let session = &mut session(&format!("{STORE}\n{}", system.text()));
        for pair in [
            ["<a>tt && [b]ff", "<a>true and [b]false"],
            ["<a>tt||[b]ff && <c>tt", "<a>true or ([b]false and <c>true)"],
            ["!<a>tt && <->tt", "(not <a>true) and <any>true"],
            ["[-]<-a>tt", "[any]<not a>true"],
            ["<-a, b>tt", "<not (a or b)>true"],
            ["<<->><a>tt", "<<any>><a>true"],
            ["[true* . a . (!b)* . c]false", "[any* . a . (not b)* . c]false"],
            ["<!a && !b || a>true", "<(not a and not b) or a>true"],
            ["<false>true || <true>done", "<any>done"],
            ["exists i in 0..1: val(!(i == 0) && i < 2) && <a>tt", "<a>true"],
        ] {
            let [theirs, ours] = pair.map(|it| succeeds(session, &format!("table S |= {it}")));
            assert_eq!(theirs["answer"]["satisfying"], ours["answer"]["satisfying"], "{pair:?}");
        }
    }
}

#[test]
fn a_name_of_the_user_wins_over_a_spelling_or_a_pattern() {
    for (definition, claim) in [
        ("formula tt = false", "not (a |= Always(tt))"),
        ("formula val(F) = not F", "a |= val(false)"),
        ("let val(k) = k > 5", "a |= val(6) and not val(1)"),
        ("act tt, val", "tt . val(1) |= <tt . val(1)>tt"),
        (
            "formula Just(R, y, z) = false",
            "a . b |= not Just(a, b, []) and JustResponse(a, b, a, b)",
        ),
        ("data Just(x)", "a(Just(1)) . b |= JustResponse(a(Just(_)), b, b, c)"),
        ("data n, i; let len(x) = 0", "a . b ||| c^w |= JustResponse(a, b, b, c)"),
    ] {
        hold(&format!("act a, b, c; {definition}; use patterns"), &[claim]);
        hold(&format!("act a, b, c; use patterns; {definition}"), &[claim]);
    }
}

#[test]
fn a_comparison_after_a_claim_compares_the_claim() {
    let store = "act a, b; formula F = <a>true; let f(p) = p |= F == true";
    hold(
        store,
        &[
            "a |= F == true",
            "b |= F == false",
            "b |= [a]F == true",
            "b |= <a>F == false and 1 < 2",
            "a |= mu X: F == true",
            "b |= F != (a |= F)",
            "f(a) and not f(b)",
            &["a |= F == true"; 50].join(" and "),
        ],
    );
    // Outside a formula these spellings are none, and do not make one of a definition.
    says(&mut session(store), "let g(k) = k < 3 && k > 0", Status::Error, &["`&`"]);
    says(&mut session(store), "g(k) = !(k < 3)", Status::Error, &["`!`"]);
    hold("act a, b; P = a || b", &["P ~ a . b + b . a"]);
}

#[test]
fn a_name_that_recurs_through_a_fixpoint_with_data_is_told_so() {
    let session = &mut session("act a; formula F = nu X(k = 0): [a]F");
    says(session, "check a^w |= F", Status::Error, &["`F` is defined in terms of itself"]);
}

#[test]
fn parties_may_be_given_in_any_collection() {
    let session = &mut session(&format!("{STORE}; P = a . b ||| c^w; let Both = {{{{b}}, {{c}}}}"));
    for parties in
        ["{c, c, b}", "{{c}, {c}, {b}}", "Both", "[{c}] ++ [{b}]", "[c, not c]", "{c, not c}"]
    {
        succeeds(session, &format!("assert P |= Just(a, b, {parties})"));
    }
    let slip = reply(session, "check a . b(1) ||| c^w |= JustResponse(a, {b}, b, c)");
    assert_eq!(slip["warnings"].as_array().unwrap().len(), 1, "{slip}");
    assert_eq!(slip["warnings"][0]["column"], 48);
}

#[test]
fn a_pattern_shows_no_name_from_inside() {
    let session = &mut session(STORE);
    for parties in ["c, c", "b, c"] {
        let claim = format!("a . b ||| c^w |= JustResponse(a, b, {parties})");
        for statement in ["check #", "check # verbose", "rounds #", "game #", "game #; 1"] {
            let text = says(session, &statement.replace('#', &claim), Status::Ok, &[]);
            let mut words = text.split(|it: char| !it.is_alphanumeric() && it != '_');
            let is_inner =
                |word: &str| word.ends_with('_') || ["X", "parties", "one"].contains(&word);
            assert!(!words.any(is_inner), "{text}");
        }
    }
}

#[test]
fn a_true_formula_takes_one_line_unless_it_is_verbose() {
    let session = &mut session(STORE);
    let check = "check a . b + a . (b + c) |= [a]<b>true";
    assert_eq!(says(session, check, Status::Ok, &["true: "]).lines().count(), 1);
    let cases = ["--a--> b satisfies <b>true", "--a--> b + c satisfies <b>true"];
    says(session, &format!("{check} verbose"), Status::Ok, &cases);
}

#[test]
fn a_drawing_marks_each_state_with_its_verdict() {
    let session = &mut session(&format!(
        "{STORE}; {COUNTER}; Up(n) = a . Up(n + 1) + when n == 1: b . delta"
    ));
    let mut verdicts = |claim: &str, names: &[&str]| {
        let drawing = succeeds(session, &format!("draw {claim}"));
        let states = drawing["answer"]["panels"][0]["diagram"]["states"].as_array().unwrap();
        let of = |name: &&str| verdict(states.iter().find(|state| state["name"] == *name).unwrap());
        Vec::from_iter(names.iter().map(of))
    };
    let counts = ["Count(0)", "Count(1)", "Count(2)", "Count(3)"];
    let formula = "mu X(k = 0): k == 2 or <a>X(k + 1)";
    assert_eq!(
        verdicts(&format!("Count(0) |= {formula}"), &counts),
        [true, true, false, false].map(Some)
    );
    // No part of an infinite system shows that a b never comes.
    let ups = verdicts("Up(0) |= <a* . b>true", &["Up(0)", "Up(1)", "Up(2)", "delta"]);
    assert_eq!(ups, [Some(true), Some(true), None, Some(false)]);
}

#[test]
fn each_kind_of_fairness_leaves_out_more_runs() {
    let session = &mut session(&format!("{STORE}; P = (a . b)^w ||| c^w; Q = a . ((c . c) * b)"));
    says(session, "help fairness", Status::Ok, &["Response(a, b)", "Just(a, b, [", "FairResponse"]);
    succeeds(session, "assert P |= not Response(a, b) and Just(a, b, [{a, b}, {c}])");
    succeeds(session, "assert Q |= not Just(a, b, [{a, b}, {c}]) and FairResponse(a, b)");
}

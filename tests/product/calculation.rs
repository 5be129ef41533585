//! Proofs, and the conditions under which they count.

use fastrand::Rng;

use crate::terms::{REGULAR, SIGNATURE, term};
use crate::*;

/// The verdict of `guarded X`, and whether a walk in `X` warns.
fn guards(equations: &str) -> (Value, bool) {
    let statements = format!("act a, b, c; comm a | b = c; {equations}");
    let walk = session(&statements).run("step X").pop().unwrap();
    let verdict = succeeds(&mut session(&statements), "guarded X")["verdict"].clone();
    (verdict, walk.text().contains("may not be unique"))
}

#[test]
fn a_guarded_specification_gets_no_warning() {
    for equations in [
        "X = a . X",
        "X = a . Y . X; Y = b + a . Y . Y",
        "X = (a + b) . X",
        "X = Y . X; Y = a . b",
        "X = tau . a . X",
        "X = a ||_ X",
        "X = a . (X || X)",
        "X = hide({c}, Y); Y = c . Y",
        "X = hide({c}, a) . X",
        "X = hide({c}, Y) . X; Y = c . Y + a",
        "X = hide({b}, hide({c}, Y)) . X; Y = c . b . a",
        "X = hide({c}, c . delta) . X",
        "lts L { init 0; 0 --a--> 1; final 1 }; X = L . X",
        "X = minimize(tau . a, strong) . X",
        "X = C(0); C(n) = a . C(n + 1) + when n > 0: b . C(n - 1)",
        "X = F(true); F(x) = if x then tau . F(false) else a . F(true)",
        "X = sum x in {a, b}: x . X",
        "X = F(X); F(p) = a . p",
    ] {
        assert_eq!(guards(equations), ("true".into(), false), "{equations}");
    }
}

#[test]
fn the_command_and_the_warning_agree_on_what_is_not_guarded() {
    for equations in [
        "X = tau . X",
        "X = tau . a ||_ X",
        "X = Y . X; Y = a + tau",
        "X = Y . X + a; Y = Y1; Y1 = Y2; Y2 = Y3; Y3 = Y4; Y4 = tau",
        "X = hide({c}, c) . X",
        "X = hide({c}, a | b) . X",
        "X = hide({c}, Y) . X; Y = c . Y + c",
        "lts L { init 0; 0 --tau--> 1; final 1 }; X = L . X",
        "X = c . hide({c}, X)",
        "X = sum x in {a, tau}: x . X",
        "X = F(X); F(p) = tau . p",
        "let f = X; X = tau . f",
    ] {
        assert_eq!(guards(equations), ("false".into(), true), "{equations}");
    }
    // These cannot run at all.
    for equations in ["X = X", "X = a + X . a", "X = a * X", "X = a . X + Y; Y = b || X"] {
        assert_eq!(guards(equations), ("false".into(), false), "{equations}");
    }
}

#[test]
fn a_doubt_about_a_guard_is_unknown() {
    assert_eq!(guards("X = (tau . X) | b").0, "unknown");
    assert_eq!(guards("X = T(0); T(n) = tau . T(n + 1)"), ("unknown".into(), true));
}

const ACTIONS: &str = "act a, b, c, i";

#[track_caller]
fn refused(definitions: &str, proof: &str, why: &[&str]) {
    says(&mut session(&format!("{ACTIONS}; {definitions}")), proof, Status::False, why);
}

#[test]
fn a_proof_counts_only_under_the_definitions_in_force() {
    for (before, change, equation) in [
        ("let R = a; prove a + a = R by A3", "let R = b", "a + a = R"),
        ("X = a; prove X = a by DEF", "X = b", "X = a"),
        ("prove a | b = delta by CF2", "comm a | b = c", "a | b = delta"),
        ("let H = {a}; prove encap(H, a) = delta by D2", "let H = {b}", "encap(H, a) = delta"),
        ("X = a; prove L: X = a by DEF; prove X . b = a . b by L", "X = c", "X . b = a . b"),
        ("X = a . X; Y = a . a . Y; prove X = Y by RSP, DEF", "Y = a . b . Y", "X = Y"),
        ("X = a; goal X = a; 1", "X = b", "X = a"),
    ] {
        let session = &mut session(&format!("{ACTIONS}; {before}"));
        succeeds(session, &format!("Other = c; act d; assert proved {equation}"));
        succeeds(session, &format!("{change}; assert not proved {equation}"));
        succeeds(session, &format!("undo; assert proved {equation}"));
    }
    let session = &mut session("act a, b; X = a; prove L: X = a by DEF; X = b");
    says(session, "prove X . b = a . b by L", Status::Error, &["no longer holds"]);
}

#[test]
fn a_system_that_is_another_process_as_an_operand_is_no_side() {
    let session =
        &mut session("act a, b; D = determinize(a + a . b); M = minimize(tau, branching)");
    for system in ["D", "M"] {
        succeeds(session, &format!("assert not {system} + delta ~_rb {system}"));
        succeeds(session, &format!("assert not prove {system} + delta = {system}"));
        succeeds(session, &format!("prove {system} + {system} + a = {system} + a"));
        for statement in ["prove @ + delta = @ by A6", "normalize @ + delta", "goal @ + @ = @"] {
            says(session, &statement.replace('@', system), Status::Error, &["do not hold"]);
        }
    }
}

#[test]
fn each_side_condition_is_named_when_it_fails() {
    refused(
        "X = tau . X",
        "prove tau . a = X by RSP, B1",
        &["X → X is a cycle without a visible action"],
    );
    refused("X = a + X", "prove a + b = X by RSP", &["X → X is a cycle without a visible action"]);
    refused(
        "X = Y . X; Y = a + tau",
        "prove a^w = X by RSP, HNF",
        &["is a cycle without a visible action"],
    );
    refused("X = a . hide({a}, X)", "prove a . b^w = X by RSP, HNF", &["passes through hide"]);
    refused("X = a . X", "prove b^w = X by RSP, HNF", &["first prove", "b^w = a . b^w"]);
    refused("X = a . Y; Y = b . X", "prove a^w = X by RSP(Y = a^w), HNF", &["a^w = b . a^w"]);
    refused("X = a", "prove a^w = (a . a)^w by RSP", &["needs a name"]);
    let coin = "X = i . X + a + b";
    refused(coin, "prove hide({i}, X) = a + b by KFAR", &["needs a step before"]);
    refused(coin, "prove c . hide({i}, X) = c . a by CFAR", &["every exit", "a + b"]);
    refused(coin, "prove c . hide({c}, X) = c . (a + b) by KFAR", &["lies on none"]);
    refused("X = tau . X + a", "prove tau . X = tau . a by CFAR", &["guarded specification"]);
    let knot = "X = i . X + i . Y; Y = i . X + a";
    refused(knot, "prove b . hide({i}, X) = b . a by KFAR", &["a single cycle"]);
    refused(
        "prove L: tau . a = tau . tau . a by B1",
        "prove tau . hide({i}, tau . a) = tau . delta by KFAR, L",
        &["by tau alone"],
    );
    refused("X = a . X; Y = a . Y", "prove X = Y by HNF", &["The first steps of X"]);
}

#[test]
fn a_lemma_is_cited_only_once_it_is_proved() {
    let session = &mut session("act a, b; X = a . X; Y = a . Y");
    says(session, "prove L: X = Y by L", Status::Error, &["cannot cite itself"]);
    says(session, "prove L: a = b by A3", Status::False, &[]);
    says(session, "prove a = b by L", Status::Error, &["there is no axiom `L`"]);
    says(session, "prove A3: a = a", Status::Error, &["is an axiom"]);
    succeeds(session, "prove L: x + x = x by A3; prove L: (y + y) . a = y . a by L");
    succeeds(session, "prove (b + b) . a . tau = b . a by L, B1");
    says(session, "prove (a + b) . a = a . a by L", Status::False, &["The equation is false"]);
    says(session, "prove x = X by RSP, HNF, L", Status::False, &["x = a . x"]);
}

#[test]
fn a_lemma_speaks_of_its_own_sets() {
    let blocked = "prove M: encap({a}, a . x) = delta";
    for proof in ["delta = encap({b}, a . c) by M", "encap({b}, a . c) = delta by M, HNF"] {
        refused(blocked, &format!("prove {proof}"), &["The equation is false"]);
    }
    let session =
        &mut session(&format!("act a, b, c; {blocked}; goal encap({{b}}, a . c) = delta"));
    says(session, "apply M", Status::Error, &["fits nowhere"]);
    for statements in [
        "prove L: hide({a}, encap({b}, x + y)) = hide({a}, encap({b}, x)) + hide({a}, encap({b}, y))",
        "prove hide({a}, encap({b}, a + c)) = hide({a}, encap({b}, a)) + hide({a}, encap({b}, c)) by L",
        "X = a . encap({b}, rename({a -> c}, Y)); Y = a . Y",
        "U = a . encap({b}, rename({a -> c}, V)); V = a . V",
        "prove X = U by DEF, RSP",
    ] {
        succeeds(session, statements);
    }
}

#[test]
fn a_goal_shows_the_proof_of_the_moves_that_stand() {
    let session = &mut session("act a, b; goal a + a + b = a + b; apply A3");
    let mut steps = |statement| {
        succeeds(session, statement)["answer"]["proof"]["lines"].as_array().unwrap().len()
    };
    assert_eq!(steps("apply HNF giving b + a"), 2);
    assert_eq!(steps("back"), 1);
}

#[test]
fn beyond_guarded_regular_processes_prove_says_what_is_missing() {
    let session = &mut session(
        "act a, b; T = tau . T; H = a . hide({a}, H); C = a . C . b; D = a . a . D . b . b",
    );
    says(
        session,
        "prove T = tau . delta",
        Status::Unknown,
        &["T → T is a cycle without a visible action"],
    );
    says(session, "prove H = a . tau . delta", Status::Unknown, &["passes through hide"]);
    says(session, "prove H = a . b^w", Status::False, &[]);
    succeeds(session, "prove C = D by RSP, DEF");
}

#[test]
fn the_machine_earns_no_marks() {
    let session = &mut session("act a, b; X = a . X; Y = a . a . Y");
    succeeds(session, "prove X = Y; prove Found: X = a . a . X; prove X = Y by RSP");
    succeeds(session, "goal X = Y; apply RSP; assert not proved X = Y");
    succeeds(session, "prove X = a . a . X by DEF; prove X = Y by RSP; assert proved Y = X");
    succeeds(
        session,
        "prove a || b = a . b + b . a by HNF; assert not proved a || b = a . b + b . a",
    );
}

#[test]
fn following_the_hints_reaches_the_goal() {
    for goal in ["X = Y", "Y = a^w", "hide({i}, Coin) = tau . b", "a || b = b . a + a . b"] {
        let session =
            &mut session("act a, b, i; X = a . X; Y = a . a . Y; Coin = i . (i . Coin + b)");
        let mut reply = succeeds(session, &format!("goal {goal}"));
        for _ in 0..30 {
            if reply["verdict"] != "true" {
                let hint = succeeds(session, "hint");
                reply = succeeds(session, hint["move"].as_str().unwrap());
            }
        }
        succeeds(session, &format!("act more; assert proved {goal}"));
    }
}

#[test]
fn a_move_says_which_part_of_the_text_it_rewrites() {
    let reply = succeeds(&mut session(ACTIONS), "goal c . (a + (b + a)) . tau = c + delta");
    let goal = &reply["answer"];
    let moves = goal["moves"].as_array().unwrap().iter().map(|offer| {
        let side = goal[offer["side"].as_str().unwrap()].as_str().unwrap();
        let piece = |range: &Value| {
            let [start, end] = ["start", "end"].map(|end| range[end].as_u64().unwrap() as usize);
            &side[start..end]
        };
        let pieces = Vec::from_iter(offer["pieces"].as_array().unwrap().iter().map(piece));
        format!("{} {}", offer["axiom"].as_str().unwrap(), pieces.join(" & "))
    });
    let moves = Vec::from_iter(moves);
    for expected in ["A3 a & a", "A4 (a + (b + a)) . tau", "A6 c + delta"] {
        assert!(moves.contains(&expected.to_string()), "{moves:?}");
    }
}

#[test]
fn an_expansion_takes_a_line_for_each_action() {
    let session = &mut session("ports 1..3; L = r_1 . s_2 . L; R = r_2 . s_3 . R");
    let start = "encap({r_2, s_2}, L || R)";
    let reply = succeeds(session, &format!("normalize {start} depth 2"));
    assert_eq!(reply["value"], "r_1 . c_2 . encap({r_2, s_2}, L || s_3 . R)");
    let (chain, _) = reply["text"].as_str().unwrap().rsplit_once('\n').unwrap();
    assert_eq!(chain.lines().count(), 3);
    says(session, &format!("prove {chain}"), Status::Ok, &["correct, in 2 steps"]);
    says(session, &format!("normalize {start} depth 2 verbose"), Status::Ok, &["by CM1", "by CF1"]);
}

/// Pastes what `prove` printed, as it was wrapped. Gives whether every statement passed.
fn pasted(session: &mut Session, printed: &str) -> bool {
    let script = &printed[printed.find("\n# 1.").unwrap()..];
    session.run(script).iter().all(|reply| reply.status() == Status::Ok)
}

#[test]
fn the_proof_of_the_protocol_can_be_pasted() {
    let session = &mut session("use abp");
    let equation = "ABP({0}) = PerfectChannel({0})";
    let outline = says(session, &format!("prove {equation}"), Status::Ok, &["CFAR", "part 1"]);
    assert!(outline.lines().count() < 12, "{outline}");
    let printed = says(session, &format!("prove {equation} verbose"), Status::Ok, &[]);
    assert!(pasted(session, &printed));
    succeeds(session, &format!("assert proved {equation}"));
}

/// Three guarded equations for `N0`, `N1` and `N2`. A `%` marks each place after an action.
fn specification(rng: &mut Rng) -> String {
    let equation = |own: usize| {
        let summands = (0..rng.usize(1..=3)).map(|_| {
            let (action, next) = (rng.choice(["a", "b", "i", "i"]).unwrap(), rng.usize(..3));
            match rng.u8(..8) {
                0 => format!("{action}%"),
                1 if next > own => format!("tau . N{next}"),
                2 => format!("{action}% . ({}) . N{next}", term(rng, &REGULAR, 1)),
                3 => format!("{action}% . encap({{c}}, N{next})"),
                _ => format!("{action}% . N{next}"),
            }
        });
        format!("N{own} = {}", Vec::from_iter(summands).join(" + "))
    };
    Vec::from_iter((0..3).map(equation)).join("\n")
}

/// With one action changed.
fn mutant(rng: &mut Rng, equations: &str) -> String {
    let place = rng.choice(Vec::from_iter(equations.match_indices('%'))).map_or(0, |(at, _)| at);
    let mut changed = equations.to_string();
    if place > 0 {
        changed.replace_range(place - 1..place, rng.choice(["a", "b", "i", "delta"]).unwrap());
    }
    changed
}

const CONTEXTS: [&str; 8] = [
    "@",
    "hide({i}, @)",
    "hide({i}, @)",
    "hide({i, a}, @) . c",
    "hide({i}, @) || b",
    "encap({a}, hide({i}, @ || (b * c)))",
    "(tau + hide({i}, @)) * c",
    "rename({a -> b}, hide({i}, @))^w",
];

#[test]
fn prove_agrees_with_the_transition_rules_and_its_proofs_can_be_pasted() {
    let rng = &mut Rng::with_seed(9);
    let rounds = 60 * std::env::var("ACPLAB_ROUNDS").map_or(1, |factor| factor.parse().unwrap());
    let (mut refuted, mut scripts, mut stale) = (0, 0, 0);
    for round in 0..rounds {
        let equations = specification(rng);
        let twin = |equations: &str| equations.replace('N', "Q").replace('%', " . tau");
        let other = if round % 3 == 0 { mutant(rng, &equations) } else { equations.clone() };
        let store = format!("{SIGNATURE}; act i\n{}\n{}", equations.replace('%', ""), twin(&other));
        let context = rng.choice(CONTEXTS).unwrap();
        let (left, mut right) = (context.replace('@', "N0"), context.replace('@', "Q0"));
        if round % 4 == 1 {
            right = format!("minimize({right}, rooted) + delta");
        }
        let are_equal = |session: &mut Session| {
            succeeds(session, &format!("check {left} ~_rb {right}"))["verdict"] == "true"
        };
        let own = &mut session(&store);
        let status = if are_equal(own) { Status::Ok } else { Status::False };
        let mut part = |number: usize| {
            says(own, &format!("prove {left} = {right} part {number} # {round}"), status, &[])
        };
        let first = part(1);
        refuted += usize::from(status == Status::False);
        if status == Status::Ok {
            let later = (2..).take_while(|number| first.contains(&format!("\n# {number}. ")));
            let later = later.map(|number| part(number).split_once('\n').unwrap().1.to_string());
            let printed = first.clone() + &String::from_iter(later);
            assert!(pasted(own, &printed), "{store}\n{printed}");
            succeeds(own, &format!("assert proved {left} = {right}"));
            scripts += 1;
            succeeds(own, &twin(&mutant(rng, &other)));
            if !are_equal(own) {
                succeeds(own, &format!("assert not proved {left} = {right}"));
                stale += 1;
            }
        }
    }
    assert!(refuted >= 4 && scripts >= 30 && stale >= 8, "{refuted} {scripts} {stale}");
}

//! The book's properties, and the agreement of independent parts, on seeded random processes.

use fastrand::Rng;

use crate::terms::*;
use crate::*;

fn holds(session: &mut Session, claim: &str) -> bool {
    let verdict = succeeds(session, &format!("check {claim}"))["verdict"].clone();
    assert_ne!(verdict, "unknown", "{claim}");
    verdict == "true"
}

#[test]
fn composition_is_commutative_and_associative() {
    let (rng, session) = (&mut Rng::with_seed(1), &mut session(SIGNATURE));
    for _ in 0..100 {
        let [p, q, r] = [(); 3].map(|()| term(rng, &REGULAR, 2));
        succeeds(
            session,
            &format!(
                "P = {p}; Q = {q}; R = {r}
                assert P + Q ~ Q + P and (P + Q) + R ~ P + (Q + R) and (P . Q) . R ~ P . (Q . R)
                assert P || Q ~ Q || P and (P || Q) || R ~ P || (Q || R)
                assert P || Q ~ P ||_ Q + Q ||_ P + P | Q"
            ),
        );
    }
}

#[test]
fn the_operators_preserve_the_equivalences() {
    let (rng, session) = (&mut Rng::with_seed(2), &mut session(SIGNATURE));
    let networks = ["@ || R", "encap({a}, @)", "hide({b}, @)"];
    let all = [&networks[..], &["@ + R", "@ . R", "R . @", "@ * R", "R * @", "@^w"]].concat();
    let mut seen = [0; 4];
    for _ in 0..700 {
        let [p, q, r] = [(&BASIC[..], 2), (&BASIC, 2), (&REGULAR, 2)]
            .map(|(forms, depth)| term(rng, forms, depth));
        succeeds(session, &format!("P = {p}; Q = {q}; R = {r}"));
        let cases = [
            ("strong", &all[..]),
            ("rooted", &all),
            ("branching", &networks),
            ("trace", &networks),
        ];
        for (index, (relation, contexts)) in cases.into_iter().enumerate() {
            let twin = if rng.u8(..12) == 0 {
                format!("minimize(P, {relation})")
            } else {
                "Q".to_string()
            };
            // A minimal system may have terminated at once, and is then no operand.
            if p == q || !holds(session, &format!("P ~_{relation} {twin} and not {twin} |= done")) {
                continue;
            }
            seen[index] += 1;
            for context in contexts {
                let [left, right] =
                    ["P", &twin].map(|operand| filled(context, || operand.to_string()));
                assert!(
                    holds(session, &format!("{left} ~_{relation} {right}")),
                    "{p}; {q}; {r}; {left}; {right}"
                );
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 30), "{seen:?}");
}

#[test]
fn the_graph_constructions_agree_with_the_rules() {
    let (rng, session) = (&mut Rng::with_seed(3), &mut session(SIGNATURE));
    for _ in 0..400 {
        succeeds(session, &format!("P = {}; assert graph(P) ~ P", term(rng, &REGULAR, 3)));
    }
}

#[test]
fn what_linearize_and_express_print_is_the_same_process() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..150 {
        let system = if round % 3 == 0 {
            format!("P = {}", term(rng, &REGULAR, 2))
        } else {
            block(rng, "P")
        };
        for (command, allowed) in [
            ("linearize", "\"recursion\""),
            ("express", "\"*\", \"^w\", \"||\", \"encap\", \"hide\", \"rename\""),
        ] {
            let session = &mut session(&format!("{SIGNATURE}; {system}"));
            let reply = succeeds(session, &format!("{command} P"));
            let (text, name) = (reply["text"].as_str().unwrap(), reply["name"].as_str().unwrap());
            assert_ne!(name, "P");
            succeeds(session, &format!("{text}\nassert {name} ~_rb P # {system}"));
            succeeds(
                session,
                &format!("assert only \"+\", \".\", \"tau\", \"delta\", {allowed} in {name}"),
            );
        }
    }
}

#[test]
fn prove_succeeds_exactly_on_equal_processes_and_its_proofs_can_be_pasted() {
    let (rng, session, mut proved) = (&mut Rng::with_seed(5), &mut session(SIGNATURE), 0);
    succeeds(session, "set max_lines 10000");
    for round in 0..400 {
        let p = term(rng, &FINITE, 2);
        let q = match round % 3 {
            0 => succeeds(session, &format!("normalize ({p}) . tau"))["value"]
                .as_str()
                .unwrap()
                .to_string(),
            _ => term(rng, &FINITE, 2),
        };
        let is_equal = holds(session, &format!("{p} ~_rb {q}"));
        let text = says(
            session,
            &format!("prove {p} = {q}"),
            if is_equal { Status::Ok } else { Status::False },
            &[],
        );
        if let Some((_, chain)) =
            text.split_once('\n').filter(|(_, chain)| is_equal && chain.contains(" by "))
        {
            says(session, &format!("prove {chain}"), Status::Ok, &["The proof is correct"]);
            proved += 1;
        }
    }
    assert!(proved > 100, "{proved}");
}

#[test]
fn a_distinguishing_formula_can_be_pasted() {
    let (rng, session, mut formulas) = (&mut Rng::with_seed(6), &mut session(SIGNATURE), 0);
    for _ in 0..150 {
        succeeds(session, &format!("{}; {}", block(rng, "P"), block(rng, "Q")));
        for relation in
            "~ ~_b ~_rb ~_weak ~_rweak ~_divbranching <=_sim ~_readysim <=_readysim".split(' ')
        {
            let reply = succeeds(session, &format!("check P {relation} Q"));
            if let Some(formula) = reply["formula"].as_str() {
                succeeds(session, &format!("assert (P |= {formula}) != (Q |= {formula})"));
                formulas += 1;
            }
        }
    }
    assert!(formulas > 600, "{formulas}");
}

#[test]
fn a_formula_tells_an_action_from_the_same_name_with_data() {
    let session = &mut session("act a");
    let reply = succeeds(session, "check a ~ a(0)");
    let formula = reply["formula"].as_str().unwrap();
    says(
        session,
        &format!("assert (a |= {formula}) and not (a(0) |= {formula})"),
        Status::Ok,
        &["write the set `{a}`"],
    );
    succeeds(session, "assert a(0) |= <{a}>true and [a(1)]false");
}

#[test]
fn a_formula_found_in_a_reduced_network_holds_of_the_network() {
    let session = &mut session(
        "act a, b, s, r, c; comm s | r = c; Cell(i) = r(i - 1) . s(i) . Cell(i)
        Chain = hide({c}, encap({s(i), r(i) for i in 1..17}, par i in 1..18: Cell(i)))
        Count(n) = when n < 17: r(0) . Count(n + 1) + when n > 0: s(18) . Count(n - 1)",
    );
    let reply = succeeds(session, "check Chain ~_b Count(0)");
    assert!(reply["text"].as_str().unwrap().contains("reduced part by part"));
    let formula = reply["formula"].as_str().unwrap();
    succeeds(session, &format!("assert (Chain |= {formula}) and not (Count(0) |= {formula})"));
}

#[test]
fn a_printed_state_is_that_state() {
    let (rng, session) = (&mut Rng::with_seed(7), &mut session(SIGNATURE));
    for _ in 0..300 {
        let forms = if rng.bool() { &REGULAR[..] } else { &FINITE };
        let reply = succeeds(session, &format!("step {}; random 2", term(rng, forms, 3)));
        if reply["terminated"] == false {
            // The walk leaves out the operators around a network; a value is printed whole.
            let printed = succeeds(session, "[here]");
            succeeds(
                session,
                &format!("assert here ~_iso first({})", printed["value"].as_str().unwrap()),
            );
        }
    }
}

#[test]
fn what_holds_of_two_systems_holds_within_a_bound() {
    let (rng, session, mut held) = (&mut Rng::with_seed(9), &mut session(SIGNATURE), 0);
    for _ in 0..150 {
        succeeds(session, &format!("{}; {}", block(rng, "P"), block(rng, "Q")));
        for relation in ["~_rweak", "~_completed", "~_readiness", "<=_readysim"] {
            for other in ["Q", "minimize(P, trace)", "minimize(P, weak)"] {
                let claim = format!("P {relation} {other}");
                if succeeds(session, &format!("check {claim}"))["verdict"] == "true" {
                    succeeds(session, &format!("assert {claim} within {}", rng.u8(..4)));
                    held += 1;
                }
            }
        }
    }
    assert!(held > 300, "{held}");
}

#[test]
fn a_low_limit_never_changes_a_verdict() {
    let (rng, full) = (&mut Rng::with_seed(8), &mut session(SIGNATURE));
    let (limited, mut counts) = (&mut session(&format!("{SIGNATURE}; set max_states 3")), [0; 2]);
    let relations = "~ ~_b ~_rb ~_tr ~_l ~_iso ~_weak ~_divbranching ~_sim ~_readysim <=_trace <=_failures <=_fd \
        ~_rweak ~_completed ~_readiness <=_readysim";
    let properties = ["deadlock_free", "deterministic", "determinate", "divergence_free", "finite"];
    for _ in 0..150 {
        let p = term(rng, &REGULAR, 3);
        let q = if rng.bool() { term(rng, &REGULAR, 3) } else { format!("({p}) . tau + ({p})") };
        let claims = relations.split(' ').map(|relation| format!("{p} {relation} {q}"));
        let claims = claims.chain(properties.map(|property| format!("{property}({p})")));
        for claim in claims
            .chain([format!("{p} |= [any*]<any* . a>true"), format!("{p} |= mu X: done or <any>X")])
        {
            let verdict = succeeds(limited, &format!("check {claim}"))["verdict"].clone();
            counts[usize::from(verdict == "unknown")] += 1;
            assert!(verdict == "unknown" || (verdict == "true") == holds(full, &claim), "{claim}");
        }
    }
    assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
}

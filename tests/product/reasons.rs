//! What is said beside a verdict is true.

use crate::*;

/// Too wide to build, so that it is reduced in parts.
const CROWD: &str = "act a, b, c, z; Crowd = par i in 1..60: z(i); Far = b . b . b . b . b . b";

#[test]
fn the_path_of_a_formula_in_a_large_network_ends_where_the_formula_says() {
    let session = &mut session(CROWD);
    // Each with its verdict, and what holds at the end of its path.
    for (rest, formula, verdict, at_the_end) in [
        ("a . c", "<any* . a>true", "true", "<c>true and <z(1)>true"),
        ("a . c . delta", "[any* . a]false", "false", "<c>true"),
        ("a . c . a . b", "<any* . a . any* . a>true", "true", "<b>true"),
        ("a . c", "<any* . a>[any* . a]false", "true", "<c>true"),
        ("a . c . delta", "[any* . a]<any*>done", "false", "<c>true"),
        ("a . c", "<any* . a . any*>done", "true", "done"),
        ("a . c . delta", "[any*](done or <any>true)", "false", "[any]false and not done"),
        ("(a . c)^w", "nu X: <any* . a><any* . c>X", "true", "<a>true or <c>true"),
    ] {
        let reply = succeeds(session, &format!("check Crowd ||| Far . {rest} |= {formula}"));
        let evidence = &reply["answer"]["findings"][0]["evidence"];
        assert!(reply["verdict"] == verdict && evidence["reduced_to"].is_number(), "{reply}");
        succeeds(session, &format!("step path; assert here |= {at_the_end}"));
    }
}

#[test]
fn one_path_is_no_reason_for_a_claim_about_all_paths() {
    let session = &mut session(CROWD);
    for (rest, formula, verdict) in [
        ("a", "[any*]<any*>done", "true"),
        ("delta", "<any*>done", "false"),
        ("delta", "[any* . a]false", "true"),
    ] {
        let reply = succeeds(session, &format!("check Crowd ||| Far . {rest} |= {formula}"));
        let evidence = &reply["answer"]["findings"][0]["evidence"];
        assert!(reply["verdict"] == verdict && evidence["reduced_to"].is_number(), "{reply}");
        assert!(evidence["path"].is_null() && evidence["reason"]["formula"] == formula, "{reply}");
    }
}

#[test]
fn a_relation_is_called_the_coarsest_only_if_it_is() {
    let session = &mut session("act a, b, c");
    for (operands, explained, is_coarsest) in [
        // Without τ, weak bisimilarity is strong bisimilarity, and so finer than simulation.
        ("a . (b + c), a . b + a . c", "simulation equivalent", true),
        ("a . (b + c) + a . b, a . (b + c)", "ready simulation equivalent", true),
        ("a . b, a . c", "language equivalent", true),
        // Weak bisimilarity fails too, and neither implies the other.
        ("a . (tau . b + tau . c), a . (b + c)", "weakly bisimilar", false),
    ] {
        let opening = format!("They are not {explained}");
        let text = says(session, &format!("compare {operands}"), Status::Ok, &[&opening]);
        assert_eq!(text.contains("coarsest"), is_coarsest, "{text}");
    }
}

#[test]
fn a_preorder_says_which_side_refines_which() {
    let session = &mut session("act a, b; Impl = a . delta; Spec = a . b . delta + a . delta");
    let meaning = "Impl refines Spec in traces: every trace of Impl is a trace of Spec";
    says(session, "check Impl <=_trace Spec", Status::Ok, &[meaning]);
    for preorder in ["trace", "sim", "failures", "fd"] {
        says(
            session,
            &format!("check Impl <=_{preorder} Spec"),
            Status::Ok,
            &["true: Impl refines Spec"],
        );
        let reversed = format!("check Spec <=_{preorder} Impl");
        says(session, &reversed, Status::Ok, &["false: Spec does not refine Impl"]);
    }
    says(session, "draw Spec <=_trace Impl", Status::Ok, &["The left does not refine the right"]);
    let pairs = "{(Impl, Spec), (delta, delta)}";
    says(
        session,
        &format!("verify sim Impl, Spec by {pairs}"),
        Status::Ok,
        &["the left refines the right"],
    );
}

#[test]
fn proved_says_why_a_correct_proof_does_not_count() {
    let session = &mut session("act a, b; prove a || b = a . b + b . a by HNF");
    let text = says(session, "proved a || b = a . b + b . a", Status::Ok, &["false", "HNF"]);
    assert!(!text.contains("more than"), "{text}");
    succeeds(session, "prove L: a + a = a; prove (a + a) . b = a . b by L");
    says(session, "proved (a + a) . b = a . b", Status::Ok, &["false", "acplab has found"]);
}

#[test]
fn a_bar_that_can_do_nothing_is_named() {
    let store = "act a, b, c; P = a . P; Q = b . Q; Later(n) = c(n) . (P | Q)";
    for question in [
        "check deadlock_free(P | Q)",
        "check P | Q |= [any* . a]false",
        "step encap({c}, P | Q | P)",
        "check Later(0) ~ c(0) . P",
        "info Later(1) || c",
        "step Later(2); 1",
    ] {
        says(&mut session(store), question, Status::Ok, &["this `|` can do nothing", "`||`"]);
    }
    for question in [
        "comm a | b = c; check deadlock_free(P | Q)",
        "check P ||_ Q + Q ||_ P + P | Q ~ P || Q",
        "step Later(0)",
        "check a | b ~ delta",
        "prove a | b = delta",
    ] {
        assert!(
            !says(&mut session(store), question, Status::Ok, &[]).contains("warning"),
            "{question}"
        );
    }
}

#[test]
fn a_hint_for_ccs_or_csp_gives_a_faithful_translation() {
    let session = &mut session("act a, b, c; P = a; Q = b");
    let nil = says(session, "check a.0 ~ a", Status::Error, &["`a . delta`"]);
    assert!(!nil.contains("or just"), "{nil}");
    for choice in ["P [] Q", "P □ Q", "P |~| Q"] {
        says(session, choice, Status::Error, &["CSP", "`use csp`"]);
    }
    // In CSP the two are equal, which is why `+` is no translation.
    succeeds(
        session,
        "assert not (tau . a + tau . b) + c <=_failures tau . (a + c) + tau . (b + c)",
    );
}

#[test]
fn no_name_of_the_user_is_special() {
    let notebook = |name: &str| {
        format!(
            "```acp\nact a, b_\nlts {name} {{ init idle; idle --a--> busy }}\nstep {name}\n\
            step {name} || {name}\ninfo hide({{b_}}, {name})\n```\n"
        )
    };
    let recorded = |name: &str| {
        let folder = folder(&[("n.md", &notebook(name))]);
        acplab(folder.path(), &["test", "--update", "n.md"]).ends(0, &[]);
        read(&folder, "n.md")
    };
    let usual = recorded("SomeChannel");
    assert!(usual.contains("```output\n") && usual.contains("b_, which never occurs"), "{usual}");
    for name in ["BitChannel", "FrameChannel", "Channel_"] {
        let text = recorded(name);
        assert_eq!(text.replace(name, "SomeChannel"), usual);
        let tampered = folder(&[("n.md", &text.replace("--> busy\n", "--> idle\n"))]);
        acplab(tampered.path(), &["test", "n.md"]).ends(1, &["the output differs"]);
    }
}

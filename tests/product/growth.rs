//! What is said of systems that are too large to show or to explore.

use acplab::Status;

use super::{says, session};

fn words(text: String) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn a_limit_names_the_component_and_the_parameter_before_the_remedy() {
    let mut session = session(
        "act a, b, c; set max_states 500
        Log(on, count) = when count < 9999: a . Log(count = count + 1) + b . Log(on = not on)
        Turn(i, x) = c(i) . Turn(x = 1 - x)
        Net = Turn(1, 0) || Log(true, 0) || Turn(2, 0)",
    );
    for (process, component) in [("Log(true, 0)", ""), ("Net", "the component Log has the most")] {
        for question in [
            "states(P)",
            "info P",
            "check deadlock_free(P)",
            "assert P |= [any*]<any>true",
            "find c(9) in P",
        ] {
            let text = words(session.run(&question.replace('P', process)).remove(0).text());
            let [cause, remedy] =
                ["parameter `count` of Log", "set max_states 2500"].map(|it| text.find(it));
            assert!(cause.is_some() && cause < remedy && text.contains(component), "{text}");
            assert!(text.contains("0, 1, 2, …"), "{text}");
        }
    }
    says(
        &mut session,
        "use buffers; states(Buffer(0..1, 30))",
        Status::Error,
        &["the state of Buffer"],
    );
    says(
        &mut session,
        "Fork = a . (Fork || b); states(Fork)",
        Status::Error,
        &["components grows"],
    );
    says(&mut session, "step sum n in Nat, n < 3: a(n)", Status::Error, &["`sum n in 0..9: …`"]);
}

#[test]
fn info_shows_every_action_name_and_which_data_are_missing() {
    let text = words(says(
        &mut session("act door, step_, tick, zap; data open, closed"),
        "info sum i in 1..20: door(i, closed) + sum i in 1..3, j in 1..3, (i, j) != (2, 3): step_(i, j)
            + sum i in 1..9: tick(i, i) + zap",
        Status::Ok,
        &[],
    ));
    let all = "38: door({1..20}, closed), step_({1..3}, {1..3}) but not step_(2, 3), \
        tick({1..9}, {1..9}) in only 9 combinations, zap";
    assert!(text.contains(all), "{text}");
    let names = Vec::from_iter((1000..3000).map(|it| format!("\"x {it}\""))).join(" + ");
    let text = words(says(&mut session("act a"), &format!("info {names}"), Status::Ok, &[]));
    assert!(text.contains("\"x 1199\", and 1,800 more"), "{text}");
}

#[test]
fn a_system_is_not_blamed_for_the_data_of_a_formula() {
    let ring = "act a; Ring(n) = a . Ring((n + 1) % 25000); set max_states 30000";
    let claim = "assert Ring(0) |= nu X(k = 0): [a]X((k + 1) % 63)";
    let text =
        says(&mut session(ring), claim, Status::Unknown, &["the data of `X` took 63 values"]);
    assert!(!text.contains("Ring takes"), "{text}");
}

//! Calls that name the parameters that change.

use acplab::{Session, Status};

use super::{acplab, folder, says, session, succeeds};

const CELL: &str = "act a, b, c
    Cell(x, y, on) = when on: a(x) . Cell(x = (x + 1) % 2) + b . Cell(on = not on, y = x) + c(y) . Cell()
    Long(x, y, on) = when on: a(x) . Long((x + 1) % 2, y, on) + b . Long(x, x, not on) + c(y) . Long(x, y, on)";

#[test]
fn a_named_call_is_the_positional_one_for_every_question() {
    let mut session = session(CELL);
    succeeds(&mut session, "assert Cell(0, 0, true) ~_iso Long(0, 0, true)");
    succeeds(&mut session, "assert Cell(on = true, y = 0, x = 1) ~_iso Long(1, 0, true)");
    succeeds(&mut session, "prove Cell(0, 0, true) = Long(0, 0, true)");
    succeeds(&mut session, "assert guarded Cell(0, 0, true)");
    says(
        &mut session,
        "step Cell(0, 1, true)",
        Status::Ok,
        &["Cell(1, 1, true)", "Cell(0, 0, false)"],
    );
    says(&mut session, "show Cell", Status::Ok, &["Cell(on = not on, y = x)"]);
    // Only symbolic states can show this.
    succeeds(&mut session, "Up(n, k) = a(k) . Up(n = n + 1); assert Up(0, 5) ~ a(5)^w");
}

#[test]
fn patterns_functions_and_other_processes_keep_their_values() {
    let mut session = session(
        "act a, b
        Idle(n, flag) = a . Busy(flag = true)
        Busy(flag, n) = when flag: b(n) . Idle(n = (n + 1) % 3)
        Down(0, k) = b(k) . Down(k = 0)
        Down(n + 1, k) = when k < 2: a(n) . Down(k = k + 1)
        data up; Pick(up, k) = sum (up, j) in {(up, 1)}: b(k) . Pick(k = j)
        Start = Start(2)
        Start(n) = a(n) . Start()
        let total(n, sum_) = if n == 0 then sum_ else total(sum_ = sum_ + n, n = n - 1)",
    );
    for claim in [
        "Idle(0, false) ~ (a . b(0) . a . b(1) . a . b(2))^w",
        "Down(5, 0) ~ a(4) . a(4) . delta",
        "Down(0, 7) ~ b(7) . b(0)^w",
        "Pick(up, 0) ~ b(0) . b(1)^w",
        "Start ~ a(2)^w",
        "total(4, 0) == 10",
    ] {
        succeeds(&mut session, &format!("assert {claim}"));
    }
}

#[test]
fn a_call_follows_its_definitions_as_they_change() {
    let mut session = session("act a; P(x, y) = a . Q(y = 9)");
    says(&mut session, "info P(1, 2)", Status::Error, &["unknown name `Q`"]);
    let does = |session: &mut Session, statements: &str, action: &str| {
        succeeds(session, &format!("{statements}; assert P(1, 2) ~ a . {action}"));
    };
    does(&mut session, "Q(x, y) = a(x, y)", "a(1, 9)");
    does(&mut session, "Q(y, x) = a(y, x)", "a(9, 1)");
    does(&mut session, "undo", "a(1, 9)");
    does(&mut session, "drop Q; Q(y) = a(y)", "a(9)");
    does(&mut session, "undo; undo", "a(1, 9)");
    does(&mut session, "P(y, x) = a . Q(y = 9)", "a(2, 9)");
    // `x` becomes a symbol, and so no parameter.
    says(&mut session, "data x; info P(1, x)", Status::Error, &["no value for parameter 1"]);
    does(&mut session, "undo", "a(2, 9)");
}

#[test]
fn a_saved_store_keeps_the_names() {
    let folder = folder(&[
        ("save.acp", &format!("{CELL}\nsave \"store.acp\"")),
        ("load.acp", "load \"store.acp\"; assert Cell(0, 0, true) ~ Long(0, 0, true); show Cell"),
    ]);
    acplab(folder.path(), &["save.acp"]).ends(0, &[]);
    acplab(folder.path(), &["load.acp"]).ends(0, &["Cell()"]);
}

#[test]
fn each_mistake_is_an_error_when_it_is_reached_and_a_warning_before() {
    for (call, place, words) in [
        ("P(cuont = 1)", "cuont", "did you mean `count`?"),
        ("Q(count = 1)", "Q(", "no value for `other`"),
        ("sum count in 0..1: a . P(on = true)", "P(on", "hides the parameter"),
        ("a(count = 1)", "a(count", "`a` has no parameters"),
        ("Two(count = 1)", "Two(", "different numbers of parameters"),
        ("Odd(count = 1)", "count = ", "a plain variable"),
    ] {
        let equation = format!("P(count, on) = a + when on: a . {call}");
        let others = "act a; Q(count, other) = a; Two(count) = a; Two(count, on) = a; Odd(count, 0) = a; Odd(n, on) = a";
        for (question, field) in
            [("info P(0, false)", "/warnings/0"), ("info P(0, true)", "/error")]
        {
            let reply = session(&format!("{others}\n{equation}")).run(question).remove(0);
            assert!(reply.text().contains(words), "{}", reply.text());
            let json: serde_json::Value = serde_json::from_str(&reply.json()).unwrap();
            assert_eq!(
                json.pointer(field).unwrap()["column"],
                equation.find(place).unwrap() + 1,
                "{call}"
            );
            assert_eq!(
                json["warnings"].as_array().unwrap().len(),
                usize::from(field != "/error"),
                "{call}"
            );
        }
    }
    for (statement, words) in [
        ("P(x, y) = a . P(1, y = 2)", "all of its arguments, or none"),
        ("P(x, y) = a . P(x = 1, 2)", "all of its arguments, or none"),
        ("P(x, y) = a . P(x = 1, x = 2)", "gives `x` twice"),
        ("P(_, y) = a . P(y = 1); info P(0, 0)", "does not keep the value"),
        ("P(Cell, y) = Cell(x = 1, on = true); step P(a, 0)", "`Cell` has no parameters"),
        ("step sum Cell in {a}: Cell(x = 1, y = 0, on = true)", "`Cell` has no parameters"),
        ("data f(_); P(f(x), y) = sum f in {a}: b . P(y = 1); step P(f(0), 0)", "hides the"),
        ("P([h], y) = sum h in 0..1: a . P(y = h); step P([0], 0)", "help: rename the variable"),
        ("step Cell(x = 1)", "only a call in an equation"),
        ("step Cell()", "needs no `()`"),
        ("X = a . X()", "needs no `()`"),
    ] {
        says(&mut session(CELL), statement, Status::Error, &[words]);
    }
}

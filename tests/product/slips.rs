//! Warnings of slips in definitions that a question rests on.

use acplab::{Session, Status};
use serde_json::Value;

use super::{root, says, session};

const SETS: &str = "act a, b, s, r, c, out; comm s | r = c
    data Side = {up, down}; data Level = {high, low}; data D = {d1, d2}; data Acks = {ack, nak}";

/// Each with its line and message.
fn warnings(session: &mut Session, statements: &str) -> Vec<(u64, String)> {
    let replies = session.run(statements);
    let all = replies.iter().flat_map(|reply| {
        let json: Value = serde_json::from_str(&reply.json()).unwrap();
        json["warnings"].as_array().unwrap().clone()
    });
    all.map(|it| (it["line"].as_u64().unwrap_or(0), it["message"].as_str().unwrap().to_string()))
        .collect()
}

#[test]
fn a_slip_in_the_lock_gets_one_warning_at_its_line() {
    let model = include_str!("../files/lock.acp");
    assert_eq!(warnings(&mut session(model), "step Plant"), []);
    for (right, wrong, words) in [
        (
            "dr[ix(t)] == open and li",
            "dr[ix(t)] == red and li",
            "`Door` is compared with a value of `Light`",
        ),
        ("lvl == between", "lvl == up", "`Level` is compared with a value of `Side`"),
        ("lvl != lv(t)", "lvl != t", "is compared"),
        ("ship == wait(t)", "ship == wait(lvl)", "is compared"),
        ("if s == up then 0", "if s == high then 0", "is compared"),
        ("dr == [closed, closed]", "dr == [red, red]", "is compared"),
        ("clear(i) . Chamber(i, lvl, dr, li", "clear(i) . Chamber(i, lvl, li, dr", "is passed for"),
        (
            "Work(i, lvl, dr, li, va, ship, target",
            "Work(i, lvl, li, dr, va, ship, target",
            "is passed for",
        ),
        ("ship, target(ship))", "ship, lvl)", "`Level` is passed for a value of `Side`"),
        ("Chamber(i, between,", "Chamber(i, up,", "`Side` is passed for a value of `Level`"),
        ("Chamber(i, low,", "Chamber(i, down,", "is passed for"),
        ("update(li, ix(t), green)", "update(li, ix(t), open)", "is passed for"),
        ("va[ix(t)] == closed: valve", "va[ix(lvl)] == closed: valve", "is passed for"),
        ("door(i, t, open)", "door(i, open, t)", "in another order"),
        ("valve(i, t, closed)", "valve(i, closed)", "2 arguments here, and 3 elsewhere"),
        ("ask(i, up)", "ask(i)", "1 argument here, and 2 elsewhere"),
        ("ask(i, up)", "ask(i, high)", "can never communicate"),
        ("inside(t), false", "inside(t)", "`Chamber` takes 7 arguments, not 6"),
        ("ship == wait(t)", "ship == wait", "takes 1 argument, not 0"),
        ("update(va, ix(t), open)", "update(va, ix(t))", "is built in"),
        ("sail_out(i, t)", "sailout(i, t)", "unknown name `sailout`"),
    ] {
        let line = model[..model.find(right).unwrap()].matches('\n').count() as u64 + 1;
        let found = warnings(&mut session(&model.replacen(right, wrong, 1)), "step Plant");
        assert!(
            matches!(&found[..], [(at, text)] if *at == line && text.contains(words)),
            "{wrong}: {found:?}"
        );
    }
}

#[test]
fn every_kind_of_definition_is_read() {
    for (statements, words) in [
        ("P(l) = a . P(l) + when l == up: b . P(l); check P(high) |= [b]false", "is compared"),
        ("P = a + sum l in Level, l in Side: b; step P", "is compared"),
        ("P(up) = a . P(down); P(down) = a . P(up) + a . b . P(high); step P(up)", "is passed for"),
        (
            "P(x, y) = out(x, y) . P(y, x) + when x == up: a + when y == low: b; step P(up, low)",
            "is passed for",
        ),
        ("P(q) = a + when first(q) == (up, 1): b; step P([(high, 1)])", "is compared"),
        ("P(n) = a(n) . a(n, n); step P(0)", "2 arguments here"),
        ("let f(x) = if x > 0 then g(x) else 0; step a(f(0))", "unknown name `g`"),
        (
            "lts L { init idle; idle --a--> idle; busy --zap--> idle for false }; step L",
            "unknown name `zap`",
        ),
        ("lts L(l) { init 0; 0 --a--> 1 for x in Side, x == l }; step L(low)", "is compared"),
        ("net N { init {p}; {p} --a(1)--> {q}; {q} --a--> {p} }; step N", "0 arguments here"),
        (
            "operator f(x) { x --e--> done, e == b => f(x) --e--> f(x) . Gone }; step f(a)",
            "unknown name `Gone`",
        ),
        ("P = a + when false: Gone; prove P + x = x + P", "unknown name `Gone`"),
        ("step encap({s, r}, s(1) || r(1, 2))", "can never communicate"),
    ] {
        let found = warnings(&mut session(SETS), statements);
        assert!(
            matches!(&found[..], [(_, text)] if text.contains(words)),
            "{statements}: {found:?}"
        );
    }
}

#[test]
fn a_definition_may_serve_two_sets() {
    for statements in [
        "B(S) = sum x in S: r(x) . s(x) . B(S); info B(Side) ||| B(Level)",
        "let same(x, y) = x == y; let id(x) = x; info when same(id(up), down) or id(low) == high: a",
        "data Lift = {up, halt}; P(x) = when x == halt or x == down: a; info sum x in Side: P(x)",
        "data none; P(x) = when x == none: sum d in D: r(d) . P(d) + when x != none: a . P(none); info P(none)",
        "data No = {no}; P(x) = when x == no: sum d in D: r(d) . P(d) + when x != no: a . P(no); info P(no)",
        "P(x) = when x == nak: sum d in D: r(d) . P(d) + when x != nak: s(x) . P(nak); info P(nak)",
        "P(x) = if x == ack then a else b; info sum m in D union Acks: P(m) + P(d1) + P(ack)",
        "P(m) = if m in Acks then a else b; info P(d1) + P(ack)",
        "P(ack) = a; P(d1) = b; info P(d1)",
        "P(m) = if m == ack then a else b; info sum d in D: r(d) . P(d) + sum k in Acks: r(k) . P(k)",
        "P(x, y) = out(x) . P(y, nak) + when y == nak: sum d in D: r(d) . P(x, d); info P(nak, nak)",
        "P(x, y) = out(x, y) . P(y, x); info P(up, low)",
        "P(v) = when v[0] == up: a . P(update(v, 1, low)) + when v[1] == low: b; info P([up, 0])",
        "info encap({s, r}, s(d1, 0) . s(ack) || (sum d in D: r(d, 0) + sum k in Acks: r(k))^w)",
        "info encap({s, r}, s(d1) || (sum d in D: r(d) + r(ack))^w)",
        "info encap({s, r}, s(up, low) . s(low, up) || r(up, low) . r(low, up))",
        "info encap({s, r}, s(1, 2) || rename({a -> r}, a(1, 2)) || r(1))",
        "info s(d1, 0) . s(ack)",
        "P(f) = f(1); info encap({s, r}, P(s) || r(1) . r(1, 2) || s(1, 2))",
        "K(x) = out(x); info out(*) . out(d1, 0) . K(*) . K((d2, 1)) . out((d1, 1))",
        "info hide({a}, a(1)); check a ~ a(1)",
        "lts L { init idle; idle --a--> (busy, x) for x in {one, two} }; info at(L, (busy, one))",
        "P = minimize(a . tau, branching); formula F(x) = mu X: <x>true or <any>X; check P |= F(a)",
        "use csp, textbook; info sync({a}, a . b, project(1, a)); prove x + y = y + x",
    ] {
        let mut session = session(SETS);
        assert!(session.run(statements).iter().all(|it| it.status() == Status::Ok), "{statements}");
        assert_eq!(warnings(&mut self::session(SETS), statements), [], "{statements}");
    }
}

#[test]
fn an_action_may_go_there_and_back() {
    let session = &mut session("data Port = {north, south}; data Dock = {d1, d2}; act fly");
    for (operator, count) in [(".", 0), ("+", 1)] {
        let drone = format!("Drone = sum p in Port, d in Dock: (fly(p, d) {operator} fly(d, p))");
        assert_eq!(warnings(session, &format!("{drone}; states(Drone)")).len(), count, "{drone}");
    }
}

#[test]
fn a_slip_is_told_once_until_what_it_rests_on_changes() {
    let mut session = session("act a; Q(n) = a; P = a + when false: Q(1, 2); R = a . P");
    let mut count = |statements| warnings(&mut session, statements).len();
    assert_eq!(count("step P"), 1);
    assert_eq!(count("info P; info R; Other = a; use abp; step P; undo; undo; step R"), 0);
    assert_eq!(count("Q(m) = a . a; step R; step P"), 1);
    assert_eq!(count("Q(m, n) = a; step R"), 0);
    assert_eq!(count("undo; step R"), 1);
    assert_eq!(count("P = a . Q(1, 2); info P"), 0, "the error says it");
}

#[test]
fn the_note_on_communication_outlives_a_fault_that_is_not_reached() {
    let model = "R(n) = r(1, up) . R(n, n); info encap({s, r}, (s(up, 1) + a)^w || R(0))";
    says(
        &mut session(SETS),
        model,
        Status::Ok,
        &["takes 1 argument", "s is encapsulated but never communicates"],
    );
}

#[test]
fn growing_arguments_and_long_chains_come_to_an_end() {
    let chain = String::from_iter((0..3000).map(|it| format!("let f{it}(x) = f{}(x)\n", it + 1)));
    let mut session = session(&format!(
        "{SETS}\n{chain}\nP(x) = a . P((x, x)) + b . P([x]) + when false: out(f0(x))"
    ));
    assert_eq!(warnings(&mut session, "step P(up)"), [(3002, "unknown name `f3000`".to_string())]);
}

/// A module is run as the user's own text, since a slip in a module is not told. The
/// sessions record every warning, and replay exactly.
#[test]
fn our_own_models_have_no_slips() {
    let mut asked = 0;
    for folder in ["prelude", "benches/models"] {
        for file in std::fs::read_dir(root().join(folder)).unwrap().map(|it| it.unwrap().path()) {
            if file.extension().is_none_or(|it| it != "acp") {
                continue;
            }
            let text = std::fs::read_to_string(&file).unwrap();
            let mut session = session("set max_states 200");
            let mut found = warnings(&mut session, &text);
            let words = text.lines().filter_map(|line| {
                line.trim_start_matches("lts ")
                    .trim_start_matches("operator ")
                    .trim_start_matches("let ")
                    .split_once(['=', '{'])
            });
            for head in words.map(|it| it.0.trim()).filter(|it| it.starts_with(char::is_alphabetic))
            {
                // Whatever is wrong with the arguments, the definition has been named.
                let name = head.split('(').next().unwrap();
                found.extend(warnings(&mut session, &format!("[{name}]")));
                asked += 1;
            }
            // A benchmark puts the sizes and some declarations in front of its model.
            found.retain(|it| folder == "prelude" || !it.1.starts_with("unknown name"));
            assert_eq!(found, [], "{}", file.display());
        }
    }
    assert!(asked > 100);
}

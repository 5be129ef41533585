//! The properties of nets, and markings as operands.

use crate::*;

const NETS: &str = "act a, b, c
    net Pair { init {2 × p}; {p} --a--> {q}; {2 * q} --b--> [p, p] }
    net Shop { init {idle}; {idle} --a--> {idle, stock}; {3 × stock} --b--> {} }
    net Strike { init {idle}; {idle} --a--> {idle, stock}; {idle, 2 × stock} --c--> {} }";

#[test]
fn each_verdict_has_its_evidence() {
    let session = &mut session(NETS);
    for (claim, fragments) in [
        ("bounded(Pair)", &["true", "No transition gives more"][..]),
        ("safe(Pair)", &["false", "starts with 2 tokens in p"]),
        ("live(Pair)", &["true", "3 markings"]),
        ("bounded(Shop)", &["false", "--a--> {idle, stock}", "stock gains tokens"]),
        ("safe(Shop)", &["false", "--a--> {idle, 2 × stock}"]),
        ("live(Shop)", &["true", "unbounded"]),
        ("live(Strike)", &["false", "can never fire", "--c--> {}"]),
    ] {
        says(session, &format!("check {claim}"), Status::Ok, fragments);
    }
    succeeds(session, "net Split { init {p}; {p} --a--> {3 × q} }");
    says(session, "check bounded(Split)", Status::Ok, &["2 markings", "3 tokens of q"]);
}

#[test]
fn liveness_that_no_cap_can_settle_is_unknown() {
    // The two places stay level, which a count that stops at a cap cannot know.
    let session = &mut session(
        "act a, b, c; set max_states 2000
         net Level { init {on}; {on} --a--> {on, p, q}; {on, p} --b--> {off}; {off, q} --c--> {on} }",
    );
    says(session, "check live(Level)", Status::Ok, &["unknown", "limit"]);
}

#[test]
fn a_marking_reads_as_it_prints() {
    let session = &mut session(NETS);
    says(session, "find {2 × q} in Pair", Status::Ok, &["2 steps", "{2 × q}"]);
    says(session, "find [q, p] in Pair", Status::Ok, &["1 step"]);
    says(session, "find {idle, 5 * stock} in Shop", Status::Ok, &["5 steps"]);
    says(session, "find {b} in Pair", Status::Ok, &["3 steps"]);
    says(session, "find {stok} in Shop", Status::Error, &["no place `stok`", "`stock`"]);
    assert!(!says(session, "find {q} in Pair", Status::Ok, &[]).contains("Found"));
    succeeds(
        session,
        "assert at(Pair, {2 × q}) ~_iso at(Pair, \"{2 × q}\") and (at(Pair, [q, q]) |= <b>true)",
    );
    succeeds(
        session,
        "net Both = Pair ||| Pair; assert has_trace(at(Both, {2 × q, 2 × (q, 2)}), [b, b])",
    );
    succeeds(session, "net Numbers { init {2 × 3}; {3} --a--> {2 * 3} }");
    says(session, "find {2 × 6} in Numbers", Status::Ok, &["2 steps"]);
}

#[test]
fn the_hints_for_what_is_no_net_work() {
    let session = &mut session(NETS);
    says(session, "check live(Pair ||| Pair)", Status::Error, &["`net Whole = Pair ||| Pair`"]);
    succeeds(session, "net Whole = Pair ||| Pair; assert live(Whole)");
    says(session, "check bounded(a^w)", Status::Error, &["not a net", "`regular(a^w)`"]);
    succeeds(session, "assert regular(a^w) and deadlock_free(a^w)");
}

//! Random operators of the user's against a naive interpreter. `OPERATOR_ROUNDS=50` makes the run
//! fifty times as long.

mod congruence;
mod generate;
mod naive;
mod proofs;
mod relations;
mod term;
mod verdicts;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

use crate::terms::{BASIC, SIGNATURE, filled, term};
use crate::*;
use generate::{operator, pick};
use naive::Naive;
use term::Term;

/// Sides that some relation joins. The first four are equal by the reason beside them.
const LAWS: [[&str; 3]; 12] = [
    ["u . tau", "u", "B1"],
    ["a . tau . u", "a . u", "B1"],
    ["u . (tau . (v + w) + v)", "u . (v + w)", "B2"],
    ["u . tau . tau + v", "v + u", "Lemma"],
    ["tau . u", "u", "B1"],
    ["tau . (u + v) + u", "u + v", "B2"],
    ["tau * u", "tau . u", "KFAR"],
    ["u . (tau . v + w) + u . v", "u . (tau . v + w)", "B2"],
    ["u . v + u . w", "u . (v + w)", "A4"],
    ["u . (v + w) + u . v", "u . (v + w)", "A3"],
    ["u", "u + v . delta", "A6"],
    ["u . delta", "u . tau^w", "CFAR"],
];

/// Two random operators, of which `ff` may use `gg`, and two recursive processes, `X` and `Y`.
struct Case<'a> {
    rng: Rng,
    session: Session,
    /// What the session was told, which a failure prints.
    script: String,
    naive: Naive,
    forms: [String; 2],
    seen: &'a mut BTreeMap<String, usize>,
}

/// Runs the rounds, and checks that each of the `expected` outcomes, such as `~ true`, was common.
fn for_cases(rounds: u64, expected: &[(&str, usize)], test: impl Fn(&mut Case)) {
    let factor = std::env::var("OPERATOR_ROUNDS").map_or(1, |factor| factor.parse().unwrap());
    let (mut seen, mut failed) = (BTreeMap::new(), Vec::new());
    for seed in 0..rounds * factor {
        let mut rng = Rng::with_seed(seed);
        let g = operator(&mut rng, "gg", "@ * @");
        let f = operator(&mut rng, "ff", &g.form);
        let [x, y] = ["X", "Y"].map(|name| {
            let mut step = || format!("{} . ", pick(&mut rng, "a; b; c; tau; a . b; b . tau"));
            format!("{name} = {}X + {}{}Y", step(), step(), step())
        });
        let script = [g.definition, f.definition, x, y].join("\n");
        let (naive, forms) = (Naive::new(&script), [f.form, g.form]);
        let session = session(&format!("{SIGNATURE}; set max_states 2000"));
        let mut case = Case { rng, session, script: String::new(), naive, forms, seen: &mut seen };
        let run = || (case.tell(&script), test(&mut case));
        if catch_unwind(AssertUnwindSafe(run)).is_err() {
            println!("# seed {seed}\n{SIGNATURE}\n{}", case.script);
            failed.push(seed);
        }
    }
    println!("{} rounds: {seen:?}", rounds * factor);
    assert!(failed.is_empty(), "seeds {failed:?}");
    for &(outcome, least) in expected {
        assert!(seen.get(outcome).is_some_and(|&count| count >= least), "too few of `{outcome}`");
    }
}

impl Case<'_> {
    fn tell(&mut self, statements: &str) {
        self.script += &format!("{statements}\n");
        succeeds(&mut self.session, statements);
    }

    fn count(&mut self, outcome: &str) {
        *self.seen.entry(outcome.to_string()).or_default() += 1;
    }

    /// The verdict, which is counted under `topic`, and the whole reply.
    fn ask(&mut self, topic: &str, statement: &str) -> (Option<bool>, Value) {
        let reply = self.session.run(statement).pop().unwrap();
        let is_fault = reply.status() == Status::Error && !reply.text().contains("the limit of");
        assert!(!is_fault, "{statement}\n{}", reply.text());
        let reply: Value = serde_json::from_str(&reply.json()).unwrap();
        let verdict = reply["verdict"].as_str().unwrap_or("unknown");
        self.count(&format!("{topic} {verdict}"));
        (verdict.parse().ok(), reply)
    }

    fn small(&mut self) -> String {
        match self.rng.u8(..8) {
            0 => pick(&mut self.rng, "X; Y; a^w; b * a; tau * c; a || b").to_string(),
            size => term(&mut self.rng, &BASIC, u32::from(size / 3)),
        }
    }

    /// The terms, with the same small processes for their variables.
    fn instance<const N: usize>(&mut self, terms: [&str; N]) -> [String; N] {
        let values = ["u", "v", "w"].map(|name| (name.into(), Term::read(&self.small())));
        terms.map(|it| Term::read(it).with(&values).text.to_string())
    }

    /// A term of the `forms` with the variable `p` in it, where `f` is `ff` and `g` is `gg`.
    fn context(&mut self, forms: &str, depth: u32) -> String {
        let form = match pick(&mut self.rng, forms) {
            _ if depth == 0 => return "p".into(),
            "f" => self.forms[0].clone(),
            "g" => self.forms[1].clone(),
            form => form.to_string(),
        };
        self.around(&form, |case| case.context(forms, depth - 1))
    }

    /// The form with `inner` for one operand, and for few others.
    fn around(&mut self, form: &str, inner: impl Fn(&mut Self) -> String) -> String {
        let (chosen, mut place) = (self.rng.usize(1..=form.matches('@').count().max(1)), 0);
        filled(form, || {
            place += 1;
            if place == chosen || self.rng.u8(..6) == 0 { inner(self) } else { self.small() }
        })
    }

    /// `None` if a side is too large.
    fn naively(&self, relation: &str, [left, right]: &[String; 2]) -> Option<bool> {
        Some(self.naive.system(left)?.is_related(relation, &self.naive.system(right)?))
    }
}

/// The context with each of the terms for `p`.
fn put<const N: usize>(context: &str, terms: [impl AsRef<str>; N]) -> [String; N] {
    let context = Term::read(context);
    terms.map(|it| context.with(&[("p".into(), Term::read(it.as_ref()))]).text.to_string())
}

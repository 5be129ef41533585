//! Random histories of a notebook. After each step, what the page would show as current must be
//! what one session gives that reads the notebook from a file and runs it from the top.

use super::*;
use crate::base::markup::printable;
use crate::language::syntax::{Look, Severity};
use fastrand::Rng;

const HISTORIES: u64 = 2_000;
const STEPS: usize = 6;
const DECLARED: &str =
    "act a, b, tea, coffee, back; P = a . P + b . Q; Q = tea . P + coffee . back . Q";
const STARTS: &[&str] = &[
    "step P",
    "step tea + coffee + b + a",
    "step P || Q",
    "step R",
    "game tea + coffee, tea",
    "game P, Q",
    "game a . (b + tea), a . b + a . tea",
    "goal L: a + a = a",
    "goal (a + b) . tea = b . tea + a . tea",
    "net N { init {p, q}; {p} --a--> {q}; {q} --b--> {p} }; step N",
];
const OTHERS: &[&str] = &[
    "act hint, random",
    "act c",
    "P = a . P",
    "Q = b . Q + coffee . tea . Q",
    "R = (coffee + tea + c) . R",
    "comm a | b = tea",
    "drop Q",
    "undo",
    "reset",
    "set max_states 3",
    "chek P ~ P",
    "check P = P",
    "check P ~ P)",
    "Once := a",
    "+ a",
    "check P ~ q",
    "check P ~ Q",
    "check coffee ~ tea",
    "check tea + coffee ~ coffee + tea",
    "assert P ~_tr b . P",
    "check deadlock_free(encap({tea, coffee}, P))",
    "info minimize(Q || P, strong)",
    "traces Q, 2",
    "draw Q",
    "rounds P, Q",
    "step path",
    "check here ~ Q",
    "find deadlock in encap({tea, coffee}, P)",
    "1",
    "2",
    "do a",
    ":back",
    ":random",
    ":random 3",
    "path",
    "prove L: x + x = x by A3",
    "prove b . (a + a) = b . a by L",
    "export P to \"p.aut\"",
    "Q = import(\"p.aut\")",
    "save \"mine.md\"",
    "load \"mine.md\"",
    "# only “a comment”",
];

#[derive(Clone, Default)]
struct Slot {
    code: String,
    stopped: Value,
    /// The cells that it was run with, itself included.
    basis: Vec<Value>,
    replies: Vec<Value>,
    ran: Value,
}

struct History {
    random: Rng,
    page: Page,
    slots: Vec<Slot>,
    clicks: usize,
}

/// A diagnostic without the numbers of its lines and the names of its cells.
fn unplaced(diagnostic: &str) -> String {
    let lines = diagnostic
        .lines()
        .map(|line| line.trim_start_matches(|it: char| it.is_numeric() || it == ' '));
    lines
        .filter(|line| !line.starts_with("-->") && !line.starts_with(":::") && *line != "|")
        .collect()
}

fn shown(reply: &Value) -> [String; 4] {
    let diagnostics = reply["warnings"].as_array().unwrap().iter().chain([&reply["error"]]);
    let diagnostics = diagnostics.filter_map(Value::as_str).map(unplaced).collect();
    let [input, status] =
        ["input", "status"].map(|field| reply[field].as_str().unwrap().to_string());
    [input, status, diagnostics, text(&reply["lines"])]
}

fn printed(reply: &crate::Reply) -> [String; 4] {
    let warnings = reply.warnings.iter().map(|it| it.render(Severity::Warning, Look::Plain));
    let error = reply.error.iter().map(|it| it.render(Severity::Error, Look::Plain));
    let lines = Vec::from_iter(reply.lines.iter().map(|line| printable(&line.to_string())));
    [
        reply.span.as_ref().unwrap().text().to_string(),
        reply.status.word().to_string(),
        warnings.chain(error).map(|it| unplaced(&it)).collect(),
        lines.join("\n"),
    ]
}

impl History {
    fn pick<'a>(&mut self, words: &[&'a str]) -> &'a str {
        words[self.random.usize(..words.len())]
    }

    fn code(&mut self) -> String {
        let sorts = [
            &[STARTS][..],
            &[OTHERS, STARTS],
            &[OTHERS],
            &[OTHERS, OTHERS],
            &[STARTS, OTHERS, OTHERS],
        ];
        let sorts = sorts[self.random.usize(..sorts.len())];
        let statements = Vec::from_iter(sorts.iter().map(|sort| self.pick(sort)));
        // Where a diagnostic cuts a long line depends on the width of the line's number.
        let is_short = statements.concat().len() < 70;
        statements.join(if is_short { self.pick(&["\n", "; "]) } else { "\n" })
    }

    fn through(&self, index: usize) -> Vec<Value> {
        self.slots[..=index]
            .iter()
            .map(|it| json!({"code": it.code, "stopped": it.stopped}))
            .collect()
    }

    fn is_current(&self, index: usize) -> bool {
        self.slots[index].basis == self.through(index)
    }

    /// With the outdated cells above it.
    fn run(&mut self, last: usize) {
        for index in 0..=last {
            if index == last || !self.is_current(index) {
                let basis = self.through(index);
                let (ran, replies) =
                    self.page.ask(json!({"type": "run", "cells": basis, "has_pictures": true}));
                self.slots[index] = Slot { basis, ran, replies, ..self.slots[index].clone() };
            }
        }
    }

    fn stop(&mut self, index: usize) {
        self.slots[index].stopped = Value::Null;
        let run = json!({"type": "run", "cells": self.through(index), "has_pictures": false});
        let (_, mut places) = self.page.listen(run, "started");
        if !places.is_empty() {
            let mut place = places.swap_remove(self.random.usize(..places.len()));
            place["cause"] = "stopped".into();
            self.slots[index].stopped = place;
        }
        self.page = Page::new();
        self.run(index);
    }

    fn click(&mut self, index: usize) {
        let statement = self.pick(&["1", "1", "2", "back", "random", "hint", "why 1", "apply A3"]);
        let was_current = Vec::from_iter((0..self.slots.len()).map(|it| self.is_current(it)));
        self.page.ask(json!({"type": "anticipate", "index": self.random.usize(..3)}));
        let may_join =
            self.slots[index].replies.last().is_some_and(|last| last["warnings"] == json!([]))
                && self.slots[index].ran["clicked"] == true;
        let cells = self.through(index);
        let click =
            json!({"type": "click", "cells": cells, "statement": statement, "may_join": may_join});
        let (mut result, replies) = self.page.ask(click);
        let Some(code) = result["code"].as_str() else { return };
        assert_ne!(replies[0]["part"], "none", "{code}");
        self.clicks += 1;
        self.slots[index].code = code.to_string();
        self.slots[index].basis = self.through(index);
        self.slots[index].ran = result["ran"].take();
        self.slots[index].ran["clicked"] = true.into();
        self.slots[index].replies.extend(replies);
        for later in (index + 1..self.slots.len()).take_while(|&later| was_current[later]) {
            let (digest, _) =
                self.page.ask(json!({"type": "confirm", "cells": self.through(later)}));
            if digest.is_null() || digest != self.slots[later].ran["digest"] {
                break;
            }
            self.slots[later].basis = self.through(later);
        }
    }

    fn step(&mut self) {
        let count = self.slots.len();
        let index = self.random.usize(..count);
        let is_active =
            |&it: &usize| self.is_current(it) && !self.slots[it].ran["activity"].is_null();
        let active = Vec::from_iter((0..count).filter(is_active));
        match self.random.usize(..16) {
            0..6 if !active.is_empty() => {
                let cell = active[self.random.usize(..active.len())];
                self.click(cell);
            }
            0..3 | 6 => {
                let code = self.code();
                self.slots.insert(index + 1, Slot { code, ..Slot::default() });
                self.run(index + 1);
            }
            7 => (self.slots[index].code, self.slots[index].stopped) = (self.code(), Value::Null),
            8 => self.slots.swap(index, (index + 1) % count),
            9 if count > 1 => drop(self.slots.remove(index)),
            10 => self.stop(index),
            11 => {
                self.page = Page::new();
                self.slots.iter_mut().for_each(|slot| slot.basis.clear());
                self.run(count - 1);
            }
            12 => {
                let kind = self.pick(&["store", "judge", "answer", "lint"]);
                let (cells, code) = (self.through(index), self.code());
                self.page.ask(json!({"type": kind, "cells": cells, "code": code, "lesson": 3, "is_below": true}));
            }
            13 => self.run(count - 1),
            14 => self.run(index),
            _ => {
                let index = self.slots.iter().position(|it| !it.stopped.is_null()).unwrap_or(index);
                self.slots[index].stopped = Value::Null;
                self.run(index);
            }
        }
    }

    /// Gives how many replies it compared.
    fn compare(&self, seed: u64) -> usize {
        let Some(last) = (0..self.slots.len()).rfind(|&index| self.is_current(index)) else {
            return 0;
        };
        let fenced = |slot: &Slot| {
            let whole = crate::language::syntax::Source::new(&slot.code).text;
            let end = slot.stopped["start"].as_u64().map_or(whole.len(), |start| start as usize);
            let rest = Vec::from_iter(whole[end..].lines().map(|line| format!("# {line}")));
            format!("```acp\n{}{}\n```\n", &whole[..end], rest.join("\n"))
        };
        let markdown = String::from_iter(self.slots[..=last].iter().map(fenced));
        let mut session = self.page.0.trail.top().session;
        let mut compared = 0;
        for (index, cell) in
            notebook::read_code(&markdown, "n.md".as_ref()).ok().unwrap().into_iter().enumerate()
        {
            let mut expected = Vec::new();
            let status =
                session.run_source(cell.source, &mut |reply| expected.push(printed(&reply)));
            if self.is_current(index) {
                let Slot { ran, stopped, .. } = &self.slots[index];
                let status = if stopped.is_null() { status.word() } else { "error" };
                assert_eq!(ran["status"], status, "seed {seed}, cell {}:\n{markdown}", index + 1);
                let mut got = Vec::from_iter(self.slots[index].replies.iter().map(shown));
                for replies in [&mut got, &mut expected] {
                    replies.retain(|[.., diagnostics, lines]| {
                        !diagnostics.is_empty() || !lines.is_empty()
                    });
                }
                assert_eq!(got, expected, "seed {seed}, cell {}:\n{markdown}", index + 1);
                compared += got.len();
            }
        }
        compared
    }
}

fn live_through(seeds: impl Iterator<Item = u64>) {
    let (mut clicks, mut compared) = (0, 0);
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        // By how slow its cells seem, a history has no checkpoints, some or all.
        CLOCK.set((Duration::ZERO, Duration::from_millis([0, 4, 9, 40][random.usize(..4)])));
        let first = Slot { code: DECLARED.to_string(), ..Slot::default() };
        let mut history = History { random, page: Page::new(), slots: vec![first], clicks: 0 };
        for _ in 0..3 {
            let code = history.code();
            history.slots.push(Slot { code, ..Slot::default() });
        }
        history.run(3);
        for _ in 0..STEPS {
            history.step();
            compared += history.compare(seed);
        }
        clicks += history.clicks;
    }
    assert!(clicks > 500 && compared > 10_000, "{clicks} clicks, {compared} replies");
}

#[test]
fn even_histories_show_what_a_fresh_run_gives() {
    live_through((0..HISTORIES).step_by(2));
}

#[test]
fn odd_histories_show_what_a_fresh_run_gives() {
    live_through((1..HISTORIES).step_by(2));
}

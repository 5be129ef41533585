//! Transition rules, applied as they are written. In a rule, `l`, `m` and `k` are any actions.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::relations::System;
use super::term::Term;

const MAX_STATES: usize = 80;
const MAX_TEXT: usize = 100;

/// The book's 6.1 and 6.2, under `terms::SIGNATURE`.
const BOOK: &str = "x --l--> x' => x + y --l--> x'; x --l--> done => x + y --l--> done
    y --l--> y' => x + y --l--> y'; y --l--> done => x + y --l--> done
    x --l--> x' => x . y --l--> x' . y; x --l--> done => x . y --l--> y
    x . (x * y) + y --l--> z => x * y --l--> z; x . (x * y) + y --l--> done => x * y --l--> done
    x . x^w --l--> z => x^w --l--> z
    x --l--> x' => x || y --l--> x' || y; x --l--> done => x || y --l--> y
    y --l--> y' => x || y --l--> x || y'; y --l--> done => x || y --l--> x
    x | y --l--> z => x || y --l--> z; x | y --l--> done => x || y --l--> done
    x --l--> x' => x ||_ y --l--> x' || y; x --l--> done => x ||_ y --l--> y
    x --l--> x', y --m--> y', l | m = k => x | y --k--> x' || y'
    x --l--> x', y --m--> done, l | m = k => x | y --k--> x'
    x --l--> done, y --m--> y', l | m = k => x | y --k--> y'
    x --l--> done, y --m--> done, l | m = k => x | y --k--> done
    x --l--> x', not l in H => encap(H, x) --l--> encap(H, x')
    x --l--> done, not l in H => encap(H, x) --l--> done
    x --l--> x', not l in H => hide(H, x) --l--> hide(H, x')
    x --l--> done, not l in H => hide(H, x) --l--> done
    x --l--> x', l in H => hide(H, x) --tau--> hide(H, x')
    x --l--> done, l in H => hide(H, x) --tau--> done
    a --a--> done; b --b--> done; c --c--> done; d --d--> done; e --e--> done; tau --tau--> done";

/// Each action with its target.
type Steps = Rc<[[Term; 2]]>;
type Values = Vec<(Rc<str>, Term)>;

struct Rule {
    /// Each with its shape, such as `not @ in @`, and the terms for the `@`.
    premises: Vec<(&'static str, Vec<Term>)>,
    conclusion: Vec<Term>,
}

fn clause(text: &str) -> (&'static str, Vec<Term>) {
    let shapes = "not @ --@-->;@ --@--> @;not @ in @;@ in @;@ != @;@ == @;@ > @;@ | @ = @";
    let fit = |shape: &'static str| {
        let mut marks = shape.split('@');
        let (mut rest, mut parts) = (text.trim().strip_prefix(marks.next()?)?, Vec::new());
        for mark in marks {
            let part;
            (part, rest) = if mark.is_empty() { (rest, "") } else { rest.split_once(mark)? };
            parts.push(part);
        }
        Some((shape, parts.into_iter().map(Term::read).collect()))
    };
    shapes.split(';').find_map(fit).expect(text)
}

#[derive(Default)]
pub struct Naive {
    rules: FxHashMap<Rc<str>, Vec<Rule>>,
    steps: RefCell<FxHashMap<Rc<str>, Steps>>,
}

impl Naive {
    /// Takes rules, and equations without data, beside those of the book.
    pub fn new(definitions: &str) -> Naive {
        let mut naive = Naive::default();
        let lines = [BOOK, definitions].into_iter().flat_map(|it| it.split([';', '\n']));
        for line in lines.map(str::trim) {
            if line.contains("-->") {
                naive.add(line);
            } else if let Some((name, body)) = line.split_once(" = ") {
                naive.add(&format!("{body} --l--> z => {name} --l--> z"));
                naive.add(&format!("{body} --l--> done => {name} --l--> done"));
            }
        }
        naive
    }

    fn add(&mut self, rule: &str) {
        let (premises, conclusion) = rule.split_once("=>").unwrap_or(("", rule));
        let mut depth = 0;
        let premises = premises.split(|letter| {
            depth += i32::from("({".contains(letter)) - i32::from(")}".contains(letter));
            letter == ',' && depth == 0
        });
        let premises = premises.filter(|it| !it.trim().is_empty()).map(clause).collect();
        let conclusion = clause(conclusion).1;
        let head = conclusion[0].head.clone();
        self.rules.entry(head).or_default().push(Rule { premises, conclusion });
    }

    pub fn steps(&self, term: &Term) -> Steps {
        if let Some(known) = self.steps.borrow().get(&term.text) {
            return known.clone();
        }
        let mut steps = Vec::new();
        for Rule { premises, conclusion } in self.rules.get(&term.head).into_iter().flatten() {
            let names = conclusion[0].parts.iter().map(|it| it.text.clone());
            let mut ways = vec![Values::from_iter(names.zip(term.parts.iter().cloned()))];
            for (shape, parts) in premises {
                ways = ways.iter().flat_map(|values| self.meet(shape, parts, values)).collect();
            }
            steps.extend(ways.iter().map(|values| [1, 2].map(|at| conclusion[at].with(values))));
        }
        steps.sort_by_key(|step| step.clone().map(|it| it.text));
        steps.dedup_by_key(|step| step.clone().map(|it| it.text));
        self.steps.borrow_mut().entry(term.text.clone()).or_insert(steps.into()).clone()
    }

    /// The ways to extend `values` so that the premise holds.
    fn meet(&self, shape: &str, parts: &[Term], values: &Values) -> Vec<Values> {
        let [p, q] = [0, 1].map(|at| parts[at].with(values));
        let has =
            |it: &Term| q.is("any") || q.is(&it.text) || q.parts.iter().any(|x| x.is(&it.text));
        let and = |more: &[(&Term, &Term)]| {
            let more = more.iter().map(|&(name, value)| (name.text.clone(), value.clone()));
            values.iter().cloned().chain(more).filter(|it| &*it.0 != "done").collect()
        };
        let holds = match shape {
            "@ --@--> @" => {
                let (steps, is_free) = (self.steps(&p), q.is("l") || q.is("m"));
                let fitting = steps.iter().filter(|[action, target]| {
                    (is_free || has(action)) && target.is("done") == parts[2].is("done")
                });
                return fitting.map(|[a, x]| and(&[(&parts[1], a), (&parts[2], x)])).collect();
            }
            "@ | @ = @" if p.is("a") && q.is("b") || p.is("b") && q.is("a") => {
                return vec![and(&[(&parts[2], &Term::read("c"))])];
            }
            "not @ --@-->" => !self.steps(&p).iter().any(|[action, _]| has(action)),
            "@ in @" | "@ == @" => has(&p),
            "not @ in @" | "@ != @" => !has(&p),
            "@ > @" => p.text.parse::<i32>().unwrap() > q.text.parse().unwrap(),
            _ => false,
        };
        Vec::from_iter(holds.then(|| values.clone()))
    }

    /// `None` if it is too large.
    pub fn system(&self, text: &str) -> Option<System> {
        let (mut states, mut edges) = (vec![Term::read(text)], Vec::new());
        while let Some(state) = states.get(edges.len()).cloned() {
            if states.len() > MAX_STATES || state.text.len() > MAX_TEXT + 2 * text.len() {
                return None;
            }
            let mut number = |target: &Term| {
                states.iter().position(|it| it.text == target.text).unwrap_or_else(|| {
                    states.push(target.clone());
                    states.len() - 1
                })
            };
            let letter = |action: &Term| action.text.chars().next().unwrap();
            let mut own =
                Vec::from_iter(self.steps(&state).iter().map(|[a, x]| (letter(a), number(x))));
            own.extend(state.is("done").then_some(('√', edges.len())));
            edges.push(own);
        }
        Some(System(edges))
    }
}

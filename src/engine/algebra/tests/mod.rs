//! A small world to calculate in, with the transition rules written out afresh as the judge.

mod properties;
mod recursion;
mod reviews;

use fastrand::Rng;
use indexmap::IndexSet;

use super::*;
use crate::base::budget::Limit;
use crate::language::operators::{Operator::*, RelabelKind, RelabelKind::*};
use crate::language::syntax::{Expr, Name, Parser, Source};
use crate::systems::equivalence::refine::{Bisimulation, partition};
use crate::systems::lts::{Lts, State};

/// γ(a, b) = c; the function `g` has γ(a, a) = d instead.
const ACTIONS: [&str; 7] = ["a", "b", "c", "d", "e", "f", "g"];
const SETS: [(&str, &[usize]); 3] = [("H", &[0, 1]), ("I", &[2]), ("J", &[0, 3])];
const NAMES: [&str; 4] = ["P", "X", "Y", "Z"];
const MAX_STATES: usize = 3_000;

fn relabel(kind: RelabelKind, number: u32) -> Op {
    Op::Of(Relabel(RelabelId { kind, number }))
}

fn label(index: usize) -> Label {
    Label(index as u32 + 2)
}

#[derive(Default)]
struct World {
    bodies: [Option<Term>; NAMES.len()],
    budget: Budget,
}

fn operand(expr: &Expr) -> Outcome<Term> {
    let (name, arguments) = expr.head().unwrap();
    let find = |names: &[&str]| names.iter().position(|known| *known == name.as_str());
    let set = || SETS.iter().position(|set| set.0 == arguments[0].to_string()).unwrap() as u32;
    let op = match (name.as_str(), find(&ACTIONS), find(&NAMES)) {
        ("encap", ..) => relabel(Encap, set()),
        ("hide", ..) => relabel(Hide, set()),
        ("rename", ..) => relabel(Rename, 0),
        (_, Some(index), _) => Op::Action(label(index)),
        (_, _, Some(index)) => Op::Call(index as u32),
        _ => Op::Variable(name),
    };
    Ok(Term::new(op, arguments.iter().skip(1).map(|body| Term::read(body, &mut operand).unwrap())))
}

fn term(text: &str) -> Term {
    Term::read(&Parser::new(Source::new(text)).expression().unwrap(), &mut operand).unwrap()
}

fn notation(op: Op) -> String {
    match op {
        Op::Action(action) => ACTIONS[action.index() - 2],
        Op::Call(call) => NAMES[call as usize],
        Op::Of(Relabel(set)) if set.kind != Rename => SETS[set.number as usize].0,
        _ => "F",
    }
    .to_owned()
}

impl Term {
    fn text(&self) -> String {
        self.show(&mut notation).text
    }
}

fn sides(equation: &str) -> [Term; 2] {
    let (left, right) = equation.split_once('=').unwrap();
    [term(left), term(right)]
}

/// An action and what remains; nothing after successful termination.
type Transition = (Label, Option<Term>);

impl World {
    fn with(equations: &str) -> World {
        let mut world = World::default();
        for [name, body] in equations.split(';').map(sides) {
            world.bodies[name.calls().next().unwrap() as usize] = Some(body);
        }
        world
    }

    fn transitions(&mut self, term: &Term) -> Vec<Transition> {
        let parts = term.parts();
        let join = |op, left: Option<Term>, right: Option<Term>| match (left, right) {
            (Some(left), Some(right)) => Some(Term::new(op, [left, right])),
            (left, right) => left.or(right),
        };
        let then = |steps: Vec<Transition>, op, next: &Term| -> Vec<Transition> {
            steps.into_iter().map(|(a, rest)| (a, join(op, rest, Some(next.clone())))).collect()
        };
        match term.op() {
            Op::Action(a) => vec![(a, None)],
            Op::Delta => Vec::new(),
            Op::Variable(_) | Op::Slot(_) => panic!("an open term has no transitions"),
            Op::Call(call) => self.transitions(&self.bodies[call as usize].clone().unwrap()),
            Op::ALT => parts.iter().flat_map(|part| self.transitions(part)).collect(),
            Op::SEQ => {
                then(self.transitions(&parts[0]), Op::SEQ, &Term::new(Op::SEQ, parts[1..].to_vec()))
            }
            Op::Of(Omega) => then(self.transitions(&parts[0]), Op::SEQ, term),
            Op::Of(Iteration) => {
                [then(self.transitions(&parts[0]), Op::SEQ, term), self.transitions(&parts[1])]
                    .concat()
            }
            Op::Of(LeftMerge) => {
                then(self.transitions(&parts[0]), Op::Of(Merge(Gamma::DEFAULT)), &parts[1])
            }
            op @ (Op::Of(Merge(_)) | Op::Of(CommunicationMerge)) => {
                let function =
                    if let Op::Of(Merge(function)) = op { function } else { Gamma::DEFAULT };
                let (merge, left, right) = (
                    Op::Of(Merge(function)),
                    self.transitions(&parts[0]),
                    self.transitions(&parts[1]),
                );
                let mut steps = Vec::new();
                for ((a, x), (b, y)) in
                    left.iter().flat_map(|left| right.iter().map(move |right| (left, right)))
                {
                    let c = self.communicate(function, *a, *b).unwrap();
                    steps.extend(c.map(|c| (c, join(merge, x.clone(), y.clone()))));
                }
                if op == merge {
                    steps.extend(then(left, merge, &parts[1]));
                    steps.extend(
                        right.into_iter().map(|(b, y)| (b, join(merge, Some(parts[0].clone()), y))),
                    );
                }
                steps
            }
            op => (self.transitions(&parts[0]).into_iter())
                .filter_map(|(a, rest)| {
                    let a = match op {
                        Op::Of(Relabel(set)) if set.kind == Encap && self.covers(set, a) => {
                            return None;
                        }
                        Op::Of(Relabel(set)) if set.kind == Hide && self.covers(set, a) => {
                            Label::TAU
                        }
                        Op::Of(Relabel(renaming)) if renaming.kind == Rename => {
                            self.renamed(renaming, a)
                        }
                        _ => a,
                    };
                    Some((a, rest.map(|rest| Term::new(op, [rest]))))
                })
                .collect(),
        }
    }

    fn derive(&mut self, equation: &str) -> Derivation {
        let [left, right] = sides(equation);
        let Finding::Derived(derivation) = investigate(&left, &right, self).unwrap() else {
            panic!("no proof of {equation}")
        };
        self.assert_passes_as_a_students(&derivation);
        derivation
    }

    /// Each line is printed, read back and reviewed.
    fn assert_passes_as_a_students(&mut self, derivation: &Derivation) {
        let mut all = vec![derivation.lines()];
        all.extend(
            (derivation.steps().len() < 12).then(|| derivation.lines_in_detail(self).unwrap()),
        );
        for lines in all {
            let mut before = derivation.ends()[0].clone();
            for (line, axioms) in lines {
                let after = term(&line.show_after(&before, &mut notation).text);
                let valid =
                    matches!(review(&before, &after, axioms, self).unwrap(), Review::Valid { .. });
                assert!(valid, "{} = {} by {axioms}", before.text(), after.text());
                before = after;
            }
            assert!(before.flat() == derivation.ends()[1].flat());
        }
    }
}

impl Signature for World {
    fn communicate(&mut self, gamma: Gamma, left: Label, right: Label) -> Outcome<Option<Label>> {
        let pair = [left.min(right), left.max(right)];
        Ok(match gamma {
            Gamma::DEFAULT => (pair == [label(0), label(1)]).then(|| label(2)),
            Gamma::NONE => None,
            _ => (pair == [label(0); 2]).then(|| label(3)),
        })
    }

    fn covers(&mut self, set: RelabelId, action: Label) -> bool {
        SETS[set.number as usize].1.iter().any(|&index| label(index) == action)
    }

    fn renamed(&mut self, _: RelabelId, action: Label) -> Label {
        if action == label(3) { label(0) } else { action }
    }

    fn unfold(&mut self, call: u32) -> Outcome<Option<Term>> {
        Ok(self.bodies[call as usize].clone())
    }

    fn holds(&mut self, left: &Term, right: &Term) -> Outcome<bool> {
        let mut states: IndexSet<Option<Term>> = IndexSet::from([None]);
        let roots = [left, right].map(|root| State::at(states.insert_full(Some(root.flat())).0));
        let (mut transitions, mut done) = (Vec::new(), 1);
        while let Some(Some(state)) = states.get_index(done).cloned() {
            if states.len() > MAX_STATES || state.clone().within_limits().is_err() {
                return Err(Limit::States(MAX_STATES).into());
            }
            for (action, target) in self.transitions(&state) {
                transitions.push((
                    State::at(done),
                    action,
                    State::at(states.insert_full(target).0),
                ));
            }
            done += 1;
        }
        let lts = Lts::from_transitions(states.len(), transitions, [State(0)]);
        let classes = partition(&lts, Bisimulation::Branching, &self.budget)?.class_of;
        let [left, right] = roots.map(|root| {
            lts.edges(root)
                .iter()
                .map(|edge| (edge.label, classes[edge.target.index()]))
                .collect::<IndexSet<_>>()
        });
        Ok(left == right)
    }

    fn sample_actions(&mut self, count: usize) -> Outcome<[Vec<Label>; 2]> {
        Ok([(4..4 + count).map(label).collect(), (0..4).map(label).collect()])
    }

    fn given_steps(&mut self, _: u32) -> Outcome<Option<Vec<FirstStep>>> {
        Ok(None)
    }

    fn guardedness(&mut self, calls: &[u32]) -> Outcome<Guardedness> {
        super::recursion::guardedness_of_terms(calls, self)
    }

    fn own(&mut self) -> &mut dyn super::OwnDefinitions {
        unreachable!("these terms have the table's operators alone")
    }

    fn budget(&self) -> &Budget {
        &self.budget
    }
}

fn random_constant(rng: &mut Rng) -> Term {
    Term::leaf(match rng.usize(..10) {
        0 => Op::Delta,
        1..=3 => Op::TAU,
        number => Op::Action(label((number - 4) % 4)),
    })
}

/// With this many constants. The first `kinds` of operator are used: the last two iterate.
fn random_term(rng: &mut Rng, leaves: usize, kinds: usize) -> Term {
    if leaves == 1 {
        return random_constant(rng);
    }
    let (set, merge) = (rng.u32(..3), Op::Of(Merge(Gamma::DEFAULT)));
    let other = Op::Of(Merge(if rng.bool() { Gamma::NONE } else { Gamma::named(Name::new("g")) }));
    let ops = [
        [Op::ALT, Op::SEQ, Op::ALT, Op::SEQ, Op::ALT, Op::SEQ, merge, merge],
        [
            Op::Of(LeftMerge),
            Op::Of(CommunicationMerge),
            other,
            relabel(Encap, set),
            relabel(Hide, set),
            relabel(Rename, 0),
            Op::Of(Iteration),
            Op::Of(Omega),
        ],
    ];
    let op = ops.as_flattened()[rng.usize(..kinds)];
    if matches!(op, Op::Of(Relabel(_) | Omega)) {
        return Term::new(op, [random_term(rng, leaves, kinds)]);
    }
    let left = rng.usize(1..leaves);
    Term::grouped(op, vec![random_term(rng, left, kinds), random_term(rng, leaves - left, kinds)])
}

const BASIC: usize = 6;
const FINITE: usize = 14;
const ITERATING: usize = 16;

//! The steps of a shape, given values, against the engine's steps of that instance.

use std::collections::BTreeSet;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::semantics::Frame;
use super::substitution::Stretch;
use super::*;
use crate::engine::process::Term;
use crate::engine::{Explorer, Mode, print};
use crate::language::data::Value;
use crate::language::syntax::{Expr, Name, Parser, Source};
use crate::systems::lts::Label;
use crate::{Session, Status};

/// No result of a communication communicates again, so the brackets in a merge do not matter.
const DEFINITIONS: &str = "act a, b, c, d, give, take, pass
    comm a | b = c; comm a | a = d; comm give | take = pass
    comm own: b | b = c; comm own: give | give = pass
    Count(n) = give(n) . Count(n + 1) + (when n > 0: b . Count(n - 1)) + (when n == 0: a)
    Pile(s) = a . Pile([1] ++ s) + when s != []: take(first(s)) . Pile(rest(s))
    lts Finite { init 0; final 2; 0 --a--> 1; 1 --b--> 0; 0 --take(1)--> 2 }
    net Ring { init {p}; {p} --b--> {q}; {q} --give(0)--> {p} }
    lts Counter {
        init 1; final 0
        n --give(n)--> n + 2 for n in Nat, n > 0
        n + 1 --a--> n for n in Nat
        2 * n --tau--> n for n in Nat, n > 0
    }
    lts Queue {
        init []; final [1, 1]
        s --b--> [x] ++ s for x in {0, 1}, s in Seq({0, 1}), s != [1, 1]
        s ++ [x] --take(x)--> s for x in {0, 1}, s in Seq({0, 1}), s ++ [x] != [1, 1]
    }";

/// `#` is a process, `@` a process without variables, `$` a number, `&` a sequence and `?` a
/// condition. The variables are the numbers `n` and `m` and the sequence `s`.
const OPERATORS: [&str; 22] = [
    "# + #",
    "# . #",
    "# * #",
    "#^w",
    "# || #",
    "# ||| #",
    "# ||[own] #",
    "# ||_ #",
    "(# + give(n) + a) | (# + take(1) . Count(m) + b)",
    "encap({a, give}, #)",
    "encap({b, give(1), take(0)}, # || #)",
    "hide({a, take}, #)",
    "hide({c, pass, give(1)}, # || #)",
    "rename({a -> b, give -> take}, #)",
    "rename({give(1) -> a, take -> give(0), b -> d}, #)",
    "sum i in 0..2, i <= $: give(i + m) . #",
    "when ?: #",
    "(seq i in 0..$: @) . #",
    "seq x in & ++ [0]: (take(x) + @)",
    "(par i in 0..$: @) || #",
    "(par i in 0..n: (a + @)) || (par i in 0..m: @)",
    "par x in [1] ++ &: (give(0) + take(0) . b + @)",
];

const OPEN: [&str; 10] = [
    "give($)",
    "take($)",
    "(give($) + b . a)",
    "(take($) . b + a)",
    "(tau . give($) + a . b)",
    "(give($, &) + take($, [1]) . a)",
    "(if ? then a else b . take($))",
    "Count($)",
    "Pile(&)",
    "(b . Count($) + give($) . delta)",
];

const CLOSED: [&str; 8] =
    ["a", "b", "(a + b . b)", "(a . a + tau)", "(give(1) . b)", "(b * a)", "Finite", "Ring"];
const NUMBERS: [&str; 6] = ["n", "n", "m", "(n + 1)", "(2 * m)", "len(s)"];
const SEQUENCES: [&str; 3] = ["s", "(s ++ [1])", "([0] ++ s)"];
const CONDITIONS: [&str; 6] = ["n > 0", "n != m", "m <= 2", "n % 2 == 0", "s != []", "n >= m"];

/// How far the targets of two steps are compared.
const DEPTH: usize = 3;
/// Past a state with more steps than this, the comparison would cost too much.
const WIDE: usize = 6;
/// The open states that are visited, one after the other, from each start.
const WALK: usize = 3;
/// For the cases of one state. Those that never end are given up soon.
const FUEL: usize = 5_000;

/// Fills the holes, with operators up to this depth and `leaves` below them.
fn filled(rng: &mut Rng, template: &str, depth: usize, leaves: &[&str]) -> String {
    let mut text = String::new();
    for symbol in template.chars() {
        let (choices, is_operator): (&[&str], bool) = match symbol {
            '#' if depth > 0 && rng.u8(..3) == 0 => (&OPERATORS, true),
            '#' => (leaves, false),
            '@' => (&CLOSED, false),
            '$' => (&NUMBERS, false),
            '&' => (&SEQUENCES, false),
            '?' => (&CONDITIONS, false),
            _ => {
                text.push(symbol);
                continue;
            }
        };
        let choice = *rng.choice(choices).unwrap();
        let part = filled(rng, choice, depth.saturating_sub(1), leaves);
        text += &if is_operator { format!("({part})") } else { part };
    }
    text
}

fn parsed(text: &str) -> Expr {
    Parser::new(Source::new(text)).expression().unwrap()
}

fn define(session: &mut Session, text: &str) {
    for reply in session.run(text) {
        assert_eq!(reply.status(), Status::Ok, "{text}\n{}", reply.text());
    }
}

/// `(n, m, s)`, with `s` a sequence of zeros and ones.
fn variables() -> Shape {
    let number = |id| Shape::number(Linear::length(Variable::free(id, 1)));
    let bits =
        Each::new(Variable::free(2, 2), vec![vec![Shape::number(0)], vec![Shape::number(1)]]);
    Shape::tuple(vec![number(0), number(1), Shape::list(Joint::Data, [Piece::Each(bits)]).unwrap()])
}

fn frame(values: &Shape) -> Frame {
    let names = ["n", "m", "s"].map(Name::new);
    Frame { bindings: names.into_iter().zip(values.parts().to_vec()).collect(), mode: Mode::Strict }
}

/// Each variable gets up to `longest` letters.
fn random_values(rng: &mut Rng, longest: usize) -> Substitution {
    let mut values = Substitution::default();
    for variable in variables().variables() {
        let length = rng.usize(..=longest);
        let word = (0..length).map(|_| Stretch::Letters(rng.u8(..variable.letters), 1));
        values = values.with(variable, word.collect());
    }
    values
}

/// Strong bisimilarity to a depth, from the definition and on the engine's steps alone.
struct Comparer<'a, 'e> {
    machine: &'a mut Machine<'e>,
    known: FxHashMap<(Term, Term, usize), bool>,
}

impl Comparer<'_, '_> {
    fn steps(&mut self, state: Term) -> Vec<(Label, Term)> {
        let steps = self.machine.explorer.semantics().steps(state).unwrap();
        steps.iter().map(|step| (step.label, step.target)).collect()
    }

    fn instance(&mut self, shape: &Shape, values: &Substitution) -> Term {
        let term = self.machine.term(&values.apply(shape).unwrap()).unwrap();
        self.machine.explorer.semantics().normal(term).unwrap()
    }

    fn are_alike(&mut self, left: Term, right: Term, depth: usize) -> bool {
        if self.machine.explorer.is_final(left) != self.machine.explorer.is_final(right) {
            return false;
        } else if left == right || depth == 0 {
            return true;
        } else if let Some(&known) = self.known.get(&(left, right, depth)) {
            return known;
        }
        let [own, other] = [self.steps(left), self.steps(right)];
        let rest = if own.len() > WIDE { 0 } else { depth - 1 };
        let are_alike = self.answers(&own, &other, rest) && self.answers(&other, &own, rest);
        self.known.insert((left, right, depth), are_alike);
        self.known.insert((right, left, depth), are_alike);
        are_alike
    }

    /// Whether each of `steps` is matched by one of `answers`.
    fn answers(
        &mut self,
        steps: &[(Label, Term)],
        answers: &[(Label, Term)],
        depth: usize,
    ) -> bool {
        steps.iter().all(|step| {
            answers.contains(step)
                || answers.iter().any(|it| it.0 == step.0 && self.are_alike(step.1, it.1, depth))
        })
    }
}

/// What the comparisons of one operator have met. Only shapes with variables count.
#[derive(Debug, Default)]
struct Coverage {
    /// Instances with a step, in which the operator is outermost.
    starts: usize,
    /// Instances that are reached from those by a step or more.
    later: usize,
    /// The names of the actions, and `√` for a step that terminates.
    seen: BTreeSet<String>,
}

/// Compares the steps of one instance, and gives the names of what it does.
fn compare(
    machine: &mut Machine,
    case: &Shape,
    values: &Substitution,
    context: &str,
) -> Vec<String> {
    machine.refuel(FUEL);
    let moves = machine.moves(case).unwrap();
    let unfolded = if_possible(machine.unfolded(case)).unwrap();
    let comparer = &mut Comparer { machine, known: FxHashMap::default() };
    let state = comparer.instance(case, values);
    let (mut symbolic, mut seen, mut terminates) = (Vec::new(), Vec::new(), false);
    for step in moves.iter() {
        if step.action.is_done() {
            terminates = true;
            continue;
        }
        let label = comparer.machine.label(&values.apply(&step.action).unwrap()).unwrap();
        symbolic.push((label, comparer.instance(&step.target, values)));
        seen.push(step.action.action_name().unwrap().to_string());
        if step.target.is_done() {
            seen.push("√".to_string());
        }
    }
    let plain = comparer.steps(state);
    let is_same = terminates == comparer.machine.explorer.is_final(state)
        && comparer.answers(&symbolic, &plain, DEPTH)
        && comparer.answers(&plain, &symbolic, DEPTH);
    if !is_same {
        let engine = &mut comparer.machine.explorer;
        let [symbolic, plain] = [symbolic, plain].map(|steps| {
            let line = |&(label, target): &(Label, Term)| {
                let target = written(engine, target);
                format!("--{}--> {target}", engine.actions.labels.text(label))
            };
            Vec::from_iter(steps.iter().map(line))
        });
        let state = written(engine, state);
        panic!("{context}\nat {state}\nsymbolic: {symbolic:#?}\nengine: {plain:#?}");
    }
    if let Some(unfolded) = unfolded {
        let unfolded = comparer.instance(&unfolded, values);
        assert!(comparer.are_alike(state, unfolded, DEPTH), "unfolding changes {context}");
    }
    seen
}

fn written(engine: &mut Explorer, state: Term) -> String {
    print::value(engine, &Value::Process(state), 500)
}

/// Compares instances of every case of `start`, then goes on at a random target with variables.
fn walk(machine: &mut Machine, rng: &mut Rng, start: Shape, context: &str, met: &mut Coverage) {
    let mut state = start;
    for distance in 0..WALK {
        machine.refuel(FUEL);
        let cases = machine.with_most_fuel(|machine| machine.by_cases(&state, Machine::moves));
        let Some(mut cases) = cases.unwrap() else { return };
        rng.shuffle(&mut cases);
        let mut targets = Vec::new();
        for (case, moves) in cases.iter().take(4) {
            for longest in [0, 2] {
                let seen = compare(machine, case, &random_values(rng, longest), context);
                if !case.is_ground() && !seen.is_empty() {
                    *(if distance == 0 { &mut met.starts } else { &mut met.later }) += 1;
                    met.seen.extend(seen);
                }
            }
            targets.extend(moves.iter().map(|step| &step.target).filter(|it| !it.is_ground()));
        }
        let Some(next) = rng.choice(targets) else { return };
        state = next.clone();
    }
}

fn rounds(usual: usize) -> usize {
    std::env::var("FUZZ_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

fn assert_covered(coverage: &[(&str, Coverage)], least: usize) {
    for (operator, met) in coverage {
        assert!(met.starts >= least && met.later >= least, "{operator}: {met:?}");
        let expected: &[&str] = match *operator {
            "# || #" => &["c", "pass", "tau"],
            "# ||[own] #" => &["c", "pass"],
            "# + #" => &["√", "tau"],
            _ if operator.contains(" | ") => &["c", "pass", "√"],
            _ if operator.starts_with("hide") => &["tau"],
            _ if operator.contains("par ") => &["c", "d"],
            _ => &[],
        };
        assert!(expected.iter().all(|it| met.seen.contains(*it)), "{operator}: {met:?}");
    }
}

/// The engine gets the call alone, and so evaluates the right-hand side on its own.
#[test]
fn the_steps_of_an_open_call_are_those_of_its_instances() {
    let rng = &mut Rng::with_seed(1);
    let leaves = [&OPEN[..], &["@", "@", "(a . X(m, n + 1, &))"]].concat();
    let mut coverage = Vec::new();
    for operator in OPERATORS {
        let mut session = Session::new();
        define(&mut session, DEFINITIONS);
        let mut met = Coverage::default();
        for round in 0..rounds(30) {
            let equation = format!("X(n, m, s) = {}", filled(rng, operator, 1, &leaves));
            let equation = equation.replace("X(", &format!("X{round}("));
            define(&mut session, &equation);
            session.engine_mut().begin_statement(Default::default());
            let machine = &mut Machine::new(session.engine_mut().explorer(), FUEL);
            let call = parsed(&format!("X{round}(n, m, s)"));
            let start = machine.eval(&call, &frame(&variables())).unwrap();
            walk(machine, rng, start, &equation, &mut met);
        }
        coverage.push((operator, met));
    }
    assert_covered(&coverage, 40);
}

#[test]
fn the_steps_of_open_states_of_blocks_are_those_of_their_instances() {
    let rng = &mut Rng::with_seed(2);
    let leaves = ["counter", "counter", "queue", "queue", "@"];
    let mut session = Session::new();
    define(&mut session, DEFINITIONS);
    let blocks = [("counter", "Counter", 0), ("queue", "Queue", 2)].map(|(name, block, index)| {
        (Name::new(name), session.engine_mut().semantics().state(&parsed(block)).unwrap(), index)
    });
    let mut coverage = Vec::new();
    for operator in OPERATORS.into_iter().filter(|operator| operator.contains('#')) {
        let mut met = Coverage::default();
        for _ in 0..rounds(20) {
            let text = filled(rng, operator, 1, &leaves);
            let expr = parsed(&text);
            let machine = &mut Machine::new(session.engine_mut().explorer(), FUEL);
            // A final state is no operand, so the counter is not 0 and the queue begins with 0.
            let values = machine.eval(&parsed("(n + 1, m, [0] ++ s)"), &frame(&variables()));
            let cases = machine.by_cases(&values.unwrap(), |machine, values| {
                let mut frame = frame(values);
                for (name, root, index) in blocks {
                    let state = given::state(machine, root, &values.parts()[index], &expr.span)?;
                    frame.bindings.push((name, state));
                }
                let process = machine.eval(&expr, &frame)?;
                machine.as_process(process)
            });
            if let Some((_, start)) = if_possible(cases).unwrap().and_then(|all| rng.choice(all)) {
                walk(machine, rng, start, &text, &mut met);
            }
        }
        coverage.push((operator, met));
    }
    assert_covered(&coverage, 20);
}

/// A bag has no brackets, and only its pairs communicate.
#[test]
fn a_communication_of_three_is_an_obstacle() {
    let mut session = Session::new();
    define(&mut session, "act a, b, c, d, e\ncomm a | b = c; comm c | d = e");
    for text in ["(a || b) || d . e(n)", "(a(n) || b(n)) || d(n)"] {
        let machine = &mut Machine::new(session.engine_mut().explorer(), FUEL);
        let state = machine.eval(&parsed(text), &frame(&variables())).unwrap();
        let cases = machine.by_cases(&state, Machine::moves);
        assert!(matches!(cases, Err(Halt::Stuck(Obstacle::Unsupported(_)))), "{text}");
    }
}

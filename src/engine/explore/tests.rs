use std::collections::BTreeSet;

use fastrand::Rng;

use super::compositional::Pace;
use super::*;
use crate::engine::Engine;
use crate::engine::process::Operator;
use crate::language::syntax::{Parser, Source};
use crate::systems::equivalence::{self, Relation};
use crate::{Session, Status};

const DEFINITIONS: &str = "act a, b, c, d, e, f, g, h
    comm a | b = c; comm c | d = e; comm b | d = f; comm a | f = e; comm a | d = g; comm g | b = e
    comm own: a | a = h
    X = a . b . X + d . X
    Y(n) = a(n) . Y(1 - n) + b(n) . Y(n) + tau . d
    lts Block { init 0; final 2, 3; 0 --b--> 1; 1 --a(0)--> 0; 1 --d--> 2; 0 --a--> 3 }
    net Ring { init {p, q}; {p} --a--> {r}; {q, r} --b(1)--> {p, q} }";

const COMPONENTS: [&str; 14] = [
    "X",
    "Y(0)",
    "Block",
    "Ring",
    "a",
    "b . d",
    "(a + b . d)^w",
    "b * tau",
    "d . (a || b)",
    "a . delta + a . b",
    "(b(0) . tau + a(1))^w",
    "(tau + d)^w",
    "b . hide({a}, X)",
    "tau . a + d",
];

pub(super) fn network(rng: &mut Rng, size: usize) -> String {
    let inner = if size == 1 {
        rng.choice(COMPONENTS).unwrap().to_string()
    } else {
        let (left, merge) =
            (rng.usize(1..size), rng.choice(["||", "||", "||", "|||", "||[own]"]).unwrap());
        format!("({}) {merge} ({})", network(rng, left), network(rng, size - left))
    };
    let set = rng.choice(["a, b", "a", "c, d", "b(0), e", "a, b, d", "c, f, g"]).unwrap();
    match rng.u8(..7) {
        0 => format!("encap({{{set}}}, {inner})"),
        1 | 2 => format!("hide({{{set}}}, {inner})"),
        3 => format!("rename({{a -> b, d -> a}}, {inner})"),
        _ => inner,
    }
}

pub(super) fn start(text: &str) -> (Engine, Term) {
    let mut session = Session::new();
    assert!(session.run(DEFINITIONS).iter().all(|reply| reply.status() == Status::Ok));
    let root = session
        .engine_mut()
        .semantics()
        .state(&Parser::new(Source::new(text)).expression().unwrap())
        .unwrap();
    (std::mem::take(session.engine_mut()), root)
}

type Graph = (usize, usize, BTreeSet<(u32, u32, u32)>, BTreeSet<u32>);

/// The counts, then the transitions and final states by their terms.
fn graph(engine: &mut Engine, space: &Space) -> Graph {
    let terms =
        Vec::from_iter(space.lts.states().map(|state| engine.explorer().term_at(space, state).0));
    let transitions = space
        .lts
        .transitions()
        .map(|(from, label, to)| (terms[from.index()], label.0, terms[to.index()]));
    let finals = space.lts.finals().map(|state| terms[state.index()]);
    (terms.len(), space.lts.transition_count(), transitions.collect(), finals.collect())
}

#[test]
fn a_product_is_exactly_what_the_rules_give() {
    let (mut rng, mut products) = (Rng::with_seed(1), 0);
    for round in 0..400 {
        let text = network(&mut rng, 2 + round % 3);
        let (mut engine, root) = start(&text);
        // Stopping and going on must make no difference.
        engine.explorer().explore(root, 3).unwrap();
        let fast = engine.explorer().whole(root).unwrap();
        products += usize::from(matches!(*fast.exploration.borrow().states, States::Product(_)));
        engine.explorer().start_exploring(root, Approach::AsOneTerm);
        let plain = engine.explorer().whole(root).unwrap();
        assert!(matches!(*plain.exploration.borrow().states, States::Sequential(_)));
        assert_eq!(graph(&mut engine, &fast), graph(&mut engine, &plain), "{text}");
    }
    assert!(products > 150, "only {products} networks took the fast path");
}

#[test]
fn reducing_in_parts_gives_an_equivalent_system() {
    use Relation::*;
    let (mut rng, mut below_branching) = (Rng::with_seed(2), 0);
    for round in 0..400 {
        let text = network(&mut rng, 3);
        let congruence = [Branching, Rooted, DivBranching, Trace, Trace][round % 5];
        let (mut engine, root) = start(&text);
        let Ok(reduced) =
            Pace::alone(|pace| engine.explorer().reduce_in_parts(root, congruence, pace))
        else {
            panic!("not reduced: {text}")
        };
        let [whole, reduced] =
            [root, reduced].map(|state| engine.explorer().whole(state).unwrap().lts);
        assert_eq!(
            equivalence::decide(congruence, &whole, &reduced, &engine.budget),
            Ok(Some(true)),
            "{text}"
        );
        let quotient = equivalence::minimize(&whole, Branching, &engine.budget).unwrap().lts;
        below_branching += usize::from(reduced.state_count() < quotient.state_count());
    }
    assert!(below_branching > 50, "only {below_branching} were reduced by their traces");
}

#[test]
fn systems_that_are_related_when_cut_are_related_within_the_bound() {
    let (mut rng, mut related) = (Rng::with_seed(3), 0);
    for _ in 0..150 {
        let [shared, left, right] = [0; 3].map(|_| network(&mut rng, 1));
        let (mut engine, root) = start(&format!("({shared}) . ({left}) + ({shared}) . ({right})"));
        let Node::Binary(Operator::Choice, left, right) = engine.terms.node(root) else {
            unreachable!()
        };
        let depth = rng.u32(..5);
        let states = [left, right].map(|state| engine.terms.make(Node::Within(depth, state)));
        for relation in Relation::all() {
            if engine.decider().are_related_when_cut(relation, states) {
                assert_eq!(
                    engine.decider().decide(relation, states).unwrap().verdict,
                    Ok(true),
                    "{relation:?} {shared} {depth}"
                );
                related += 1;
            }
        }
    }
    assert!((500..2000).contains(&related), "{related}");
}

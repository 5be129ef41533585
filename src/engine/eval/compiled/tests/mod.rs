//! The machine and the packed states against `eval` and the rules on their own.

mod models;

use fastrand::Rng;

use crate::Session;
use crate::Status;
use crate::engine::Engine;
use crate::engine::print;
use crate::language::syntax::{Outcome, Parser, Source};

const MAX_STATES: usize = 150;

/// With the shortcuts, and without.
fn twins(definitions: &str) -> [Engine; 2] {
    [false, true].map(|takes_no_shortcuts| {
        let mut session = Session::new();
        session.engine_mut().takes_no_shortcuts = takes_no_shortcuts;
        for text in [models::DEFINITIONS, definitions] {
            let last = session.run(text).pop().unwrap();
            assert_eq!(last.status(), Status::Ok, "{}", last.text());
        }
        std::mem::take(session.engine_mut())
    })
}

/// A fault with all that the user is told of it.
fn told(outcome: Outcome<String>) -> Result<String, String> {
    outcome.map_err(|fault| {
        let error = fault.into_diagnostic();
        let places = Vec::from_iter(error.places.iter().map(|(span, _)| span.range()));
        format!("{} {places:?} {:?} {:?}", error.message, error.notes, error.helps)
    })
}

fn value(engine: &mut Engine, text: &str) -> Result<String, String> {
    engine.begin_statement(Default::default());
    let expr = Parser::new(Source::new(text)).expression().unwrap();
    let value = engine.evaluator().eval(&expr, &mut Default::default());
    told(value.map(|value| print::value(engine, &value, usize::MAX)))
}

/// The states by their numbers, each as a term and with its edges in order.
fn system(engine: &mut Engine, text: &str) -> Result<String, String> {
    engine.begin_statement(Default::default());
    let expr = Parser::new(Source::new(text)).expression().unwrap();
    let space = engine.semantics().state(&expr).and_then(|root| {
        // Stopping and going on must make no difference.
        engine.explorer().explore(root, 10)?;
        engine.explorer().explore(root, MAX_STATES)
    });
    told(space.map(|space| {
        let line = |state| {
            let term = engine.explorer().term_at(&space, state);
            let written = print::value(engine, &crate::language::data::Value::Process(term), 2_000);
            let edges = space.lts.edges(state).iter();
            let edges =
                Vec::from_iter(edges.map(|it| (engine.actions.labels.text(it.label), it.target.0)));
            format!("{written} {} {edges:?}\n", space.lts.is_final(state))
        };
        space.lts.states().map(line).collect()
    }))
}

#[track_caller]
fn assert_same(fast: &Result<String, String>, plain: &Result<String, String>, model: &str) {
    if let (Ok(fast), Ok(plain)) = (fast, plain) {
        fast.lines().zip(plain.lines()).for_each(|(x, y)| assert_eq!(x, y, "{model}"));
    }
    assert_eq!(fast, plain, "{model}");
}

fn rounds(usual: usize) -> usize {
    std::env::var("FUZZ_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

#[test]
fn a_compiled_function_gives_the_value_or_the_error_of_its_syntax_tree() {
    let mut rng = Rng::with_seed(1);
    let mut errors = 0;
    let mut values = 0;
    for _ in 0..rounds(40) {
        let definitions = Vec::from_iter((0..30).map(|index| {
            let body = models::expression(&mut rng, ['#', '$', '%', '?', '&'][index % 5], 4);
            format!("let f{index}(n, s, t) = {body}")
        }));
        let mut engines = twins(&definitions.join("\n"));
        for (index, definition) in definitions.iter().enumerate() {
            for arguments in ["0, [], {}", "1, [2, 0, 1], {0, 2}", "2, [1, 1], 0..40"] {
                let [fast, plain] =
                    engines.each_mut().map(|it| value(it, &format!("f{index}({arguments})")));
                assert_same(&fast, &plain, &format!("{definition} on {arguments}"));
                *if fast.is_ok() { &mut values } else { &mut errors } += 1;
            }
        }
    }
    assert!(values > 2_000 && errors > 300, "{values} values and {errors} errors");
}

#[test]
fn packed_states_give_the_system_the_numbering_and_the_errors_of_the_rules() {
    const ROOTS: [&str; 4] = [
        "P(0, [], {1})",
        "hide({a}, encap({b(1)}, R))",
        "encap({a(1), b(1)}, P(1, [0], {}) || Q(1, [], {}))",
        "Q(1, [1], {0, 2}) . Idle",
    ];
    let mut rng = Rng::with_seed(2);
    let mut errors = 0;
    let mut large = 0;
    for round in 0..rounds(200) {
        let equations = models::equations(&mut rng);
        let root = ROOTS[round % ROOTS.len()];
        let [fast, plain] = twins(&equations).each_mut().map(|engine| system(engine, root));
        assert_same(&fast, &plain, &format!("{equations}{root}"));
        errors += usize::from(fast.is_err());
        large += usize::from(fast.is_ok_and(|states| states.lines().count() > 30));
    }
    assert!(large > 60 && errors > 20, "{large} large systems and {errors} errors");
}

#[test]
fn a_compiled_block_has_the_transitions_of_its_syntax_tree() {
    let mut rng = Rng::with_seed(3);
    let mut errors = 0;
    let mut large = 0;
    for _ in 0..rounds(100) {
        let block = models::block(&mut rng);
        let [fast, plain] = twins(&block).each_mut().map(|engine| system(engine, "B(4)"));
        assert_same(&fast, &plain, &block);
        errors += usize::from(fast.is_err());
        large += usize::from(fast.is_ok_and(|states| states.lines().count() > 10));
    }
    assert!(large > 20 && errors > 10, "{large} large systems and {errors} errors");
}

#[test]
fn deep_recursion_ends_as_in_the_syntax_tree() {
    let mut engines = twins(
        "let down(n) = if n == 0 then 0 else 1 + down(n - 1)
        let bad(n) = if n == 0 then first([]) else 1 + bad(n - 1)
        let lost(n + 1) = [lost(n)]
        let far(n) = far(if n < 500 then n + 1 else 300)
        let away(s) = away([s])
        let rescued(n) = if n == 0 then away(0) or true else rescued(n - 1)
        let asks(n) = if n == 0 then 0 else states(repeat(a, n % 2)) + asks(n - 1)",
    );
    let calls =
        ["down(5000)", "bad(5000)", "lost(5000)", "far(0)", "rescued(9)", "asks(300)", "fib(90)"];
    for call in calls {
        let [fast, plain] = engines.each_mut().map(|engine| value(engine, call));
        assert_same(&fast, &plain, call);
    }
    let [mut fast, _] = twins("let down(n) = if n == 0 then 0 else 1 + down(n - 1)");
    assert!(
        value(&mut fast, "down(100000)").unwrap_err().contains("100,000 nested function calls")
    );
    assert_eq!(value(&mut fast, "down(99999)").unwrap(), "99999");
}

#[test]
fn a_list_that_takes_the_place_of_another_is_not_taken_for_the_latest_call() {
    let [mut engine, _] = twins(
        "let totals(s) = [total([n] ++ s) + total(s) for n in 1..3]
        let ends(s) = [(mirror(s) ++ [n] ++ mirror(s))[3] for n in 7..8]",
    );
    assert_eq!(value(&mut engine, "totals([10, 20])").unwrap(), "[61, 62, 63]");
    assert_eq!(value(&mut engine, "ends([1, 2])").unwrap(), "[2, 2]");
}

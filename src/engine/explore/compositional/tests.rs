use std::collections::BTreeSet;

use fastrand::Rng;

use super::reduction::Run;
use super::*;
use crate::Session;
use crate::base::budget::Budget;
use crate::engine::Engine;
use crate::engine::decide::Basis;
use crate::engine::decide::traces::{Followed, follow_in_parts, follow_plainly};
use crate::engine::explore::OnDemand;
use crate::engine::explore::tests::{network, start};
use crate::engine::process::DELTA;
use crate::systems::equivalence::{self, Property};
use crate::systems::lts::{Edge, Goal, Label, Lts};

fn reduced(engine: &mut Engine, root: Term, mut interest: Interest) -> Rc<Reduction> {
    let reduction = quickly(|effort| engine.explorer().reduction(root, &mut interest, effort));
    reduction.unwrap().expect("the network is small")
}

fn quickly<T>(shortcut: impl FnOnce(&mut Effort) -> T) -> T {
    Pace::alone(|pace| shortcut(&mut Effort { is_thorough: false, pace }))
}

/// The states of a run, each of whose steps the rules must give.
fn states_of(engine: &mut Engine, root: Term, run: &Run) -> Vec<Term> {
    let mut states = vec![root];
    for step in &run.steps {
        assert!(engine.semantics().steps(states[states.len() - 1]).unwrap().contains(step));
        states.push(step.target);
    }
    states
}

#[test]
fn a_reduction_is_the_network_with_the_rest_hidden_and_its_paths_lift() {
    let mut rng = Rng::with_seed(31);
    let (mut deadlocks, mut terminations, mut loops) = (0, 0, 0);
    for round in 0..250 {
        let text = network(&mut rng, 3 + round % 2);
        let (mut engine, root) = start(&text);
        let chosen = rng.u32(..) & rng.u32(..);
        let seen =
            |label: Label| if chosen >> (label.0 % 32) & 1 == 1 { label } else { Label::TAU };
        let interest = Interest::Actions(&mut |_, label| !seen(label).is_tau());
        let reduction = reduced(&mut engine, root, interest);
        let (lts, whole) = (reduction.lts(), engine.explorer().whole(root).unwrap().lts);
        let hidden = whole.transitions().map(|(s, label, t)| (s, seen(label), t));
        let hidden = Lts::from_transitions(whole.state_count(), hidden, whole.finals());
        let verdict = equivalence::decide(Relation::DivBranching, &hidden, lts, &engine.budget);
        assert_eq!(verdict, Ok(Some(true)), "{text}");

        // A random walk, until it is stuck or closes a cycle.
        let (mut path, mut visited) = (Vec::<Edge>::new(), vec![State::INITIAL]);
        let end = loop {
            let state = visited[path.len()];
            let Some(&edge) = rng.choice(lts.edges(state)) else {
                break if lts.is_final(state) { End::Terminated } else { End::Stable };
            };
            path.push(edge);
            match visited.iter().position(|&earlier| earlier == edge.target) {
                Some(start) => break End::Loop(start),
                None => visited.push(edge.target),
            }
        };
        let run = reduction.lift(&mut engine.explorer(), &path, end).unwrap().expect(&text);
        let states = states_of(&mut engine, root, &run);
        let last = states[run.steps.len()];
        let visible =
            |labels: Vec<Label>| Vec::from_iter(labels.into_iter().filter(|a| !a.is_tau()));
        let real = visible(run.steps.iter().map(|step| seen(step.label)).collect());
        assert!(real.starts_with(&visible(path.iter().map(|edge| edge.label).collect())), "{text}");
        if let Some(start) = run.loop_start {
            assert!(start < run.steps.len() && states[start] == last, "{text}");
            loops += 1;
        } else {
            assert!(engine.semantics().steps(last).unwrap().is_empty(), "{text}");
            assert_eq!(engine.is_final(last), end == End::Terminated, "{text}");
            *if end == End::Stable { &mut deadlocks } else { &mut terminations } += 1;
        }
    }
    assert!(deadlocks > 10 && terminations > 2 && loops > 50, "{deadlocks} {terminations} {loops}");
}

#[test]
fn a_divergence_is_found_in_parts_just_if_exploration_finds_one() {
    let mut rng = Rng::with_seed(32);
    let (mut found, mut refuted_late) = (0, 0);
    // These go round and round together, unless they get out of step.
    let rings = [
        "(a . d)^w",
        "(b . h . b)^w",
        "(a . a + d . h)^w",
        "h . (b . b)^w",
        "(d . b)^w",
        "b . a^w",
    ];
    for round in 0..400 {
        let mut ring = || rng.choice(rings).unwrap();
        let text = match round % 2 {
            0 => format!(
                "hide({{c, f}}, encap({{a, b, d}}, {} || {} || {}))",
                ring(),
                ring(),
                ring()
            ),
            _ => network(&mut rng, 3),
        };
        let (mut engine, root) = start(&text);
        let reduction = reduced(&mut engine, root, Interest::Divergence);
        let whole = engine.explorer().whole(root).unwrap().lts;
        let expected = Property::DivergenceFree.holds(&whole, &engine.budget).unwrap();
        assert_eq!(Some(reduction.divergence().is_none()), expected, "{text}");
        let Some((path, end)) = reduction.divergence() else {
            refuted_late += usize::from(!reduction.staged.stages.is_empty());
            continue;
        };
        let run = reduction.lift(&mut engine.explorer(), &path, end).unwrap().expect(&text);
        let states = states_of(&mut engine, root, &run);
        let cycle = &run.steps[run.loop_start.unwrap()..];
        assert!(!cycle.is_empty() && cycle.iter().all(|step| step.label.is_tau()), "{text}");
        assert_eq!(states.last(), Some(&states[run.loop_start.unwrap()]), "{text}");
        found += 1;
    }
    assert!((50..350).contains(&found) && refuted_late > 3, "{found} {refuted_late}");
}

#[test]
fn stubborn_sets_find_what_exploration_finds_and_in_as_few_steps() {
    let mut rng = Rng::with_seed(33);
    let mut found = [0; 3];
    for round in 0..300 {
        let text =
            format!("encap({{{}}}, {})", ["a, b", "a, b, d", "h"][round % 3], network(&mut rng, 4));
        let (mut engine, root) = start(&text);
        let lts = engine.explorer().whole(root).unwrap().lts;
        let goal = engine.actions.labels.intern(rng.choice(["c", "d", "e", "f", "g"]).unwrap());
        let distance = |is_goal: &dyn Fn(State) -> bool| {
            lts.shortest_path(State::INITIAL, is_goal).map(|path| path.len())
        };
        let can_act = |state: State| lts.edges(state).iter().any(|edge| edge.label == goal);
        let cases = [
            (Sought::Deadlock, End::Stable, distance(&|state| lts.is_deadlock(state))),
            (Sought::Termination, End::Terminated, distance(&|state| lts.is_final(state))),
            (Sought::Action, End::Anywhere, distance(&can_act).map(|steps| steps + 1)),
        ];
        for (sought, end, expected) in cases {
            let interest =
                &mut Interest::Actions(&mut |_, label| sought == Sought::Action && label == goal);
            let hunt = quickly(|effort| engine.explorer().hunt(root, sought, interest, effort))
                .unwrap()
                .expect(&text);
            assert_eq!(hunt.has_found(), expected.is_some(), "{text}");
            let run = hunt.run(&mut engine.explorer(), end).unwrap();
            assert_eq!(run.map(|run| run.steps.len()), expected, "{text}");
            found[sought as usize] += usize::from(expected.is_some());
        }
    }
    assert!(found.iter().all(|count| (2..280).contains(count)), "{found:?}");
}

#[test]
fn a_trace_is_followed_on_vectors_and_in_parts_as_far_as_by_the_rules() {
    let mut rng = Rng::with_seed(34);
    // By goal: how often the trace was there, and how often not.
    let (mut counts, mut by_vectors) = ([[0; 2]; 2], 0);
    for round in 0..600 {
        let text = network(&mut rng, 3 + round % 2);
        let (mut engine, root) = start(&text);
        let whole = engine.explorer().whole(root).unwrap().lts;
        let (mut state, mut trace) = (State::INITIAL, Vec::new());
        while let Some(edge) = rng.choice(whole.edges(state)).filter(|_| rng.u8(..12) > 0) {
            trace.push(edge.label);
            state = edge.target;
        }
        if rng.bool() {
            trace.splice(trace.len() / 2..trace.len() / 2, rng.choice(whole.labels()));
        }
        trace.retain(|label| !label.is_tau());
        for goal in [Goal::AnyState, Goal::FinalState] {
            let budget = engine.budget.clone();
            let plainly = &mut |system: &mut OnDemand, budget: &Budget| {
                let followed = follow_plainly(system, &trace, goal, budget)?;
                by_vectors += usize::from(system.start == State::INITIAL);
                Ok(followed)
            };
            let explorer = &mut engine.explorer();
            let ways = [
                explorer.search_terms(root, plainly, &budget).unwrap(),
                explorer.search_vectors(root, plainly, &budget).unwrap(),
                quickly(|it| follow_in_parts(explorer, root, &trace, goal, it))
                    .unwrap()
                    .expect(&text),
            ];
            let [expected, others @ ..] = ways.map(|followed| match followed {
                Followed::Path(steps) => {
                    let labels = steps.iter().map(|step| step.label).filter(|it| !it.is_tau());
                    assert_eq!(Vec::from_iter(labels), trace, "{text}");
                    let states = states_of(&mut engine, root, &Run { steps, loop_start: None });
                    let is_final = engine.is_final(states[states.len() - 1]);
                    assert!(is_final || goal == Goal::AnyState, "{text}");
                    None
                }
                Followed::Stuck(done, possible) => Some((done, BTreeSet::from_iter(possible))),
            });
            assert!(others.iter().all(|other| *other == expected), "{text}");
            counts[goal as usize][usize::from(expected.is_some())] += 1;
        }
    }
    assert!((300..1200).contains(&by_vectors), "{by_vectors}");
    assert!(counts.as_flattened().iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn traces_are_found_among_more_silent_states_than_the_limit_allows() {
    let mut session = Session::new();
    session.run(
        "use philosophers; set max_states 300000
        Quiet = hide({take, put}, Table(14))
        Fasting = encap({eat(3)}, Quiet)",
    );
    for (statement, expected) in [
        ("check has_trace(Quiet, [eat(0), eat(7), eat(1), eat(0)])", "true"),
        ("check has_trace(Fasting, [eat(0), eat(7), eat(3)])", "eat(3) cannot happen"),
        ("check accepts(Quiet, [eat(0)])", "the process cannot terminate"),
        ("check Fasting <=_trace Quiet", "true"),
        ("check Fasting ~_trace Quiet", "Only the right has the trace [eat(3)]"),
        ("traces Quiet, 1", "eat(13)"),
    ] {
        let output = session.run(statement)[0].output().to_string();
        assert!(output.contains(expected), "{statement}: {output}");
    }
}

#[test]
fn each_way_on_its_own_gives_the_verdict() {
    // 18,000 states that spread fast, of which the shortcuts leave one.
    let picks = "hide({h}, par k in 1..3: (sum i in 1..25: h(i) . h(k, i))^w)";
    for (ways, basis) in [(Ways::PlainOnly, Basis::Given), (Ways::ShortcutsFirst, Basis::Reduced)] {
        let (mut engine, root) = start(picks);
        engine.begin_statement(ways);
        let decision = engine.decider().decide(Relation::Branching, [root, DELTA]).unwrap();
        assert!(decision.verdict == Ok(true) && decision.basis == basis);
    }
}

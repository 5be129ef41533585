//! The patterns against what they say of runs.

use super::*;

/// The usual definition for two parties, with a fixpoint for each.
const TWO_PARTIES: &str = "
    formula Served(y, x, F) = <(not y)*>(<x and not y>F or [any]false or [x]false and <not y>F)
    formula Two(R, y, one, other) = [any* . R]not nu X: Served(y, one, Served(y, other, X))";

/// Whether a complete run from one of these states has no `b`, and is just to the parties. If it
/// is endless, it may as well pass all of a strongly connected component for ever.
fn starves(system: &System, start: States, parties: &[Vec<&str>]) -> bool {
    let onward = |states| system.reach(states, |it| it != "b");
    system.members(onward(start)).any(|state| {
        let cycle = system.members(onward(1 << state)).filter(|&it| has(onward(1 << it), state));
        let cycle: States = cycle.map(|it| 1 << it).sum();
        let goes_round_by = |fits: &dyn Fn(&str) -> bool| {
            system.after(cycle, |it| it != "b" && fits(it)) & cycle != 0
        };
        let is_served = |party: &Vec<&str>| {
            goes_round_by(&|it| party.contains(&it))
                || cycle & !system.before(!0, |it| party.contains(&it)) != 0
        };
        !has(system.before(!0, |_| true), state)
            || goes_round_by(&|_| true) && parties.iter().all(is_served)
    })
}

#[test]
fn just_asks_for_a_response_on_the_just_runs() {
    const ACTIONS: [&str; 6] = ["a", "b", "c", "d", "w", "tau"];
    let rng = &mut Rng::with_seed(1);
    let (mut verdicts, mut by_justice, mut by_last_party) = ([[0; 2]; 5], 0, 0);
    for round in 0..150 {
        // Justice seldom matters in a random system.
        let each = ACTIONS.map(|action| vec![action]);
        let is_telling = |it: &System| starves(it, 1, &each[..2]) && !starves(it, 1, &each[..5]);
        let mut systems = std::iter::repeat_with(|| System::random(rng, 5, 4, &ACTIONS));
        let system = systems.find(|it| round % 3 == 0 || is_telling(it)).unwrap();
        let session = &mut session(&format!("{STORE}{TWO_PARTIES}\n{}", system.text()));
        let asked = system.after(system.reachable(), |it| it == "a");
        for count in 0..=4 {
            let party = |_| (0..rng.usize(1..=2)).map(|_| pick(rng, &ACTIONS[..5])).collect();
            let parties: Vec<Vec<_>> = (0..count).map(party).collect();
            let sets = Vec::from_iter(parties.iter().map(|it| format!("{{{}}}", it.join(", "))));
            let (sets, holds) = (sets.join(", "), !starves(&system, asked, &parties));
            let mut claims = vec![
                (format!("Just(a, b, [{sets}])"), holds),
                (format!("JustSoon(b, [{sets}])"), !starves(&system, 1, &parties)),
            ];
            if count == 2 {
                claims.extend(
                    ["JustResponse", "Two"].map(|it| (format!("{it}(a, b, {sets})"), holds)),
                );
            }
            for (claim, holds) in claims {
                let found = verdict(&succeeds(session, &format!("check S |= {claim}")));
                assert_eq!(found, Some(holds), "{}\n{claim}", system.text());
            }
            verdicts[count][usize::from(holds)] += 1;
            by_justice += usize::from(holds && starves(&system, asked, &[]));
            by_last_party +=
                usize::from(count > 2 && holds && starves(&system, asked, &parties[..count - 1]));
        }
    }
    assert!(verdicts.as_flattened().iter().all(|&it| it > 20), "{verdicts:?}");
    assert!(by_justice > 20 && by_last_party > 3, "{by_justice} {by_last_party}");
}

/// A complete run. If it is endless, it repeats its steps from `loop_start` on.
struct Run {
    steps: Vec<Edge>,
    loop_start: Option<usize>,
}

impl Run {
    /// All of up to so many steps that begin with these.
    fn all(system: &System, steps: Vec<Edge>, most: usize) -> Vec<Run> {
        let state = steps.last().map_or(0, |step| step.to);
        let onward = Vec::from_iter(system.edges.iter().filter(|edge| edge.from == state));
        let loops = (0..steps.len()).filter(|&at| steps[at].from == state).map(Some);
        let ends = loops.chain(onward.is_empty().then_some(None));
        let mut runs =
            Vec::from_iter(ends.map(|loop_start| Run { steps: steps.clone(), loop_start }));
        for &edge in onward.into_iter().filter(|_| steps.len() < most) {
            runs.extend(Run::all(system, [&steps[..], &[edge]].concat(), most));
        }
        runs
    }

    fn repeated(&self) -> &[Edge] {
        &self.steps[self.loop_start.unwrap_or(self.steps.len())..]
    }

    /// From a position on, until nothing new can come.
    fn actions(&self, position: usize) -> impl Iterator<Item = &str> {
        self.steps[position..].iter().chain(self.repeated()).map(|step| step.action)
    }

    fn states(&self) -> impl Iterator<Item = usize> {
        std::iter::once(0).chain(self.steps.iter().map(|step| step.to))
    }

    /// For the position after each `a`.
    fn after_each_a(&self, holds: impl Fn(usize) -> bool) -> bool {
        (0..self.steps.len()).all(|at| self.steps[at].action != "a" || holds(at + 1))
    }
}

/// What the rows of `help ltl` say, with `<a>true` for F and `<b>true` for G.
fn definition(formula: &str, system: &System, runs: &[Run]) -> bool {
    let [f, g] = ["a", "b"].map(|action| system.before(!0, |it| it == action));
    let all = |holds: &dyn Fn(&Run) -> bool| runs.iter().all(holds);
    let comes = |run: &Run, at, action| run.actions(at).any(|it| it == action);
    let recurs = |run: &Run, action| run.repeated().iter().any(|step| step.action == action);
    let first = |run: &Run, at, [one, other]: [&'static str; 2]| {
        run.actions(at).find(|&it| it == one || it == other).map(|it| it == one)
    };
    match formula {
        "Never(a)" => all(&|run| !comes(run, 0, "a")),
        "Soon(b)" => all(&|run| comes(run, 0, "b")),
        "Response(a, b)" => all(&|run| run.after_each_a(|at| comes(run, at, "b"))),
        "Always(Soon(b))" => all(&|run| recurs(run, "b")),
        "nu X: mu Y: [a]X and [not a]Y" => all(&|run| run.loop_start.is_none() || recurs(run, "a")),
        "mu X: nu Y: [a]X and [not a]Y" => all(&|run| !recurs(run, "a")),
        "[(not a)* . b]false" => all(&|run| first(run, 0, ["a", "b"]) != Some(false)),
        "[(not a)* . b]false and Soon(a)" => all(&|run| first(run, 0, ["a", "b"]) == Some(true)),
        "Never(a . (not b)* . c)" => {
            all(&|run| run.after_each_a(|at| first(run, at, ["b", "c"]) != Some(false)))
        }
        "[any* . a][not b]false" => {
            all(&|run| run.after_each_a(|at| run.actions(at).next().is_none_or(|it| it == "b")))
        }
        "Always(F)" => all(&|run| run.states().all(|it| has(f, it))),
        "Possibly(F)" => !all(&|run| !run.states().any(|it| has(f, it))),
        "Inevitably(G)" => all(&|run| run.states().any(|it| has(g, it))),
        "Until(F, G)" => {
            all(&|run| run.states().find(|&it| has(g | !f, it)).is_some_and(|it| has(g, it)))
        }
        "Always(<any>true or done)" => {
            all(&|run| run.loop_start.is_some() || has(system.finals, run.states().last().unwrap()))
        }
        "FairResponse(a, b)" => {
            let is_within_reach = |state: usize| system.reach(1 << state, |_| true) & g != 0;
            let is_unfair = |run: &Run| run.repeated().iter().all(|it| is_within_reach(it.to));
            let is_excused = |run: &Run| run.loop_start.is_some() && is_unfair(run);
            all(&|run| run.after_each_a(|at| comes(run, at, "b")) || is_excused(run))
        }
        _ => panic!("`{formula}` has no definition here"),
    }
}

#[test]
fn each_row_of_help_ltl_means_what_it_says() {
    let help = succeeds(&mut Session::new(), "help ltl");
    let rows = help["answer"]["rows"].as_array().unwrap().iter();
    let rows = rows.map(|row| row["code"].as_str().unwrap().replace("), ", ")\n"));
    let rows = Vec::from_iter(rows).join("\n");
    let is_formula = |row: &&str| !row.starts_with("use ") && !row.starts_with("Just(");
    let mut formulas = Vec::from_iter(rows.lines().filter(is_formula).map(|it| (it, [0; 2])));
    let rng = &mut Rng::with_seed(2);
    for _ in 0..150 {
        let system = System::random(rng, 3, 2, &["a", "a", "b", "b", "c", "tau"]);
        // Enough to come to an a, from there to a c, and then to close a loop.
        let runs = Run::all(&system, Vec::new(), 3 * system.count);
        let named = "formula F = <a>true; formula G = <b>true";
        let session = &mut session(&format!("{STORE}; {named}\n{}", system.text()));
        for (formula, verdicts) in &mut formulas {
            let holds = definition(formula, &system, &runs);
            let found = verdict(&succeeds(session, &format!("check S |= {formula}")));
            assert_eq!(found, Some(holds), "{}\n{formula}", system.text());
            verdicts[usize::from(holds)] += 1;
        }
    }
    assert!(formulas.len() > 10 && formulas.iter().all(|it| !it.1.contains(&0)), "{formulas:?}");
}

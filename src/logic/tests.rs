use fastrand::Rng;

use super::{Formula, Path, Regular, evidence, holds, holds_lazily};
use crate::budget::{Budget, Limit};
use crate::equivalence::tests::{continuation, explored_part, random_system, system};
use crate::lts::{Edge, Label, Lazy, Lts, State};

/// `None` is any action.
type Action = Option<Label>;
/// One bit for each state.
type States = u32;

fn matches(action: &Action, label: Label) -> bool {
    action.is_none_or(|wanted| wanted == label)
}

fn random_paths(rng: &mut Rng, depth: u32) -> Regular<Action> {
    let kind = if depth == 0 { 0 } else { rng.u8(..7) };
    let mut part = || random_paths(rng, depth - 1);
    match kind {
        3 => Regular::Sequence(vec![part(), part()]),
        4 => Regular::Choice(vec![part(), part()]),
        5 => Regular::Star(Box::new(part())),
        6 => Regular::Optional(Box::new(part())),
        _ => {
            Regular::Step([None, Some(Label::TAU), Some(Label(2)), Some(Label(3))][rng.usize(..4)])
        }
    }
}

/// `scope` has, for each binder around, whether an even number of `not`s lies between.
fn random_formula(rng: &mut Rng, depth: u32, scope: &[bool]) -> Formula<Action> {
    let part = |rng: &mut Rng, scope: &[bool]| Box::new(random_formula(rng, depth - 1, scope));
    match if depth == 0 { 0 } else { rng.u8(..12) } {
        1 => Formula::Not(part(rng, &scope.iter().map(|even| !even).collect::<Vec<bool>>())),
        2 => Formula::And(vec![*part(rng, scope), *part(rng, scope)]),
        3 => Formula::Or(vec![*part(rng, scope), *part(rng, scope)]),
        4..=6 => Formula::Diamond(random_paths(rng, 2), part(rng, scope)),
        7..=9 => Formula::Box(random_paths(rng, 2), part(rng, scope)),
        10 => Formula::Mu(scope.len().to_string(), part(rng, &[scope, &[true]].concat())),
        11 => Formula::Nu(scope.len().to_string(), part(rng, &[scope, &[true]].concat())),
        _ => match rng
            .choice((0..scope.len()).filter(|&index| scope[index]).collect::<Vec<usize>>())
        {
            Some(index) if rng.u8(..4) > 0 => Formula::Var(index.to_string()),
            _ => [Formula::True, Formula::False, Formula::Done][rng.usize(..3)].clone(),
        },
    }
}

fn fixpoint(mut set: States, step: impl Fn(States) -> States) -> States {
    while step(set) != set {
        set = step(set);
    }
    set
}

/// The states from which a fitting path leads into `goal`.
fn before(lts: &Lts, paths: &Regular<Action>, goal: States) -> States {
    match paths {
        Regular::Step(action) => {
            let fitting = lts
                .transitions()
                .filter(|&(_, label, to)| matches(action, label) && goal >> to.0 & 1 == 1);
            fitting.fold(0, |set, step| set | 1 << step.0.0)
        }
        Regular::Sequence(parts) => parts.iter().rfold(goal, |goal, part| before(lts, part, goal)),
        Regular::Choice(parts) => parts.iter().fold(0, |set, part| set | before(lts, part, goal)),
        Regular::Star(body) => fixpoint(goal, |set| set | before(lts, body, set)),
        Regular::Optional(body) => goal | before(lts, body, goal),
    }
}

fn meaning(lts: &Lts, formula: &Formula<Action>, scope: &[States]) -> States {
    match formula {
        Formula::True => !0,
        Formula::False => 0,
        Formula::Done => lts.finals().fold(0, |set, state| set | 1 << state.0),
        Formula::Not(body) => !meaning(lts, body, scope),
        Formula::And(parts) => parts.iter().fold(!0, |set, part| set & meaning(lts, part, scope)),
        Formula::Or(parts) => parts.iter().fold(0, |set, part| set | meaning(lts, part, scope)),
        Formula::Diamond(paths, body) => before(lts, paths, meaning(lts, body, scope)),
        Formula::Box(paths, body) => !before(lts, paths, !meaning(lts, body, scope)),
        Formula::Mu(_, body) => fixpoint(0, |set| meaning(lts, body, &[scope, &[set]].concat())),
        Formula::Nu(_, body) => fixpoint(!0, |set| meaning(lts, body, &[scope, &[set]].concat())),
        Formula::Var(name) => scope[name.parse::<usize>().unwrap()],
    }
}

struct OnDemand<'a>(&'a Lts);

impl Lazy for OnDemand<'_> {
    type Error = Limit;

    fn edges(&mut self, state: State) -> Result<Vec<Edge>, Limit> {
        Ok(self.0.edges(state).to_vec())
    }

    fn is_final(&self, state: State) -> bool {
        self.0.is_final(state)
    }
}

/// The path must be one of the system. After a single modality, it must fit and end as claimed.
fn check_path(lts: &Lts, formula: &Formula<Action>, verdict: bool, path: &Path) {
    let states: Vec<State> =
        [State::INITIAL].into_iter().chain(path.edges.iter().map(|edge| edge.target)).collect();
    assert!(path.edges.iter().zip(&states).all(|(edge, &state)| lts.edges(state).contains(edge)));
    assert!(path.loop_start.is_none_or(|start| states[start] == states[path.edges.len()]));
    if let Formula::Diamond(paths, body) | Formula::Box(paths, body) = formula
        && path.loop_start.is_none()
    {
        let steps = path
            .edges
            .iter()
            .enumerate()
            .map(|(at, edge)| (State::at(at), edge.label, State::at(at + 1)));
        let line = Lts::from_transitions(states.len(), steps, []);
        let agrees = |at: &usize| (meaning(lts, body, &[]) >> states[*at].0 & 1 == 1) == verdict;
        let goal = (0..states.len()).filter(agrees).fold(0, |set, at| set | 1 << at);
        assert!(
            verdict != matches!(formula, Formula::Diamond(..))
                || before(&line, paths, goal) & 1 == 1
        );
    }
}

#[test]
fn both_checkers_agree_with_the_fixpoint_semantics() {
    let (mut rng, budget, mut paths, mut early) = (Rng::with_seed(1), Budget::default(), 0, 0);
    for _ in 0..5000 {
        let (lts, formula) = (random_system(&mut rng), random_formula(&mut rng, 5, &[]));
        let truth = |lts: &Lts| meaning(lts, &formula, &[]) & 1 == 1;
        assert_eq!(
            holds(&formula, &lts, &matches, &budget),
            Ok(Some(truth(&lts))),
            "{formula:?} {lts:?}"
        );
        let mut found = vec![evidence(&formula, &lts, &matches, truth(&lts), &budget).unwrap()];
        if formula.is_bounded() {
            let fits = |_: &OnDemand, action: &Action, label| matches(action, label);
            let (verdict, path) =
                holds_lazily(&formula, &mut OnDemand(&lts), State::INITIAL, &fits, &budget)
                    .unwrap();
            assert_eq!(verdict, truth(&lts));
            found.push(path);
        }
        let part = explored_part(&mut rng, &lts);
        if let Some(verdict) = holds(&formula, &part, &matches, &budget).unwrap() {
            assert!(
                verdict == truth(&lts) && verdict == truth(&continuation(&mut rng, &part)),
                "{formula:?} {part:?}"
            );
            found.push(evidence(&formula, &part, &matches, verdict, &budget).unwrap());
            early += usize::from(!part.is_complete());
        }
        paths += found
            .iter()
            .flatten()
            .inspect(|path| check_path(&lts, &formula, truth(&lts), path))
            .count();
    }
    assert!(paths > 1000 && early > 500, "{paths} {early}");
}

#[test]
fn an_endless_path_shows_that_not_every_run_ends() {
    let ends = Formula::Mu(
        "X".into(),
        Box::new(Formula::Box(Regular::Step(None), Box::new(Formula::Var("X".into())))),
    );
    let path = evidence(&ends, &system("0a1 0b2 2c3 3a2 1!"), &matches, false, &Budget::default())
        .unwrap()
        .unwrap();
    assert_eq!(path.edges.iter().map(|edge| edge.target.0).collect::<Vec<u32>>(), [2, 3, 2]);
    assert_eq!(path.loop_start, Some(1));
}

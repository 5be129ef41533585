mod arenas;
mod reasons;

use fastrand::Rng;

use super::{Formula, Graph, Place, Reach, Regular, holds, holds_lazily};
use crate::base::budget::{Budget, Limit};
use crate::systems::equivalence::tests::{continuation, explored_part, random_system};
use crate::systems::equivalence::{Relation, minimize};
use crate::systems::lts::{Edge, Label, Lazy, Lts, State};

/// `None` is any action.
pub type Action = Option<Label>;
/// One bit for each state.
type States = u32;

pub fn matches(action: &Action, label: Label) -> bool {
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
pub fn random_formula(rng: &mut Rng, depth: u32, scope: &[bool]) -> Formula<Action> {
    let part = |rng: &mut Rng, scope: &[bool]| Box::new(random_formula(rng, depth - 1, scope));
    match if depth == 0 { 0 } else { rng.u8(..13) } {
        12 => Formula::Shown("F".into(), part(rng, scope)),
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

pub fn meaning(lts: &Lts, formula: &Formula<Action>, scope: &[States]) -> States {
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
        Formula::Shown(_, body) => meaning(lts, body, scope),
        Formula::Var(name) => scope[name.parse::<usize>().unwrap()],
        Formula::Condition(_) | Formula::Instance(_) => unreachable!("these formulas have no data"),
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

#[test]
fn both_checkers_agree_with_the_fixpoint_semantics() {
    let mut rng = Rng::with_seed(1);
    let budget = Budget::default();
    let mut early = 0;
    for _ in 0..5000 {
        let lts = random_system(&mut rng);
        let formula = random_formula(&mut rng, 5, &[]);
        let truth = |lts: &Lts| meaning(lts, &formula, &[]) & 1 == 1;
        let verdict = holds(&formula, &lts, &matches, &budget);
        assert_eq!(verdict, Ok(Some(truth(&lts))), "{formula:?} {lts:?}");
        if formula.is_bounded() {
            let fits = |_: &OnDemand, action: &Action, label| matches(action, label);
            let graph = &Graph::of(&formula);
            let start = Place { gate: graph.root, state: State::INITIAL };
            let verdict = holds_lazily(graph, &mut OnDemand(&lts), start, &fits, &budget);
            assert_eq!(verdict, Ok(truth(&lts)));
        }
        let part = explored_part(&mut rng, &lts);
        if let Some(verdict) = holds(&formula, &part, &matches, &budget).unwrap() {
            assert!(
                verdict == truth(&lts) && verdict == truth(&continuation(&mut rng, &part)),
                "{formula:?} {part:?}"
            );
            early += usize::from(!part.is_complete());
        }
    }
    assert!(early > 500, "{early}");
}

/// Fixpoints of both kinds that all depend on one another, which `random_formula` seldom gives.
pub fn alternating_formula(rng: &mut Rng) -> Formula<Action> {
    fn body(rng: &mut Rng, depth: u32, variables: usize) -> Formula<Action> {
        let part = |rng: &mut Rng| body(rng, depth - 1, variables);
        match if depth == 0 { 0 } else { rng.u8(1..6) } {
            1 => Formula::And(vec![part(rng), part(rng)]),
            2 | 3 => Formula::Or(vec![part(rng), part(rng)]),
            4 => Formula::Diamond(random_paths(rng, 1), Box::new(part(rng))),
            5 => Formula::Box(random_paths(rng, 1), Box::new(part(rng))),
            _ => {
                let variable = Box::new(Formula::Var(rng.usize(..variables).to_string()));
                let modality = if rng.bool() { Formula::Diamond } else { Formula::Box };
                modality(random_paths(rng, 0), variable)
            }
        }
    }
    let variables = rng.usize(2..=4);
    let parity = rng.usize(..2);
    (0..variables).rfold(body(rng, 3, variables), |body, variable| {
        let bind = if variable % 2 == parity { Formula::Mu } else { Formula::Nu };
        bind(variable.to_string(), Box::new(body))
    })
}

#[test]
fn a_formula_that_ignores_inert_steps_holds_alike_after_reduction() {
    fn paths(rng: &mut Rng) -> Regular<Action> {
        let piece = |rng: &mut Rng| match rng.u8(..5) {
            0 | 1 => Regular::Star(Box::new(random_paths(rng, 0))),
            2 => Regular::Star(Box::new(paths(rng))),
            _ => random_paths(rng, 1),
        };
        Regular::Sequence((0..rng.usize(1..=3)).map(|_| piece(rng)).collect())
    }
    fn formula(rng: &mut Rng, depth: u32, variables: usize) -> Formula<Action> {
        let part = |rng: &mut Rng, variables| Box::new(formula(rng, depth - 1, variables));
        let lives = || Formula::Diamond(Regular::Step(None), Box::new(Formula::True));
        let own = || Box::new(Formula::Var(variables.to_string()));
        match if depth == 0 { rng.u8(8..14) } else { rng.u8(..8) } {
            0 => Formula::And(vec![*part(rng, variables), *part(rng, variables)]),
            1 => Formula::Or(vec![*part(rng, variables), *part(rng, variables)]),
            2 | 3 => Formula::Diamond(paths(rng), part(rng, variables)),
            4 | 5 => Formula::Box(paths(rng), part(rng, variables)),
            6 => Formula::Mu(variables.to_string(), part(rng, variables + 1)),
            7 => Formula::Nu(variables.to_string(), part(rng, variables + 1)),
            8 if variables > 0 => Formula::Var(rng.usize(..variables).to_string()),
            9 => [lives(), Formula::Or(vec![Formula::Done, lives()])][rng.usize(..2)].clone(),
            10 => {
                let recurs = Formula::Box(random_paths(rng, 0), own());
                let body = if rng.bool() { Formula::And(vec![recurs, lives()]) } else { recurs };
                Formula::Mu(variables.to_string(), Box::new(body))
            }
            11 => Formula::Not(Box::new(Formula::Done)),
            _ => [Formula::True, Formula::False, Formula::Done][rng.usize(..3)].clone(),
        }
    }
    let reach = |action: &Action| match action {
        None => Reach::Everything,
        Some(Label::TAU) => Reach::Silent,
        Some(_) => Reach::Visible,
    };
    let mut rng = Rng::with_seed(3);
    let mut accepted = 0;
    let mut told_apart = 0;
    for _ in 0..1000 {
        let lts = random_system(&mut rng);
        let reduced = minimize(&lts, Relation::DivBranching, &Budget::default()).unwrap().lts;
        for depth in (0..40).map(|count| count % 4) {
            let formula = formula(&mut rng, depth, 0);
            let is_blind = formula.ignores_inert_steps(&reach);
            let agree = (meaning(&lts, &formula, &[]) ^ meaning(&reduced, &formula, &[])) & 1 == 0;
            assert!(agree || !is_blind, "{formula:?} {lts:?}");
            accepted += usize::from(is_blind && depth > 0);
            told_apart += usize::from(!agree);
        }
    }
    assert!(accepted > 2000 && told_apart > 100, "{accepted} {told_apart}");
}

//! The book's classification of a single system, with a witness for each "no".

use serde::Serialize;

use super::Relation;
use super::apart::{Apart, max_effort};
use super::arena::{Arena, Pair};
use super::evidence::{Operands, distinguishing};
use super::moves::{Rules, Steps};
use super::pairs::{Favour, PairGame, Wanted};
use super::refine::Bisimulation;
use crate::base::budget::{Budget, Limit};
use crate::systems::logic::Formula;
use crate::systems::lts::{Edge, Label, Lts, Side, Silent, State, end_of, trace_of};

const BRANCHING: Rules = Rules::bisimulation(Steps::Branching);

/// Below, s₀ =σ⇒ s says that a path with the visible actions σ leads from the initial state to s.
/// Numbers in brackets are sections of the book.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Property {
    /// If s₀ =σ⇒ s and s₀ =σ⇒ s', then s = s' (1.6). So a τ between two states breaks it.
    Deterministic,
    /// If s₀ =σ⇒ s and s₀ =σ⇒ s', then s and s' are branching bisimilar (1.6, 3.2).
    Determinate,
    /// There are finitely many pairs (σ, s) with s₀ =σ⇒ s (4.2): finitely many states, and every
    /// cycle is silent.
    Finite,
    /// Every reachable state has a step or has terminated successfully: no terminal state is
    /// unsuccessful (1.2, 4.2).
    DeadlockFree,
    /// No reachable state has an endless path of τ; with finitely many states, no τ-cycle. The book
    /// does not define it.
    DivergenceFree,
}

/// Why a property fails. Paths begin in the initial state.
pub enum Flaw<S = Edge> {
    Deadlock(Vec<S>),
    /// The steps from this index on form a cycle.
    Cycle(Vec<S>, usize),
    /// Two paths with the same trace. A formula holds at the end of the first only.
    Fork {
        paths: [Vec<S>; 2],
        formula: Option<Formula<Label>>,
    },
}

impl Flaw {
    fn fork(paths: [Vec<Edge>; 2]) -> Flaw {
        Flaw::Fork { paths, formula: None }
    }

    pub fn map<S>(self, mut step: impl FnMut(Edge) -> S) -> Flaw<S> {
        let mut steps = |path: Vec<Edge>| path.into_iter().map(&mut step).collect();
        match self {
            Flaw::Deadlock(path) => Flaw::Deadlock(steps(path)),
            Flaw::Cycle(path, start) => Flaw::Cycle(steps(path), start),
            Flaw::Fork { paths, formula } => Flaw::Fork { paths: paths.map(steps), formula },
        }
    }
}

impl Property {
    /// `None` if the explored part has no flaw but there is a frontier.
    pub fn holds(self, lts: &Lts, budget: &Budget) -> Result<Option<bool>, Limit> {
        let is_flawed = self.flaw(lts, budget)?.is_some();
        Ok(if is_flawed { Some(false) } else { lts.is_complete().then_some(true) })
    }

    /// A nearest flaw in the explored part; for determinacy, with a formula.
    pub fn witness(self, lts: &Lts, budget: &Budget) -> Result<Option<Flaw>, Limit> {
        let mut flaw = self.flaw(lts, budget)?;
        if let (Property::Determinate, Some(Flaw::Fork { paths, formula })) = (self, &mut flaw) {
            let ends = paths.each_ref().map(|path| end_of(State::INITIAL, path));
            *formula = tell_apart(lts, ends.into(), budget)?;
        }
        Ok(flaw)
    }

    fn flaw(self, lts: &Lts, budget: &Budget) -> Result<Option<Flaw>, Limit> {
        budget.check()?;
        Ok(match self {
            Property::DeadlockFree => lts
                .shortest_path(State::INITIAL, |state| lts.is_deadlock(state))
                .map(Flaw::Deadlock),
            Property::Finite => cycle(lts, |_| true, |label| !label.is_tau()),
            Property::DivergenceFree => cycle(lts, Label::is_tau, Label::is_tau),
            Property::Deterministic => {
                fork(&Arena::lone(lts, budget)?, State::INITIAL, |_| true).map(Flaw::fork)
            }
            Property::Determinate => unlike_fork(&Arena::lone(lts, budget)?)?.map(Flaw::fork),
        })
    }
}

/// A formula that only the first of two states satisfies, and that branching bisimilarity keeps.
fn tell_apart(lts: &Lts, pair: Pair, budget: &Budget) -> Result<Option<Formula<Label>>, Limit> {
    let arena = Arena::lone(lts, budget)?;
    let apart = Apart::quickest(Relation::Branching, BRANCHING, &arena, pair)?;
    let Some(attack) = apart.attack(pair)? else { return Ok(None) };
    distinguishing(&apart, &attack, Side::Left, Operands::Given)
}

/// A nearest cycle that keeps to the `allowed` labels and begins with a `wanted` one.
fn cycle(lts: &Lts, allowed: fn(Label) -> bool, wanted: fn(Label) -> bool) -> Option<Flaw> {
    let component_of = lts.components(allowed).0;
    let closing = |state: State| {
        let stays = |edge: &&Edge| {
            wanted(edge.label) && component_of[edge.target.index()] == component_of[state.index()]
        };
        lts.edges(state).iter().find(stays).copied()
    };
    let mut path = lts.shortest_path(State::INITIAL, |state| closing(state).is_some())?;
    let start = path.len();
    let state = end_of(State::INITIAL, &path);
    let first = closing(state)?;
    let kept = lts.transitions().filter(|step| allowed(step.1));
    let kept = Lts::from_transitions(lts.state_count(), kept, []);
    path.push(first);
    path.extend(kept.shortest_path(first.target, |other| other == state)?);
    Some(Flaw::Cycle(path, start))
}

/// The pairs of different states that one trace leads to because of this state's edges, with the
/// label that leads there; for τ, the first of the pair is the state itself.
fn splits<'a>(arena: &'a Arena, state: State) -> impl Iterator<Item = (Label, Pair)> + 'a {
    let edges = arena.lts.edges(state);
    let pairs = edges.iter().enumerate().flat_map(move |(index, edge)| {
        let is_rival = |other: &&Edge| other.label == edge.label && !edge.label.is_tau();
        let rivals = edges[index + 1..].iter().take_while(is_rival);
        let silent = edge.label.is_tau().then_some((state, edge.target));
        rivals.map(|other| (edge.target, other.target)).chain(silent).map(|pair| (edge.label, pair))
    });
    pairs.filter(|(_, (first, second))| first != second)
}

/// Two shortest paths with one trace whose ends differ.
fn fork(arena: &Arena, root: State, differ: impl Fn(Pair) -> bool) -> Option<[Vec<Edge>; 2]> {
    let split = |state: State| splits(arena, state).find(|&(_, pair)| differ(pair));
    let stem = arena.lts.shortest_path(root, |state| split(state).is_some())?;
    let (label, (first, second)) = split(end_of(root, &stem))?;
    let mut paths = [stem.clone(), stem];
    if !label.is_tau() {
        paths[0].push(Edge { label, target: first });
    }
    paths[1].push(Edge { label, target: second });
    Some(paths)
}

/// A system is determinate just if its branching quotient is deterministic.
fn unlike_fork(arena: &Arena) -> Result<Option<[Vec<Edge>; 2]>, Limit> {
    let quotient = arena.quotient(Bisimulation::Branching)?;
    let classes = &quotient.arena;
    let root = quotient.arena.roots.0;
    let found = if arena.is_complete() {
        fork(classes, root, |_| true)
    } else {
        let (favour, max_effort) = (Favour::Defender, max_effort(arena));
        let game = PairGame { rules: BRANCHING, favour, wanted: Wanted::AnyRoot, max_effort };
        let forks = classes.lts.states().flat_map(|state| splits(classes, state));
        let pairs = game.run(classes, forks.map(|(_, pair)| pair))?;
        fork(classes, root, |pair| pairs.rank(pair).is_some())
    };
    let Some(paths) = found else { return Ok(None) };
    let real = |path: &Vec<Edge>| {
        arena.route(State::INITIAL, &trace_of(path, Silent::Skipped), Silent::Skipped, |state| {
            quotient.class(state) == end_of(root, path)
        })
    };
    Ok(real(&paths[0])?.zip(real(&paths[1])?).map(Into::into))
}

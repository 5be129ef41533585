//! The book's classification of a single system, with a witness for each "no".

use super::Relation;
use super::apart::{Apart, max_effort};
use super::arena::{Arena, Pair};
use super::evidence::{Explanation, Words, distinguishing, end_of, trace_of};
use super::moves::{Rules, Second, Steps};
use super::pairs::{Favour, Search};
use super::refine::Bisimulation;
use crate::budget::{Budget, Limit};
use crate::lts::{Edge, Label, Lts, Names, Side, State};
use crate::markup::Style;

const BRANCHING: Rules = Rules { steps: Steps::Branching, second: Second::Anything };

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Property {
    /// A trace, τ left out, leads to one state only. So a τ between two states breaks it.
    Deterministic,
    /// The states that a trace leads to are branching bisimilar.
    Determinate,
    /// Finitely many states and finitely many traces: every cycle is silent.
    Finite,
    /// Successful termination is no deadlock.
    DeadlockFree,
    /// No τ-cycle.
    DivergenceFree,
}

/// Why a property fails.
enum Flaw {
    Deadlock(Vec<Edge>),
    /// The edges from this index on form a cycle.
    Cycle(Vec<Edge>, usize),
    /// Two paths with the same trace.
    Fork([Vec<Edge>; 2]),
}

impl Property {
    /// `None` if the explored part has no flaw but there is a frontier.
    pub fn holds(self, lts: &Lts, budget: &Budget) -> Result<Option<bool>, Limit> {
        Ok(if self.flaw(lts, budget)?.is_some() {
            Some(false)
        } else {
            lts.is_complete().then_some(true)
        })
    }

    /// For a system of which [`Property::holds`] said `Some(false)`.
    pub fn witness(
        self,
        lts: &Lts,
        names: &mut dyn Names,
        budget: &Budget,
    ) -> Result<Explanation, Limit> {
        let Some(flaw) = self.flaw(lts, budget)? else { return Ok(Explanation::default()) };
        let arena = Arena::lone(lts, budget)?;
        let mut words = Words::new(&arena, names);
        let end = |path: &[Edge]| end_of(State::INITIAL, path);
        let (lines, trace, paths) = match flaw {
            Flaw::Deadlock(path) => {
                let (trace, state) = (trace_of(&path, false), words.state(end(&path)));
                let line = text![
                    words.after(&trace),
                    ", it can be in ",
                    state,
                    ", which can do nothing and has not terminated."
                ];
                (vec![line], trace, [path, Vec::new()])
            }
            Flaw::Cycle(path, start) => {
                let (trace, state) = (trace_of(&path, false), words.state(end(&path)));
                let (stem, cycle) = (words.after(&trace[..start]), words.trace(&trace[start..]));
                let mut lines = vec![text![
                    stem,
                    ", it can be in ",
                    state,
                    " and repeat ",
                    cycle,
                    " for ever."
                ]];
                lines.extend(
                    (self == Property::Finite).then(|| text!["So it has infinitely many traces."]),
                );
                (lines, trace, [path, Vec::new()])
            }
            Flaw::Fork(paths) => {
                let (trace, pair) = (trace_of(&paths[0], true), (end(&paths[0]), end(&paths[1])));
                let (first, second) = (words.state(pair.0), words.state(pair.1));
                let mut lines = vec![text![
                    words.after(&trace),
                    ", it can be in ",
                    first,
                    " or in ",
                    second,
                    "."
                ]];
                if paths[0].len() != paths[1].len() && self == Property::Deterministic {
                    lines.push(text![
                        "A silent step leads from the one to the other, and traces leave it out."
                    ]);
                }
                if self == Property::Determinate {
                    let apart = Apart::quickest(Relation::Branching, BRANCHING, &arena, pair)?;
                    let formula = apart
                        .attack(pair)?
                        .map_or(Ok(None), |attack| distinguishing(&apart, &attack, true, false))?;
                    lines.push(text!["These are not branching bisimilar."]);
                    let formula = formula.map(|formula| {
                        Style::Code.of(formula.text(&|&label| words.action(label).to_string()))
                    });
                    lines
                        .extend(formula.map(|formula| text!["Only the first satisfies ", formula]));
                }
                (lines, trace, paths)
            }
        };
        Ok(Explanation { lines, formula: None, trace: Some((Side::Left, trace)), paths })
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
                fork(&Arena::lone(lts, budget)?, State::INITIAL, |_| true).map(Flaw::Fork)
            }
            Property::Determinate => unlike_fork(&Arena::lone(lts, budget)?)?.map(Flaw::Fork),
        })
    }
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
    let (start, state) = (path.len(), end_of(State::INITIAL, &path));
    let first = closing(state)?;
    let kept = Lts::from_transitions(
        lts.state_count(),
        lts.transitions().filter(|step| allowed(step.1)),
        [],
    );
    path.push(first);
    path.extend(kept.shortest_path(first.target, |other| other == state)?);
    Some(Flaw::Cycle(path, start))
}

/// The pairs of different states that one trace leads to because of this state's edges, with the
/// label that leads there; for τ, the first of the pair is the state itself.
fn splits<'a>(arena: &'a Arena, state: State) -> impl Iterator<Item = (Label, Pair)> + 'a {
    let edges = arena.lts.edges(state);
    let pairs = edges.iter().enumerate().flat_map(move |(index, edge)| {
        let rivals = edges[index + 1..]
            .iter()
            .take_while(|other| other.label == edge.label && !edge.label.is_tau());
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
    paths[0].extend((!label.is_tau()).then_some(Edge { label, target: first }));
    paths[1].push(Edge { label, target: second });
    Some(paths)
}

/// A system is determinate just if its branching quotient is deterministic.
fn unlike_fork(arena: &Arena) -> Result<Option<[Vec<Edge>; 2]>, Limit> {
    let quotient = arena.quotient(Bisimulation::Branching)?;
    let (classes, root) = (&quotient.arena, quotient.arena.roots.0);
    let found = if arena.is_complete() {
        fork(classes, root, |_| true)
    } else {
        let search = Search {
            rules: BRANCHING,
            favour: Favour::Defender,
            stops_at_first: true,
            max_effort: max_effort(arena),
        };
        let pairs = search.run(
            classes,
            classes.lts.states().flat_map(|state| splits(classes, state)).map(|split| split.1),
        )?;
        fork(classes, root, |pair| pairs.rank(pair).is_some())
    };
    let Some(paths) = found else { return Ok(None) };
    let real = |path: &Vec<Edge>| {
        arena.route(State::INITIAL, &trace_of(path, true), true, |state| {
            quotient.class(state) == end_of(root, path)
        })
    };
    Ok(real(&paths[0])?.zip(real(&paths[1])?).map(Into::into))
}

//! Smallest and deterministic systems with the same behaviour.

use super::arena::{Arena, build};
use super::moves::Steps;
use super::refine::{self, Bisimulation, Partition};
use super::weak::WeakMoves;
use super::{Method, Observed, Relation, decide};
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Edge, Label, Lts, Silent, State};

/// What [`shrink_by_traces`] may spend on sets of states.
const FREE_SETS: usize = 1_000;
const SETS_PER_STATE: usize = 2;
const MEMBERS_PER_TRANSITION: usize = 16;

pub struct Reduced {
    pub lts: Lts,
    /// For each state, one of the original states that it stands for.
    pub representative: Vec<State>,
}

pub fn can_minimize(relation: Relation) -> bool {
    match relation.method() {
        Method::Isomorphism | Method::Bisimulation(_) | Method::RootedBisimulation(_) => true,
        Method::Inclusion(Observed::StrongTraces | Observed::Traces | Observed::Language) => {
            !relation.is_preorder()
        }
        Method::Inclusion(_) | Method::Simulation(_) => false,
    }
}

/// The system with the fewest states that is related to this complete one, by a relation that
/// [`can_minimize`]. For traces and languages it is the smallest *deterministic* one.
pub fn minimize(lts: &Lts, relation: Relation, budget: &Budget) -> Result<Reduced, Limit> {
    assert!(can_minimize(relation));
    let modulo = |lts: &Lts, kind| Ok(merged(lts, &refine::partition(lts, kind, budget)?, kind));
    let reduced = match relation.method() {
        Method::Bisimulation(Steps::Weak) | Method::RootedBisimulation(Steps::Weak) => {
            weak(lts, relation.is_rooted(), budget)?
        }
        Method::Bisimulation(steps) => modulo(lts, steps.bisimulation())?,
        Method::RootedBisimulation(_) => rooted(lts, budget)?,
        Method::Inclusion(observed) => {
            let mut reduced = modulo(lts, observed.bisimulation())?;
            if observed == Observed::Language {
                reduced.lts = without_dead_ends(&reduced.lts);
            }
            reduced.then(deterministic(&reduced.lts, observed.silent(), usize::MAX, budget)?)
        }
        Method::Isomorphism | Method::Simulation(_) => {
            Reduced { lts: lts.clone(), representative: lts.states().collect() }
        }
    };
    let (lts, representative) = reduced.lts.reachable_from(State::INITIAL);
    Ok(reduced.then(Reduced { lts, representative }))
}

/// A small system with the traces and terminating traces of this complete one. The smallest
/// deterministic one may be exponentially larger than the branching quotient, so it gets a try in
/// proportion to that quotient, whose transitions `before_try` is told.
pub fn shrink_by_traces<E: From<Limit>>(
    lts: &Lts,
    budget: &Budget,
    before_try: impl FnOnce(usize) -> Result<(), E>,
) -> Result<Reduced, E> {
    let quotient = minimize(lts, Relation::Branching, budget)?;
    let lts = &quotient.lts;
    let has_choice = |state: State| {
        let edges = lts.edges(state);
        edges.iter().any(|edge| edge.label.is_tau())
            || !edges.is_sorted_by(|first, second| first.label < second.label)
    };
    if !lts.states().any(has_choice) {
        return Ok(quotient);
    }
    before_try(lts.transition_count())?;
    let mut bounded = budget.clone();
    bounded.max_states = budget.max_states.min(FREE_SETS + SETS_PER_STATE * lts.state_count());
    let max_work = (FREE_SETS + lts.transition_count()).saturating_mul(MEMBERS_PER_TRANSITION);
    match deterministic(lts, Silent::Skipped, max_work, &bounded) {
        Ok(it) if it.lts.state_count() <= lts.state_count() => Ok(quotient.then(it)),
        Ok(_) | Err(Limit::States(_)) => Ok(quotient),
        Err(limit) => Err(limit.into()),
    }
}

/// The smallest deterministic system with the same traces.
fn deterministic(
    lts: &Lts,
    silent: Silent,
    max_work: usize,
    budget: &Budget,
) -> Result<Reduced, Limit> {
    let (lts, sets) = subset_system(lts, silent, max_work, budget)?;
    let partition = refine::partition(&lts, Bisimulation::Strong, budget)?;
    let mut smallest = merged(&lts, &partition, Bisimulation::Strong);
    smallest.representative.iter_mut().for_each(|set| *set = sets[set.index()][0]);
    Ok(smallest)
}

/// The system without τ that has the same traces and language as this complete one, and for each
/// of its states the set of states that it stands for.
pub fn determinize(lts: &Lts, budget: &Budget) -> Result<(Lts, Vec<Vec<State>>), Limit> {
    subset_system(lts, Silent::Skipped, usize::MAX, budget)
}

impl Reduced {
    /// `next` is a reduction of this one.
    fn then(&self, next: Reduced) -> Reduced {
        let representative =
            next.representative.iter().map(|state| self.representative[state.index()]).collect();
        Reduced { lts: next.lts, representative }
    }

    /// Puts a new initial state in front, with these edges to the present states.
    fn add_root(&mut self, edges: impl IntoIterator<Item = Edge>, is_final: bool) {
        let (root, old) = (State::INITIAL, &self.lts);
        let shifted = |state: State| State(state.0 + 1);
        let first = edges.into_iter().map(|edge| (root, edge.label, shifted(edge.target)));
        let later = old.transitions().map(|(from, label, to)| (shifted(from), label, shifted(to)));
        let finals = old.finals().map(shifted).chain(is_final.then_some(root));
        self.lts = Lts::from_transitions(old.state_count() + 1, first.chain(later), finals);
        self.representative.insert(0, root);
    }
}

fn merged(lts: &Lts, partition: &Partition, kind: Bisimulation) -> Reduced {
    let mut representative = vec![State::INITIAL; partition.count];
    lts.states()
        .rev()
        .for_each(|state| representative[partition.class_of[state.index()] as usize] = state);
    Reduced { lts: refine::quotient(lts, partition, kind), representative }
}

/// The branching quotient, behind a root of its own unless the first steps are already right.
fn rooted(lts: &Lts, budget: &Budget) -> Result<Reduced, Limit> {
    let partition = refine::partition(lts, Bisimulation::Branching, budget)?;
    let mut reduced = merged(lts, &partition, Bisimulation::Branching);
    let root = State::INITIAL;
    let classes = &reduced.lts;
    let to_class =
        |edge: &Edge| Edge { target: State(partition.class_of[edge.target.index()]), ..*edge };
    let first_steps: std::collections::BTreeSet<Edge> =
        lts.edges(root).iter().map(to_class).collect();
    if first_steps != classes.edges(root).iter().copied().collect()
        || lts.is_final(root) != classes.is_final(root)
    {
        reduced.add_root(first_steps, lts.is_final(root));
    }
    Ok(reduced)
}

/// The weak classes, without the edges that other edges and τ make up for. A first τ that stays
/// in its class is all that the root condition would miss there.
fn weak(lts: &Lts, is_rooted: bool, budget: &Budget) -> Result<Reduced, Limit> {
    let mut class_of = decide::classes(Steps::Weak, &Arena::lone(lts, budget)?)?;
    class_of.truncate(lts.state_count());
    let stays = |edge: &Edge| edge.label.is_tau() && class_of[edge.target.index()] == class_of[0];
    let needs_root = is_rooted && lts.edges(State::INITIAL).iter().any(stays);
    let count = class_of.iter().max().map_or(0, |&last| last as usize + 1);
    let mut reduced = merged(lts, &Partition { class_of, count }, Bisimulation::Branching);
    let arena = Arena::lone(&reduced.lts, budget)?;
    let moves = WeakMoves::between_states(&arena)?;
    let reaches = |from: State, label, target: State| moves.contains(from, label, target.0);
    let mut lean = build(count, 0, |state, edges| {
        let all = reduced.lts.edges(state);
        for edge in all {
            budget.tick()?;
            let replaces = |other: &Edge| {
                other.label.is_tau() && reaches(other.target, edge.label, edge.target)
                    || other.label == edge.label && reaches(other.target, Label::TAU, edge.target)
            };
            if !all.iter().any(|other| other != edge && replaces(other)) {
                edges.push(*edge);
            }
        }
        Ok(())
    })?;
    reduced.lts.finals().for_each(|state| lean.set_final(state));
    reduced.lts = lean;
    if needs_root {
        reduced.add_root([Edge { label: Label::TAU, target: State::INITIAL }], false);
    }
    Ok(reduced)
}

/// Drops the edges after which no final state can be reached.
fn without_dead_ends(lts: &Lts) -> Lts {
    let alive = lts.states_before(lts.finals());
    let useful = lts.transitions().filter(|(.., target)| alive[target.index()]);
    Lts::from_transitions(lts.state_count(), useful, lts.finals())
}

fn subset_system(
    lts: &Lts,
    silent: Silent,
    max_work: usize,
    budget: &Budget,
) -> Result<(Lts, Vec<Vec<State>>), Limit> {
    let arena = Arena::lone(lts, budget)?;
    let mut subsets = arena.subsets(silent).with_max_work(max_work);
    subsets.intern([State::INITIAL])?;
    let ended = subsets.intern([arena.sink()])?;
    let mut transitions = Vec::new();
    let mut set = State::INITIAL;
    while set.index() < subsets.count() {
        transitions.extend(subsets.edges(set)?.iter().map(|edge| (set, edge.label, edge.target)));
        set.0 += 1;
    }
    let finals: Vec<State> =
        transitions.extract_if(.., |step| step.2 == ended).map(|step| step.0).collect();
    let (system, sets) =
        Lts::from_transitions(subsets.count(), transitions, finals).reachable_from(State::INITIAL);
    Ok((system, sets.into_iter().map(|set| subsets.members(set).to_vec()).collect()))
}

//! Reduces a network without building it: one component is added at a time, and the result is
//! minimised. The congruence properties (3.2, 4.5) say that this changes no verdict.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Halt;
use super::network::Network;
use crate::budget::{Budget, Limit};
use crate::engine::systems::{NAME_LIMIT, Recipe};
use crate::engine::{Engine, Model};
use crate::equivalence::{self, Relation};
use crate::lts::{Label, Lts, State};
use crate::print;
use crate::process::{FxIndexSet, Term};
use crate::syntax::Outcome;

/// A network with at most this many states is simply explored.
const SMALL: usize = 200_000;
const COMPONENT_STATES: usize = 100_000;

/// A way for the network to act. While components are added, the offers of those that are in
/// already give way to one label of what has been built.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Rule {
    built: Option<Label>,
    /// Each with its component.
    offers: Vec<(usize, Label)>,
    result: Label,
}

/// An added component, and for each state after it: the state before, and the component's.
type Stage = (usize, Vec<(State, State)>);

/// Labels from 2 on, since τ and termination are taken.
fn local(index: usize) -> Label {
    Label(index as u32 + 2)
}

impl Engine {
    /// A state that is as good as `root` for this relation: a reduced one if `root` is a large network.
    pub fn reduced_if_large(&mut self, root: Term, relation: Relation) -> Outcome<Term> {
        let Some(congruence) = relation.congruence() else { return Ok(root) };
        let is_network = Network::of(self, root).is_some_and(|network| network.leaves.len() > 2);
        if !is_network || !matches!(self.explore(root, SMALL)?.stop, Some(Limit::States(_))) {
            return Ok(root);
        }
        self.once(Recipe::Reduce(root, congruence, self.budget.max_states), |engine| {
            match engine.reduce_in_parts(root, congruence) {
                Ok(term) => Ok(term),
                Err(Halt::Fault(fault))
                    if matches!(fault.limit(), Some(Limit::Interrupted | Limit::Time)) =>
                {
                    Err(fault)
                }
                // A component on its own may reach states, and faults, that the network never does.
                Err(_) => Ok(root),
            }
        })
    }

    pub(super) fn reduce_in_parts(
        &mut self,
        root: Term,
        congruence: Relation,
    ) -> Result<Term, Halt> {
        let mut network = Network::of(self, root).ok_or(Halt::NeedsPlainRules)?;
        for leaf in 0..network.leaves.len() {
            let mut number = 0;
            while number < network.leaves[leaf].state_count() {
                if number > COMPONENT_STATES {
                    return Err(Halt::NeedsPlainRules);
                }
                network.expand(self, leaf, number as u32)?;
                number += 1;
            }
        }
        let (components, mut rules) = tables(&network);
        let mut built = Lts::from_transitions(1, [], [State::INITIAL]);
        let mut stages: Vec<Stage> = Vec::new();
        while let Some(leaf) = closest_component(&rules, &stages, components.len()) {
            let (product, pairs) =
                compose(&built, &components[leaf], leaf, &mut rules, &self.budget)?;
            let reduced = equivalence::minimize(&product, congruence, &self.budget)?;
            stages.push((
                leaf,
                reduced.representative.iter().map(|state| pairs[state.index()]).collect(),
            ));
            built = reduced.lts;
            self.budget.report("components combined", stages.len());
        }
        let results: FxHashMap<Label, Label> =
            rules.iter().filter_map(|rule| Some((rule.built?, rule.result))).collect();
        let transitions = built.transitions().map(|(source, label, target)| {
            (source, results.get(&label).copied().unwrap_or(label), target)
        });
        let lts = Lts::from_transitions(built.state_count(), transitions, built.finals());
        let describe = move |engine: &mut Engine, mut state: State| {
            let mut numbers = vec![0; stages.len()];
            for (leaf, pairs) in stages.iter().rev() {
                (state, State(numbers[*leaf])) = pairs[state.index()];
            }
            let term = network.term(engine, |leaf| numbers[leaf]);
            print::Content::State(term)
        };
        let name =
            format!("minimize({}, {})", print::exact(self, root, NAME_LIMIT), congruence.name());
        Ok(self.add_system(name, Model::Graph(Rc::new(lts), Box::new(describe)), false))
    }
}

/// Each component as a system, and the rules over their labels.
fn tables(network: &Network) -> (Vec<Lts>, Vec<Rule>) {
    let offer = |offer: u32| (network.offers[offer as usize].leaf as usize, local(offer as usize));
    let mut rules: FxIndexSet<Rule> = FxIndexSet::default();
    for (index, leader) in network.offers.iter().enumerate() {
        for (others, result) in &leader.leads {
            let offers =
                std::iter::once(index as u32).chain(others.iter().copied()).map(offer).collect();
            rules.insert(Rule { built: None, offers, result: *result });
        }
    }
    let components = network.leaves.iter().enumerate().map(|(index, leaf)| {
        let mut transitions = Vec::new();
        for (source, row) in leaf
            .rows
            .iter()
            .enumerate()
            .filter_map(|(number, row)| Some((State::at(number), row.as_ref()?)))
        {
            for &(result, target) in row.alone.clone().map(|at| &network.lone_moves[at as usize]) {
                let label = local(network.offers.len() + result.index());
                rules.insert(Rule { built: None, offers: vec![(index, label)], result });
                transitions.push((source, label, State(target)));
            }
            let joint = row.joint.clone().map(|at| network.joint_moves[at as usize]);
            transitions.extend(joint.map(|step| (source, offer(step.offer).1, State(step.target))));
        }
        Lts::from_transitions(leaf.state_count(), transitions, leaf.done.map(State))
    });
    (components.collect(), rules.into_iter().collect())
}

/// The component that communicates in the most ways with what has been built.
fn closest_component(rules: &[Rule], stages: &[Stage], count: usize) -> Option<usize> {
    let mut ties = vec![Some(0usize); count];
    stages.iter().for_each(|(leaf, _)| ties[*leaf] = None);
    for &(leaf, _) in rules.iter().filter(|rule| rule.built.is_some()).flat_map(|rule| &rule.offers)
    {
        ties[leaf] = ties[leaf].map(|ties| ties + 1);
    }
    (0..count).rev().filter(|&leaf| ties[leaf].is_some()).max_by_key(|&leaf| ties[leaf])
}

/// `built` beside one more component, and the pair that each of its states is. Updates the rules.
fn compose(
    built: &Lts,
    component: &Lts,
    leaf: usize,
    rules: &mut Vec<Rule>,
    budget: &Budget,
) -> Result<(Lts, Vec<(State, State)>), Limit> {
    type Sides = (Option<Label>, Option<Label>);
    // A rule that is complete is known by its result, so that equal actions can be merged.
    let mut labels: FxIndexSet<Result<Label, Sides>> = FxIndexSet::default();
    let mut moves: FxHashMap<Sides, Vec<Label>> =
        FxHashMap::from_iter([((Some(Label::TAU), None), vec![Label::TAU])]);
    let mut updated = FxIndexSet::default();
    for mut rule in rules.drain(..) {
        let own =
            rule.offers.iter().position(|offer| offer.0 == leaf).map(|at| rule.offers.remove(at).1);
        let sides = (rule.built, own);
        if sides != (None, None) {
            let label = match rule.offers.is_empty() {
                true if rule.result.is_tau() => Label::TAU,
                is_complete => local(
                    labels.insert_full(if is_complete { Ok(rule.result) } else { Err(sides) }).0,
                ),
            };
            moves.entry(sides).or_default().push(label);
            rule.built = Some(label);
        }
        if rule.built != Some(Label::TAU) {
            updated.insert(rule);
        }
    }
    rules.extend(updated);
    let (mut pairs, mut transitions) =
        (FxIndexSet::from_iter([(State::INITIAL, State::INITIAL)]), Vec::new());
    let mut index = 0;
    while let Some(&(x, y)) = pairs.get_index(index) {
        budget.admit(pairs.len())?;
        let choices = |lts: &'_ Lts, state: State| -> Vec<(Option<Label>, State)> {
            lts.edges(state)
                .iter()
                .map(|edge| (Some(edge.label), edge.target))
                .chain([(None, state)])
                .collect()
        };
        let theirs = choices(component, y);
        for (a, x) in choices(built, x) {
            for &(b, y) in &theirs {
                for &label in moves.get(&(a, b)).into_iter().flatten() {
                    transitions.push((
                        State::at(index),
                        label,
                        State::at(pairs.insert_full((x, y)).0),
                    ));
                }
            }
        }
        index += 1;
    }
    let finals =
        pairs.iter().enumerate().filter(|(_, (x, y))| built.is_final(*x) && component.is_final(*y));
    let product =
        Lts::from_transitions(pairs.len(), transitions, finals.map(|(index, _)| State::at(index)));
    Ok((product, pairs.into_iter().collect()))
}

//! Searches a network without trying its independent steps in every order (Valmari's stubborn sets).
//!
//! In each state a set of components is chosen that no other can influence: a rule that one of them
//! offers is either possible, with all its partners in the set, or held up by one in the set. Any path
//! on which one of them moves can then be reordered to begin with a step of the set. So following those
//! steps alone loses no deadlock and no termination, and keeps a shortest path to each.

use std::rc::Rc;

use super::lifting::Event;
use super::parts::{Offer, Parts, Rule};
use crate::base::budget::Budget;
use crate::engine::explore::Halt;
use crate::systems::lts::{Buckets, Edge, Frontier, Label, Lts, State, Trail};

/// A look at so many components and rules takes as long as a transition of plain exploration.
const LOOKS_PER_TRANSITION: usize = 4;

type Vector = Rc<[State]>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sought {
    Deadlock,
    Termination,
    /// Any that is not hidden.
    Action,
}

struct Search<'a> {
    parts: &'a Parts,
    /// For each state of each component, the rules in which it can play its part.
    offered: Vec<Buckets<u32>>,
}

/// Who needs whom in one state of the network.
struct Needs {
    /// Its states are the components.
    graph: Lts,
    /// The possible rules, each under its first component.
    possible: Vec<(usize, u32)>,
}

/// A shortest path to what is sought, if there is one. The search may look at `max_effort` components and
/// rules in all.
pub(super) fn search(
    parts: &Parts,
    sought: Sought,
    max_effort: usize,
    budget: &Budget,
    pay: &mut dyn FnMut(usize) -> Result<(), Halt>,
) -> Result<Option<Vec<Event>>, Halt> {
    let search = Search::new(parts);
    let goals = Vec::from_iter(parts.rules.iter().filter(|rule| !rule.result.is_tau()));
    let mut trail: Trail<Vector, u32> =
        Trail::new([vec![State::INITIAL; parts.components.len()].into()]);
    let mut effort = 0;
    while let Some((index, vector)) = trail.visit() {
        let needs = search.needs(&vector);
        let is_final =
            parts.components.iter().zip(&*vector).all(|(lts, &state)| lts.is_final(state));
        let path = |trail: &Trail<Vector, u32>| {
            Vec::from_iter(
                trail
                    .path_to(index)
                    .iter()
                    .map(|(rule, to)| event(&parts.rules[*rule as usize], to)),
            )
        };
        let chosen = match sought {
            Sought::Deadlock if needs.possible.is_empty() && !is_final => {
                return Ok(Some(path(&trail)));
            }
            Sought::Termination if is_final => return Ok(Some(path(&trail))),
            Sought::Deadlock | Sought::Termination => needs.fewest_steps(),
            Sought::Action => {
                if let Some(goal) =
                    goals.iter().find(|goal| search.obstacle(goal, &vector).is_none())
                {
                    let last = event(goal, &search.successors(goal, &vector)[0]);
                    return Ok(Some([path(&trail), vec![last]].concat()));
                }
                needs.steps_of(goals.iter().filter_map(|goal| search.obstacle(goal, &vector)))
            }
        };
        let before = effort;
        effort += vector.len() + needs.graph.transition_count() + goals.len();
        for rule in chosen {
            for successor in search.successors(&parts.rules[rule as usize], &vector) {
                effort += successor.len();
                trail.reach(rule, successor.into());
            }
        }
        pay((effort - before).div_ceil(LOOKS_PER_TRANSITION))?;
        budget.admit(if effort > max_effort { usize::MAX } else { trail.count() })?;
    }
    Ok(None)
}

fn event(rule: &Rule, after: &[State]) -> Event {
    let moves = rule.offers.iter().map(|offer| (offer.leaf, after[offer.leaf])).collect();
    Event { label: rule.result, built: None, moves }
}

impl Search<'_> {
    fn new(parts: &Parts) -> Search<'_> {
        let mut uses = Vec::new();
        for (number, rule) in parts.rules.iter().enumerate() {
            uses.extend(rule.offers.iter().map(|&offer| (offer, number as u32)));
        }
        uses.sort_unstable();
        let rules_with = |offer: Offer| {
            let from = uses.partition_point(|entry| entry.0 < offer);
            uses[from..].iter().take_while(move |entry| entry.0 == offer).map(|entry| entry.1)
        };
        let offered = parts.components.iter().enumerate().map(|(leaf, component)| {
            let mut entries = Vec::new();
            for state in component.states() {
                for same in component.edges(state).chunk_by(|a, b| a.label == b.label) {
                    let rules = rules_with(Offer { leaf, label: same[0].label });
                    entries.extend(rules.map(|rule| (state.index(), rule)));
                }
            }
            Buckets::new(component.state_count(), || entries.iter().copied())
        });
        Search { parts, offered: offered.collect() }
    }

    /// The first component that cannot play its part.
    fn obstacle(&self, rule: &Rule, vector: &[State]) -> Option<usize> {
        let is_lacking = |offer: &&Offer| {
            self.parts.components[offer.leaf]
                .sorted_edges_with(vector[offer.leaf], offer.label)
                .is_empty()
        };
        rule.offers.iter().find(is_lacking).map(|offer| offer.leaf)
    }

    fn successors(&self, rule: &Rule, vector: &[State]) -> Vec<Vec<State>> {
        let mut successors = vec![vector.to_vec()];
        for &Offer { leaf, label } in &rule.offers {
            for partial in std::mem::take(&mut successors) {
                for edge in self.parts.components[leaf].sorted_edges_with(vector[leaf], label) {
                    let mut successor = partial.clone();
                    successor[leaf] = edge.target;
                    successors.push(successor);
                }
            }
        }
        successors
    }

    fn needs(&self, vector: &[State]) -> Needs {
        let mut needs = Needs { graph: Lts::default(), possible: Vec::new() };
        let mut edges = Vec::new();
        let need = |leaf: usize| Edge { label: Label::TAU, target: State::at(leaf) };
        for (leaf, state) in vector.iter().enumerate() {
            edges.clear();
            for &number in self.offered[leaf].get(state.index()) {
                let rule = &self.parts.rules[number as usize];
                if let Some(obstacle) = self.obstacle(rule, vector) {
                    edges.push(need(obstacle));
                } else {
                    edges.extend(rule.offers.iter().map(|offer| need(offer.leaf)));
                    needs.possible.extend((rule.offers[0].leaf == leaf).then_some((leaf, number)));
                }
            }
            edges.sort_unstable();
            edges.dedup();
            needs.graph.push_state(&edges);
        }
        needs
    }
}

impl Needs {
    /// The possible rules of these components and of all that they need.
    fn steps_of(&self, components: impl Iterator<Item = usize>) -> Vec<u32> {
        let mut set: Frontier<State> = Frontier::new(components.map(State::at));
        while let Some((_, component)) = set.visit() {
            set.extend(self.graph.edges(component).iter().map(|edge| edge.target));
        }
        self.steps_where(|leaf| set.index_of(&State::at(leaf)).is_some())
    }

    /// Of the groups of components that need one another, and no other that can move, the one with
    /// the fewest possible rules; but some.
    fn fewest_steps(&self) -> Vec<u32> {
        let (group_of, count) = self.graph.components(|_| true);
        let mut steps = vec![0; count];
        self.possible.iter().for_each(|&(leaf, _)| steps[group_of[leaf] as usize] += 1);
        let members = Buckets::new(count, || {
            self.graph.states().map(|component| (group_of[component.index()] as usize, component))
        });
        let mut needs_a_mover = vec![false; count];
        for group in 0..count {
            let edges = members.get(group).iter().flat_map(|&member| self.graph.edges(member));
            let mut needed = edges.map(|edge| group_of[edge.target.index()] as usize);
            needs_a_mover[group] =
                needed.any(|other| other != group && (steps[other] > 0 || needs_a_mover[other]));
        }
        let closed = (0..count).filter(|&group| steps[group] > 0 && !needs_a_mover[group]);
        let best = closed.min_by_key(|&group| steps[group]);
        self.steps_where(|leaf| Some(group_of[leaf] as usize) == best)
    }

    fn steps_where(&self, is_chosen: impl Fn(usize) -> bool) -> Vec<u32> {
        self.possible.iter().filter(|&&(leaf, _)| is_chosen(leaf)).map(|&(_, rule)| rule).collect()
    }
}

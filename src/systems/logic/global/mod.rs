//! Evaluates a formula in all states at once. Without alternation of `mu` and `nu`, the time is
//! the size of the formula times that of the system.

mod strategy;

use std::cell::OnceCell;
use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{Formula, Gate, Graph};
use crate::base::budget::{Budget, Limit, deeper};
use crate::systems::lts::{Buckets, Edge, Label, Lts, State};
use strategy::{Choices, Settled};

const TOO_MANY_PLACES: Limit =
    Limit::Fixed { max: u32::MAX as usize, unit: "pairs of a state and a part of the formula" };

/// Whether the initial state satisfies the formula; `None` if that may depend on the frontier.
pub fn holds<A>(
    formula: &Formula<A>,
    lts: &Lts,
    matches: &dyn Fn(&A, Label) -> bool,
    budget: &Budget,
) -> Result<Option<bool>, Limit> {
    let graph = Graph::of(formula);
    for verdict in [true, false] {
        let value = Solution::solved(&graph, lts, matches, !verdict, None, budget)?.verdict();
        if value == verdict || lts.is_complete() {
            return Ok(Some(value));
        }
    }
    Ok(None)
}

/// The value of every gate in every state.
pub struct Solution<'a, A> {
    graph: &'a Graph<'a, A>,
    lts: &'a Lts,
    /// What a step from the frontier counts as. The graph is monotone, so `false` gives a lower
    /// bound for every continuation of the system, and `true` an upper bound.
    at_frontier: bool,
    /// For each step gate, its labels.
    fitting: Vec<FixedBitSet>,
    /// For each gate, the states where it holds.
    values: Vec<FixedBitSet>,
    /// Only if they are wanted.
    choices: Option<Choices>,
    /// The edges into each state, turned round.
    incoming: OnceCell<Buckets<Edge>>,
    budget: &'a Budget,
}

impl<'a, A> Solution<'a, A> {
    /// With the winner's choices. Whatever depends on the frontier counts against `expected`.
    pub fn with_strategy(
        graph: &'a Graph<'a, A>,
        lts: &'a Lts,
        matches: &dyn Fn(&A, Label) -> bool,
        expected: bool,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let choices = vec![Vec::new(); graph.gates.len()];
        Solution::solved(graph, lts, matches, !expected, Some(choices), budget)
    }

    pub fn verdict(&self) -> bool {
        self.values[self.graph.root].contains(State::INITIAL.index())
    }

    /// With `choices`, it fills those in.
    pub fn solved(
        graph: &'a Graph<'a, A>,
        lts: &'a Lts,
        matches: &dyn Fn(&A, Label) -> bool,
        at_frontier: bool,
        choices: Option<Choices>,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let labels = lts.labels();
        let fitting = graph.gates.iter().map(|gate| match gate {
            Gate::Step { action, .. } => {
                labels.iter().filter(|&&it| matches(action, it)).map(|it| it.index()).collect()
            }
            _ => FixedBitSet::new(),
        });
        let mut solution = Solution {
            graph,
            lts,
            at_frontier,
            fitting: fitting.collect(),
            values: vec![FixedBitSet::new(); graph.gates.len()],
            choices,
            incoming: OnceCell::new(),
            budget,
        };
        solution.solve(&Vec::from_iter(0..graph.gates.len()))?;
        Ok(solution)
    }

    /// Gives these gates, in increasing order, their values; those of all others stand.
    fn solve(&mut self, gates: &[usize]) -> Result<(), Limit> {
        let links = gates.iter().enumerate().flat_map(|(index, &gate)| {
            let children = self.graph.gates[gate].children().iter();
            let inside = children.filter_map(|child| gates.binary_search(child).ok());
            inside.map(move |child| (State::at(index), Label::TAU, State::at(child)))
        });
        let (component_of, count) =
            Lts::from_transitions(gates.len(), links, []).components(|_| true);
        let components = Buckets::new(count, || {
            component_of.iter().map(|&c| c as usize).zip(gates.iter().copied())
        });
        for component in (0..count).map(|number| components.get(number)) {
            let graph = self.graph;
            let fixpoints = component.iter().filter(|&&gate| graph.gates[gate].sign().is_some());
            let first = fixpoints.clone().copied().min_by_key(|&gate| graph.rank(gate));
            let least = first.and_then(|gate| graph.gates[gate].sign()).unwrap_or(true);
            let alternates = fixpoints.clone().any(|&gate| graph.gates[gate].sign() != Some(least));
            let Some(first) = first.filter(|_| alternates) else {
                self.propagate(component, least)?;
                continue;
            };
            // The instances of one fixpoint advance together.
            let (outer, inner): (Vec<usize>, Vec<usize>) =
                component.iter().partition(|&&gate| graph.is_same_fixpoint(first, gate));
            outer.iter().try_for_each(|&gate| self.reset(gate, !least))?;
            let mut settled = vec![Settled::default(); inner.len()];
            loop {
                deeper(|| self.solve(&inner))?;
                self.settle(&inner, least, &mut settled);
                let body = |&gate: &usize| self.values[graph.gates[gate].children()[0]].clone();
                let next = Vec::from_iter(outer.iter().map(body));
                if outer.iter().map(|&gate| &self.values[gate]).eq(&next) {
                    break;
                }
                outer.iter().zip(next).for_each(|(&gate, states)| self.values[gate] = states);
            }
        }
        Ok(())
    }

    fn reset(&mut self, gate: usize, value: bool) -> Result<(), Limit> {
        self.values[gate].grow(self.lts.state_count());
        self.values[gate].set_range(.., value);
        self.budget.check()
    }

    /// Solves gates whose fixpoints are all of one kind: each starts without the value `goal`, and
    /// gets it once enough of its successors have it.
    fn propagate(&mut self, component: &[usize], goal: bool) -> Result<(), Limit> {
        let mut parents = FxHashMap::<usize, Vec<usize>>::default();
        for (index, &gate) in component.iter().enumerate() {
            self.reset(gate, !goal)?;
            for &child in self.graph.gates[gate].children() {
                parents.entry(child).or_default().push(index);
            }
        }
        let mut missing = Vec::new();
        let mut ready = VecDeque::new();
        for &gate in component {
            self.budget.check()?;
            let counts: Vec<u32> =
                self.lts.states().map(|state| self.missing(gate, state, goal)).collect();
            let supplied = self.lts.states().filter(|state| counts[state.index()] == 0);
            ready.extend(supplied.map(|state| (gate, state)));
            missing.push(counts);
        }
        let parents: Vec<Vec<usize>> =
            component.iter().map(|gate| parents.remove(gate).unwrap_or_default()).collect();
        let is_timed = self.choices.is_some();
        let timed = if is_timed && component.len() > 1 { component.len() } else { 0 };
        let mut times = vec![vec![0; self.lts.state_count()]; timed];
        let mut now = 0u32;
        while let Some((gate, state)) = ready.pop_front() {
            self.budget.tick()?;
            self.values[gate].set(state.index(), goal);
            let own = component.partition_point(|&other| other < gate);
            if let Some(times) = times.get_mut(own) {
                times[state.index()] = now;
                now = now.checked_add(1).ok_or(TOO_MANY_PLACES)?;
            }
            for &index in &parents[own] {
                let parent = component[index];
                let takes_step = matches!(self.graph.gates[parent], Gate::Step { .. });
                let mut supply = |state: State| {
                    let count = &mut missing[index][state.index()];
                    match *count {
                        // For short runs, what takes a step waits for all that takes none.
                        1 if is_timed && takes_step => ready.push_back((parent, state)),
                        1 => ready.push_front((parent, state)),
                        _ => {}
                    }
                    *count = count.saturating_sub(1);
                };
                if takes_step {
                    let fits = |edge: &&Edge| self.fitting[parent].contains(edge.label.index());
                    let edges =
                        self.incoming.get_or_init(|| self.lts.incoming()).get(state.index());
                    edges.iter().filter(fits).for_each(|edge| supply(edge.target));
                } else {
                    supply(state);
                }
            }
        }
        drop(missing);
        if is_timed { self.choose(component, goal, &times) } else { Ok(()) }
    }

    /// How many more successors must get the value `goal` before this gate does.
    fn missing(&self, gate: usize, state: State, goal: bool) -> u32 {
        let lacks = |child: usize, state: State| self.values[child].contains(state.index()) != goal;
        let needs_one = self.graph.gates[gate].follows_one(goal);
        let count = |lacking: &mut dyn Iterator<Item = bool>| match needs_one {
            true => u32::from(lacking.min().unwrap_or(true)),
            false => lacking.filter(|&lacks| lacks).count() as u32,
        };
        match self.graph.gates[gate] {
            Gate::Done(wanted) => u32::from((self.lts.is_final(state) == wanted) != goal),
            Gate::Step { .. } if !self.lts.is_explored(state) => {
                u32::from(self.at_frontier != goal)
            }
            Gate::Open(_) => u32::from(self.at_frontier != goal),
            Gate::Step { next, .. } => {
                let edges = self.lts.edges(state).iter();
                let steps = edges.filter(|edge| self.fitting[gate].contains(edge.label.index()));
                count(&mut steps.map(|edge| lacks(next, edge.target)))
            }
            ref other => count(&mut other.children().iter().map(|&child| lacks(child, state))),
        }
    }
}

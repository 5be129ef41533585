//! Evaluates a formula in all states at once. Without alternation of `mu` and `nu`, the time is
//! the size of the formula times that of the system.

use std::cell::OnceCell;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::graph::{Graph, Node};
use super::{Formula, Path, path};
use crate::budget::{Budget, Limit, deeper};
use crate::lts::{Buckets, Edge, Label, Lts, State};

/// Whether the initial state satisfies the formula; `None` if that may depend on the frontier.
pub fn holds<A>(
    formula: &Formula<A>,
    lts: &Lts,
    matches: &dyn Fn(&A, Label) -> bool,
    budget: &Budget,
) -> Result<Option<bool>, Limit> {
    let graph = Graph::of(formula);
    for verdict in [true, false] {
        let value =
            Solver::solved(&graph, lts, matches, !verdict, budget)?.values[graph.root].contains(0);
        if value == verdict || lts.is_complete() {
            return Ok(Some(value));
        }
    }
    Ok(None)
}

/// The path that shows the `verdict` of [`holds`], if a single path does.
pub fn evidence<A>(
    formula: &Formula<A>,
    lts: &Lts,
    matches: &dyn Fn(&A, Label) -> bool,
    verdict: bool,
    budget: &Budget,
) -> Result<Option<Path>, Limit> {
    let graph = Graph::of(formula);
    let solver = Solver::solved(&graph, lts, matches, !verdict, budget)?;
    let agrees = |node: usize, state: State| solver.values[node].contains(state.index()) == verdict;
    let steps = |node: usize, state: State| {
        lts.edges(state)
            .iter()
            .filter(|edge| solver.fitting[node].contains(edge.label.index()))
            .copied()
            .collect()
    };
    path::find(&graph, State::INITIAL, verdict, &agrees, &steps, budget)
}

struct Solver<'a, A> {
    nodes: &'a [Node<'a, A>],
    lts: &'a Lts,
    /// What a step from the frontier counts as. The graph is monotone, so `false` gives a lower
    /// bound for every continuation of the system, and `true` an upper bound.
    at_frontier: bool,
    /// For each step node, its labels.
    fitting: Vec<FixedBitSet>,
    /// For each node, the states where it holds.
    values: Vec<FixedBitSet>,
    /// The edges into each state, turned round.
    incoming: OnceCell<Buckets<Edge>>,
    budget: &'a Budget,
}

impl<'a, A> Solver<'a, A> {
    fn solved(
        graph: &'a Graph<'a, A>,
        lts: &'a Lts,
        matches: &dyn Fn(&A, Label) -> bool,
        at_frontier: bool,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let (nodes, labels) = (&graph.nodes[..], lts.labels());
        let fitting = nodes.iter().map(|node| match node {
            Node::Step { action, .. } => labels
                .iter()
                .filter(|&&label| matches(action, label))
                .map(|label| label.index())
                .collect(),
            _ => FixedBitSet::new(),
        });
        let (fitting, values) = (fitting.collect(), vec![FixedBitSet::new(); nodes.len()]);
        let mut solver =
            Solver { nodes, lts, at_frontier, fitting, values, incoming: OnceCell::new(), budget };
        solver.solve(&(0..nodes.len()).collect::<Vec<_>>())?;
        Ok(solver)
    }

    /// Gives these nodes, in increasing order, their values; those of all others stand.
    fn solve(&mut self, nodes: &[usize]) -> Result<(), Limit> {
        let links = nodes.iter().enumerate().flat_map(|(index, &node)| {
            let inside = self.nodes[node]
                .children()
                .iter()
                .filter_map(|child| nodes.binary_search(child).ok());
            inside.map(move |child| (State::at(index), Label::TAU, State::at(child)))
        });
        let (component_of, count) =
            Lts::from_transitions(nodes.len(), links, []).components(|_| true);
        let components = Buckets::new(count, || {
            component_of.iter().map(|&c| c as usize).zip(nodes.iter().copied())
        });
        for component in (0..count).map(|number| components.get(number)) {
            let mut signs =
                component.iter().filter_map(|&node| Some((node, self.nodes[node].sign()?)));
            let (outer, least) = signs.next().unwrap_or((0, true));
            if signs.all(|(_, sign)| sign == least) {
                self.propagate(component, least)?;
                continue;
            }
            let inner: Vec<usize> =
                component.iter().copied().filter(|&node| node != outer).collect();
            let body = self.nodes[outer].children()[0];
            self.reset(outer, !least)?;
            loop {
                deeper(|| self.solve(&inner))?;
                if self.values[outer] == self.values[body] {
                    break;
                }
                self.values[outer] = self.values[body].clone();
            }
        }
        Ok(())
    }

    fn reset(&mut self, node: usize, value: bool) -> Result<(), Limit> {
        self.values[node].grow(self.lts.state_count());
        self.values[node].set_range(.., value);
        self.budget.check()
    }

    /// Solves nodes whose fixpoints are all of one kind: each starts without the value `goal`, and
    /// gets it once enough of its successors have it.
    fn propagate(&mut self, component: &[usize], goal: bool) -> Result<(), Limit> {
        let mut parents = FxHashMap::<usize, Vec<usize>>::default();
        for (index, &node) in component.iter().enumerate() {
            self.reset(node, !goal)?;
            self.nodes[node]
                .children()
                .iter()
                .for_each(|&child| parents.entry(child).or_default().push(index));
        }
        let (mut missing, mut ready) = (Vec::new(), Vec::new());
        for &node in component {
            self.budget.check()?;
            let counts: Vec<u32> =
                self.lts.states().map(|state| self.missing(node, state, goal)).collect();
            ready.extend(
                self.lts
                    .states()
                    .filter(|state| counts[state.index()] == 0)
                    .map(|state| (node, state)),
            );
            missing.push(counts);
        }
        let parents: Vec<Vec<usize>> =
            component.iter().map(|node| parents.remove(node).unwrap_or_default()).collect();
        while let Some((node, state)) = ready.pop() {
            self.budget.tick()?;
            self.values[node].set(state.index(), goal);
            for &index in &parents[component.partition_point(|&other| other < node)] {
                let parent = component[index];
                let mut supply = |state: State| {
                    let count = &mut missing[index][state.index()];
                    ready.extend((*count == 1).then_some((parent, state)));
                    *count = count.saturating_sub(1);
                };
                if let Node::Step { .. } = self.nodes[parent] {
                    let fits = |edge: &&Edge| self.fitting[parent].contains(edge.label.index());
                    self.incoming()
                        .get(state.index())
                        .iter()
                        .filter(fits)
                        .for_each(|edge| supply(edge.target));
                } else {
                    supply(state);
                }
            }
        }
        Ok(())
    }

    /// How many more successors must get the value `goal` before this node does.
    fn missing(&self, node: usize, state: State, goal: bool) -> u32 {
        let lacks = |child: usize, state: State| self.values[child].contains(state.index()) != goal;
        let count =
            |lacking: &mut dyn Iterator<Item = bool>| match self.nodes[node].follows_one(goal) {
                true => u32::from(lacking.min().unwrap_or(true)),
                false => lacking.filter(|&lacks| lacks).count() as u32,
            };
        match self.nodes[node] {
            Node::Done(wanted) => u32::from((self.lts.is_final(state) == wanted) != goal),
            Node::Step { .. } if !self.lts.is_explored(state) => {
                u32::from(self.at_frontier != goal)
            }
            Node::Step { next, .. } => {
                let steps = self
                    .lts
                    .edges(state)
                    .iter()
                    .filter(|edge| self.fitting[node].contains(edge.label.index()));
                count(&mut steps.map(|edge| lacks(next, edge.target)))
            }
            ref other => count(&mut other.children().iter().map(|&child| lacks(child, state))),
        }
    }

    fn incoming(&self) -> &Buckets<Edge> {
        self.incoming.get_or_init(|| self.lts.incoming())
    }
}

//! Evaluates a bounded formula on the fly, looking only at the states that it needs.

use rustc_hash::FxHashMap;

use super::graph::{Graph, Node};
use super::{Formula, Path, path};
use crate::budget::{Budget, deeper};
use crate::lts::{Edge, Label, Lazy, State};

/// Whether `start` satisfies a formula that [`Formula::is_bounded`], and the path that shows it if
/// a single path does. `matches` is handed the system, whose labels may be new.
pub fn holds_lazily<A, L: Lazy>(
    formula: &Formula<A>,
    system: &mut L,
    start: State,
    matches: &dyn Fn(&L, &A, Label) -> bool,
    budget: &Budget,
) -> Result<(bool, Option<Path>), L::Error> {
    let graph = Graph::of(formula);
    let (edges, values) = Default::default();
    let mut search = Search { graph: &graph, system, matches, edges, values, budget };
    let verdict = search.value(graph.root, start)?;
    let agrees = |node: usize, state: State| search.values.get(&(node, state)) == Some(&verdict);
    let steps = |node: usize, state: State| search.steps(node, state);
    Ok((verdict, path::find(&graph, start, verdict, &agrees, &steps, budget)?))
}

struct Search<'a, A, L> {
    graph: &'a Graph<'a, A>,
    system: &'a mut L,
    matches: &'a dyn Fn(&L, &A, Label) -> bool,
    edges: FxHashMap<State, Vec<Edge>>,
    values: FxHashMap<(usize, State), bool>,
    budget: &'a Budget,
}

impl<A, L: Lazy> Search<'_, A, L> {
    /// The edges that fit a step node, from a state whose edges have been asked for.
    fn steps(&self, node: usize, state: State) -> Vec<Edge> {
        let Node::Step { action, .. } = self.graph.nodes[node] else { return Vec::new() };
        self.edges[&state]
            .iter()
            .filter(|edge| (self.matches)(self.system, action, edge.label))
            .copied()
            .collect()
    }

    fn value(&mut self, node: usize, state: State) -> Result<bool, L::Error> {
        if let Some(&value) = self.values.get(&(node, state)) {
            return Ok(value);
        }
        self.budget.admit(self.edges.len())?;
        let (any, successors): (bool, Vec<(usize, State)>) = match self.graph.nodes[node] {
            Node::Done(wanted) => (self.system.is_final(state) != wanted, Vec::new()),
            Node::Junction { any, ref parts } => {
                (any, parts.iter().map(|&part| (part, state)).collect())
            }
            Node::Step { any, next, .. } => {
                if !self.edges.contains_key(&state) {
                    self.edges.insert(state, self.system.edges(state)?);
                }
                (any, self.steps(node, state).iter().map(|edge| (next, edge.target)).collect())
            }
            Node::Fixpoint { .. } => unreachable!("the formula is bounded"),
        };
        let mut value = !any;
        for (next, target) in successors {
            if deeper(|| self.value(next, target))? == any {
                value = any;
                break;
            }
        }
        self.values.insert((node, state), value);
        Ok(value)
    }
}

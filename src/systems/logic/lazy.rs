//! Evaluates a bounded formula on the fly, looking only at the states that it needs.

use rustc_hash::FxHashMap;

use super::{Evaluation, Gate, Graph, Hop, Place, Reason, reason};
use crate::base::budget::{Budget, deeper};
use crate::systems::lts::{Edge, Label, Lazy, State};

/// The value of a place whose gate [`Graph::is_bounded`]. `matches` is handed the system, whose labels
/// may be new.
pub fn holds_lazily<A, L: Lazy>(
    graph: &Graph<A>,
    system: &mut L,
    place: Place,
    matches: &dyn Fn(&L, &A, Label) -> bool,
    budget: &Budget,
) -> Result<bool, L::Error> {
    LazyChecker::new(graph, system, matches, budget).evaluate(place)
}

/// The reason for the verdict of [`holds_lazily`].
pub fn reason_lazily<A, L: Lazy>(
    graph: &Graph<A>,
    system: &mut L,
    start: State,
    matches: &dyn Fn(&L, &A, Label) -> bool,
    budget: &Budget,
) -> Result<Reason, L::Error> {
    let mut checker = LazyChecker::new(graph, system, matches, budget);
    let verdict = checker.evaluate(Place { gate: graph.root, state: start })?;
    Ok(reason(graph, &checker, start, verdict, budget)?)
}

struct LazyChecker<'a, A, L> {
    graph: &'a Graph<'a, A>,
    system: &'a mut L,
    matches: &'a dyn Fn(&L, &A, Label) -> bool,
    edges: FxHashMap<State, Vec<Edge>>,
    values: FxHashMap<Place, bool>,
    budget: &'a Budget,
}

impl<'a, A, L: Lazy> LazyChecker<'a, A, L> {
    fn new(
        graph: &'a Graph<'a, A>,
        system: &'a mut L,
        matches: &'a dyn Fn(&L, &A, Label) -> bool,
        budget: &'a Budget,
    ) -> Self {
        let edges = FxHashMap::default();
        LazyChecker { graph, system, matches, edges, values: FxHashMap::default(), budget }
    }

    fn evaluate(&mut self, place: Place) -> Result<bool, L::Error> {
        if let Some(&value) = self.values.get(&place) {
            return Ok(value);
        }
        self.budget.admit(self.edges.len())?;
        let any = match self.graph.gates[place.gate] {
            Gate::Done(wanted) => self.system.is_final(place.state) != wanted,
            Gate::Junction { any, .. } => any,
            Gate::Step { any, .. } => {
                if !self.edges.contains_key(&place.state) {
                    self.edges.insert(place.state, self.system.edges(place.state)?);
                }
                any
            }
            Gate::Fixpoint { .. } | Gate::Open(_) => unreachable!("the formula is bounded"),
        };
        let mut value = !any;
        for hop in self.hops(place) {
            if deeper(|| self.evaluate(hop.to))? == any {
                value = any;
                break;
            }
        }
        self.values.insert(place, value);
        Ok(value)
    }
}

impl<A, L: Lazy> Evaluation for LazyChecker<'_, A, L> {
    fn value(&self, place: Place) -> Option<bool> {
        self.values.get(&place).copied()
    }

    fn hops(&self, place: Place) -> Vec<Hop> {
        let Gate::Step { action, next, .. } = self.graph.gates[place.gate] else {
            let children = self.graph.gates[place.gate].children().iter();
            return children
                .map(|&gate| Hop { label: None, to: Place { gate, ..place } })
                .collect();
        };
        let edges = self.edges[&place.state].iter();
        let steps = edges.filter(|edge| (self.matches)(self.system, action, edge.label));
        let to = |edge: &Edge| Place { gate: next, state: edge.target };
        steps.map(|edge| Hop { label: Some(edge.label), to: to(edge) }).collect()
    }

    fn choice(&self, place: Place) -> Option<Hop> {
        self.hops(place).into_iter().find(|hop| self.value(hop.to) == self.value(place))
    }
}

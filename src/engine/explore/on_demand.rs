//! The states of a process, for a search that wants only some of them.

use super::Halt;
use super::product::{Product, Successors};
use crate::base::budget::{Budget, Limit};
use crate::engine::Explorer;
use crate::engine::process::Term;
use crate::language::syntax::{Fault, Outcome};
use crate::systems::lts::{Edge, Lazy, State};

/// Looks for an answer among as many states as this budget admits.
pub type Search<'a, T> = dyn FnMut(&mut OnDemand, &Budget) -> Outcome<T> + 'a;

/// A state is a vector of the product if there is one, and else a term.
pub struct OnDemand<'a> {
    pub explorer: Explorer<'a>,
    pub start: State,
    product: Option<(Product, Successors)>,
    needs_plain_rules: bool,
}

impl OnDemand<'_> {
    pub fn term(&mut self, state: State) -> Term {
        match &self.product {
            Some((product, _)) => product.term_at(&mut self.explorer, state),
            None => Term(state.0),
        }
    }
}

impl Lazy for OnDemand<'_> {
    type Error = Fault;

    fn edges(&mut self, state: State) -> Outcome<Vec<Edge>> {
        let Some((product, successors)) = &mut self.product else {
            return self.explorer.semantics().edges(state);
        };
        match product.edges(&mut self.explorer, state, successors) {
            Ok(edges) => Ok(edges.to_vec()),
            Err(Halt::Fault(fault)) => Err(fault),
            Err(Halt::NeedsPlainRules) => {
                // This only ends the search, which then starts again.
                self.needs_plain_rules = true;
                Err(Limit::States(0).into())
            }
        }
    }

    fn is_final(&self, state: State) -> bool {
        match &self.product {
            Some((product, _)) => product.is_final(state),
            None => self.explorer.is_final(Term(state.0)),
        }
    }
}

impl Explorer<'_> {
    pub fn search_terms<T>(
        &mut self,
        root: Term,
        search: &mut Search<T>,
        budget: &Budget,
    ) -> Outcome<T> {
        let (explorer, start) = (self.explorer(), State(root.0));
        search(&mut OnDemand { explorer, start, product: None, needs_plain_rules: false }, budget)
    }

    /// Far quicker on a network, but the steps of a state may come in another order.
    pub fn search_vectors<T>(
        &mut self,
        root: Term,
        search: &mut Search<T>,
        budget: &Budget,
    ) -> Outcome<T> {
        if let product @ Some(_) = Product::of(self, root).map(|it| (it, Successors::default())) {
            let (explorer, start) = (self.explorer(), State::INITIAL);
            let mut system = OnDemand { explorer, start, product, needs_plain_rules: false };
            let answer = search(&mut system, budget);
            if !system.needs_plain_rules {
                return answer;
            }
        }
        self.search_terms(root, search, budget)
    }
}

//! The product of two systems.

use super::{Edge, Frontier, Label, Lts, State};
use crate::base::budget::{Budget, Limit};

pub type Pair = (State, State);

impl Lts {
    /// The pairs of states that can be reached from the two initial ones, as a system, and the pair
    /// that each of its states is. `steps` adds the steps of a pair to a list. A pair is final if
    /// both its states are.
    pub fn product<E: From<Limit>>(
        left: &Lts,
        right: &Lts,
        budget: &Budget,
        mut steps: impl FnMut(Pair, &mut Vec<(Label, Pair)>) -> Result<(), E>,
    ) -> Result<(Lts, Vec<Pair>), E> {
        let mut pairs: Frontier<Pair> = Frontier::new([(State::INITIAL, State::INITIAL)]);
        let mut product = Lts::default();
        let mut found = Vec::new();
        let mut edges = Vec::new();
        while let Some((index, pair)) = pairs.visit() {
            budget.admit(pairs.count())?;
            steps(pair, &mut found)?;
            edges.clear();
            for (label, target) in found.drain(..) {
                edges.push(Edge { label, target: State::at(pairs.add(target)) });
            }
            edges.sort_unstable();
            edges.dedup();
            product.push_state(&edges);
            if left.is_final(pair.0) && right.is_final(pair.1) {
                product.set_final(State::at(index));
            }
        }
        Ok((product, pairs.into_items()))
    }
}

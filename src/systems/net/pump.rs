//! Recognising an unbounded net.

use std::iter::successors;

use super::Markings;
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Label, State};

/// How many ancestors every marking is compared with.
const NEAR: usize = 64;

/// After `prefix`, `cycle` can fire again and again, and each time `place` gains tokens.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pump {
    pub place: usize,
    pub prefix: Vec<Label>,
    pub cycle: Vec<Label>,
}

/// How the breadth-first search came to a marking.
#[derive(Clone, Copy, Default)]
struct Origin {
    parent: State,
    label: Label,
    depth: u32,
}

impl Markings {
    /// Why the net has infinitely many markings; `None` if it has finitely many.
    ///
    /// An infinite search tree has an infinite branch, and by Dickson's lemma any infinite selection
    /// from that has a marking which covers an earlier one. So it is enough to look far back at the
    /// depths that are powers of two, which keeps long branches cheap.
    pub fn pump(&self, budget: &Budget) -> Result<Option<Pump>, Limit> {
        if self.net.never_grows() {
            return Ok(None);
        }
        let mut search = Markings::new(self.net.clone());
        let (mut origins, mut edges) = (vec![Origin::default()], Vec::new());
        let mut parent = State::INITIAL;
        while parent.index() < origins.len() {
            search.edges(parent, budget, &mut edges)?;
            let depth = origins[parent.index()].depth + 1;
            for edge in &edges {
                if edge.target.index() < origins.len() {
                    continue;
                }
                origins.push(Origin { parent, label: edge.label, depth });
                let row = search.rows.get(edge.target);
                let reach = if depth.is_power_of_two() { usize::MAX } else { NEAR };
                let is_covered =
                    |&start: &State| search.packing.covers(row, search.rows.get(start));
                if let Some(start) = line(&origins, parent).take(reach).find(is_covered) {
                    let mut prefix: Vec<_> =
                        line(&origins, edge.target).map(|at| origins[at.index()].label).collect();
                    prefix.pop();
                    prefix.reverse();
                    let cycle = prefix.split_off(origins[start.index()].depth as usize);
                    let gain = search.tokens(edge.target).minus(&search.tokens(start));
                    return Ok(gain.places().next().map(|place| Pump { place, prefix, cycle }));
                }
                budget.admit(origins.len())?;
            }
            parent.0 += 1;
        }
        Ok(None)
    }
}

/// A state and its ancestors.
fn line(origins: &[Origin], last: State) -> impl Iterator<Item = State> {
    successors(Some(last), |&state| {
        (state != State::INITIAL).then(|| origins[state.index()].parent)
    })
}

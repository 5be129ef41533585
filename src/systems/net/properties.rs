//! The classical properties of a net with its initial marking. The book's nets (1.5) are the
//! place/transition nets that these are defined for; it does not name the properties itself.

use std::sync::Arc;

use super::liveness::{self, Liveness};
use super::{Bag, Markings, Net, Transition};
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Label, Lts, State};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NetProperty {
    /// There is a k such that no reachable marking has more than k tokens in a place; that is,
    /// finitely many markings are reachable.
    Bounded,
    /// No reachable marking has more than one token in a place.
    Safe,
    /// For every reachable marking M and every transition t, some marking that is reachable from M
    /// enables t.
    Live,
}

/// Transitions are given by their positions in the net's list.
pub type Firings = Vec<usize>;

/// The verdict on a property, with its ground.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum NetFinding {
    /// Bounded, since no transition gives more tokens than it takes.
    NeverGrows,
    /// Bounded, since a search has met every marking.
    Finite,
    /// The last `cycle` of the firings can be repeated for ever, and add tokens to the place.
    Unbounded {
        firings: Firings,
        cycle: usize,
        place: usize,
    },
    Safe {
        markings: usize,
    },
    /// These firings, as few as can be, put a second token into the place.
    Unsafe {
        firings: Firings,
        place: usize,
    },
    Liveness(Liveness),
}

impl NetFinding {
    pub fn holds(&self) -> bool {
        match self {
            NetFinding::NeverGrows | NetFinding::Finite | NetFinding::Safe { .. } => true,
            NetFinding::Unbounded { .. } | NetFinding::Unsafe { .. } => false,
            NetFinding::Liveness(liveness) => !matches!(liveness, Liveness::Dead { .. }),
        }
    }
}

impl NetProperty {
    pub fn decide(self, net: &Net, budget: &Budget) -> Result<NetFinding, Limit> {
        match self {
            NetProperty::Bounded if net.never_grows() => Ok(NetFinding::NeverGrows),
            NetProperty::Bounded => {
                let Some(pump) = FiringGraph::of(net).markings.pump(budget)? else {
                    return Ok(NetFinding::Finite);
                };
                let firings = pump.prefix.iter().chain(&pump.cycle).map(|it| it.index()).collect();
                Ok(NetFinding::Unbounded { firings, cycle: pump.cycle.len(), place: pump.place })
            }
            NetProperty::Safe => safety(net, budget),
            NetProperty::Live => liveness::decide(net, budget).map(NetFinding::Liveness),
        }
    }
}

impl Net {
    /// Of a bounded net: how many markings it has, and the most tokens that each place gets.
    pub fn peaks(&self, budget: &Budget) -> Result<(usize, Bag), Limit> {
        let mut graph = FiringGraph::of(self);
        graph.explore(usize::MAX, budget)?;
        let mut peaks = vec![0; self.places.len()];
        for state in graph.lts.states() {
            for &(place, count) in graph.markings.tokens(state).entries() {
                peaks[place] = count.max(peaks[place]);
            }
        }
        Ok((graph.lts.state_count(), peaks.into_iter().enumerate().collect()))
    }
}

/// Ends on every net, since there are only finitely many safe markings.
fn safety(net: &Net, budget: &Budget) -> Result<NetFinding, Limit> {
    let mut graph = FiringGraph::of(net);
    let mut checked = 0;
    loop {
        for state in (checked..graph.lts.state_count()).map(State::at) {
            let tokens = graph.markings.tokens(state);
            if let Some(&(place, _)) = tokens.entries().iter().find(|&&(_, count)| count > 1) {
                let firings = graph.firings_to(|other| other == state).unwrap_or_default();
                return Ok(NetFinding::Unsafe { firings, place });
            }
        }
        checked = graph.lts.state_count();
        if graph.lts.is_complete() {
            return Ok(NetFinding::Safe { markings: checked });
        }
        budget.admit(checked)?;
        graph.explore(checked, budget)?;
    }
}

/// The reachable markings, breadth first. The label of an edge is the number of its transition.
pub(super) struct FiringGraph {
    pub markings: Markings,
    pub lts: Lts,
}

impl FiringGraph {
    pub fn of(net: &Net) -> FiringGraph {
        let numbered = (0..)
            .zip(&net.transitions)
            .map(|(number, transition)| Transition { label: Label(number), ..transition.clone() });
        let net = Net::new(net.places.clone(), net.initial.clone(), numbered);
        FiringGraph { markings: Markings::new(Arc::new(net)), lts: Lts::default() }
    }

    /// Stops once there are more than `cap` markings.
    pub fn explore(&mut self, cap: usize, budget: &Budget) -> Result<(), Limit> {
        let mut edges = Vec::new();
        while !self.lts.is_complete() && self.lts.state_count() <= cap {
            budget.tick()?;
            self.markings.edges(State::at(self.lts.explored_count()), budget, &mut edges)?;
            self.lts.push_state(&edges);
        }
        Ok(())
    }

    pub fn firings_to(&self, is_goal: impl FnMut(State) -> bool) -> Option<Firings> {
        let path = self.lts.shortest_path(State::INITIAL, is_goal)?;
        Some(path.iter().map(|edge| edge.label.index()).collect())
    }
}

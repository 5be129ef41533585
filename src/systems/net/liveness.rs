//! Whether every transition can always fire again.
//!
//! A finite graph of markings is live exactly if every transition occurs in each of its strongly
//! connected components that no edge leaves. An unbounded net is judged by a finite picture of it,
//! in which a place counts its tokens only up to some cap; that may leave the question open.

use fixedbitset::FixedBitSet;

use super::properties::{FiringGraph, Firings};
use super::{Bag, Net};
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Buckets, Frontier, Label, Lts, State};

/// A dead transition is looked for among this many markings before more are explored.
const STAGES: [usize; 3] = [1_000, 16_000, 256_000];
/// The caps that are tried, as multiples of the heaviest input arc.
const CAPS: [u64; 4] = [1, 2, 4, 16];

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Liveness {
    Live {
        markings: usize,
    },
    /// Live, although unbounded: the tokens beyond this many in a place are never needed.
    LiveWithin {
        tokens: u64,
    },
    /// After the firings, the transition can never fire again.
    Dead {
        firings: Firings,
        transition: usize,
    },
}

pub fn decide(net: &Net, budget: &Budget) -> Result<Liveness, Limit> {
    let mut graph = FiringGraph::of(net);
    let most = budget.max_states;
    for stage in STAGES.into_iter().filter(|&stage| stage < most).chain([most]) {
        graph.explore(stage, budget)?;
        if let Some(transition) = starved(&graph.lts, net.transitions.len()) {
            let hopeful = can_still_fire(&graph.lts, transition);
            let firings = graph.firings_to(|state| !hopeful[state.index()]).unwrap_or_default();
            return Ok(Liveness::Dead { firings, transition });
        } else if graph.lts.is_complete() {
            return Ok(Liveness::Live { markings: graph.lts.state_count() });
        }
        let mut allowance = budget.clone();
        allowance.max_states = stage.min(STAGES[2]);
        match of_unbounded(net, &graph, &allowance) {
            Ok(Some(liveness)) => return Ok(liveness),
            Ok(None) | Err(Limit::States(_)) => {}
            Err(limit) => return Err(limit),
        }
    }
    Err(Limit::States(most))
}

/// A transition that is missing from an explored component that no edge leaves; if there is a
/// choice, one that fires nowhere.
fn starved(lts: &Lts, transitions: usize) -> Option<usize> {
    let (component_of, count) = lts.components(|_| true);
    let component = |state: State| component_of[state.index()] as usize;
    let mut is_left = FixedBitSet::with_capacity(count);
    is_left.extend(lts.states().filter(|&state| !lts.is_explored(state)).map(component));
    let exits = lts.transitions().filter(|&(from, _, to)| component(from) != component(to));
    is_left.extend(exits.map(|(from, ..)| component(from)));
    let inside = Buckets::new(count, || {
        let closed = lts.states().filter(|&state| !is_left[component(state)]);
        closed.map(|state| (component(state), state))
    });
    let somewhere: FixedBitSet = lts.labels().iter().map(|label| label.index()).collect();
    is_left.zeroes().find_map(|closed| {
        let mut fired = FixedBitSet::with_capacity(transitions);
        let edges = inside.get(closed).iter().flat_map(|&state| lts.edges(state));
        fired.extend(edges.map(|edge| edge.label.index()));
        fired.zeroes().min_by_key(|&transition| somewhere.contains(transition))
    })
}

/// The markings that lead to a firing of the transition, or to one that is not explored.
fn can_still_fire(lts: &Lts, transition: usize) -> FixedBitSet {
    let fires = |state: State| lts.edges(state).iter().any(|edge| edge.label.index() == transition);
    lts.states_before(lts.states().filter(|&state| !lts.is_explored(state) || fires(state)))
}

fn of_unbounded(net: &Net, met: &FiringGraph, budget: &Budget) -> Result<Option<Liveness>, Limit> {
    if met.markings.pump(budget)?.is_none() {
        return Ok(None);
    }
    let inputs = net.transitions.iter().flat_map(|transition| transition.inputs.entries());
    let heaviest = inputs.map(|&(_, weight)| weight).max().unwrap_or(1);
    for cap in CAPS.map(|factor| heaviest.saturating_mul(factor)) {
        let capped = Capped::of(net, cap, budget)?;
        if starved(&capped.sure, net.transitions.len()).is_none() {
            return Ok(Some(Liveness::LiveWithin { tokens: cap }));
        }
        for transition in 0..net.transitions.len() {
            budget.check()?;
            let hopeful = can_still_fire(&capped.possible, transition);
            let is_hopeless = |state: State| {
                let marking = met.markings.tokens(state).capped(cap);
                capped.markings.index_of(&marking).is_some_and(|index| !hopeful[index])
            };
            if !hopeful.is_full()
                && let Some(firings) = met.firings_to(is_hopeless)
            {
                return Ok(Some(Liveness::Dead { firings, transition }));
            }
        }
    }
    Ok(None)
}

/// Markings in which `cap` tokens stand for at least so many. Every reachable marking is among
/// them, and since no input arc is heavier than the cap, it enables the same transitions.
struct Capped {
    markings: Frontier<Bag>,
    /// Firings that throw away the tokens beyond the cap. More tokens never disable a transition,
    /// so the net itself can follow every path here.
    sure: Lts,
    /// Also those in which a full place makes up for what is taken: every path of the net is here.
    possible: Lts,
}

impl Capped {
    fn of(net: &Net, cap: u64, budget: &Budget) -> Result<Capped, Limit> {
        let mut markings: Frontier<Bag> = Frontier::new([net.initial.capped(cap)]);
        let mut sure = Vec::new();
        let mut possible = Vec::new();
        while let Some((index, marking)) = markings.visit() {
            for (number, transition) in (0..).zip(&net.transitions) {
                let Some(least) = transition.fired(&marking) else { continue };
                let mut outcomes: Frontier<Bag> = Frontier::new([least.capped(cap)]);
                while let Some((rank, outcome)) = outcomes.visit() {
                    let target = State::at(markings.add(outcome.clone()));
                    budget.admit(markings.count())?;
                    let edge = (State::at(index), Label(number), target);
                    if rank == 0 {
                        sure.push(edge);
                    }
                    possible.push(edge);
                    let full = transition.inputs.places().filter(|&it| marking.count(it) == cap);
                    outcomes.extend(full.map(|it| outcome.plus(&Bag(vec![(it, 1)])).capped(cap)));
                }
            }
        }
        let [sure, possible] =
            [sure, possible].map(|edges| Lts::from_transitions(markings.count(), edges, []));
        Ok(Capped { markings, sure, possible })
    }
}

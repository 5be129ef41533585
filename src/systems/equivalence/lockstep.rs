//! A quick way to see that two partial systems allow no verdict yet.
//!
//! Two infinite systems that agree mostly do so step for step, but for silent steps that change
//! nothing. One pass shows that, where the searches for a difference would copy, reduce and play on
//! millions of states in vain.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Relation;
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Edge, Label, Lts, Side, State};

/// An answer is looked for after at most so many silent steps, and among at most so many steps.
const MAX_SEARCH: usize = 64;
const SIDES: [Side; 2] = [Side::Left, Side::Right];

/// True only if the explored parts show no difference, and do not rule one out. False says nothing:
/// where a step has several answers, only one is tried.
pub fn hangs_on_frontier(
    relation: Relation,
    systems: [&Lts; 2],
    budget: &Budget,
) -> Result<bool, Limit> {
    let is_partial = |side: &Side| !systems[*side as usize].is_complete();
    // After a divergence of the right, the frontier of the left does not count.
    let may_forgive = || relation == Relation::FailuresDivergences && has_silent_step(systems[1]);
    if !relation.sides().iter().any(is_partial) || may_forgive() {
        return Ok(false);
    }
    let may_skip = || {
        matches!(relation.congruence(), Some(Relation::Branching | Relation::Rooted))
            && systems.into_iter().any(has_silent_step)
    };
    let hangs = |silence| Lockstep::new(systems).hangs(relation, silence, budget);
    Ok(hangs(Silence::Matched)? || may_skip() && hangs(Silence::Skipped)?)
}

fn has_silent_step(lts: &Lts) -> bool {
    lts.transitions().any(|(_, label, _)| label.is_tau())
}

/// How a silent step is answered.
#[derive(Clone, Copy, PartialEq)]
enum Silence {
    Matched,
    Skipped,
}

/// Builds a bisimulation that ends at the frontier. Its methods give `None` where they cannot.
struct Lockstep<'a> {
    systems: [&'a Lts; 2],
    /// Which system has more states. Most of those have one partner.
    larger: usize,
    first_partners: Vec<Option<State>>,
    other_pairs: FxHashSet<[State; 2]>,
    waiting: VecDeque<[State; 2]>,
    sorted: [Vec<Edge>; 2],
}

impl<'a> Lockstep<'a> {
    fn new(systems: [&'a Lts; 2]) -> Lockstep<'a> {
        let larger = usize::from(systems[1].state_count() > systems[0].state_count());
        Lockstep {
            systems,
            larger,
            first_partners: vec![None; systems[larger].state_count()],
            other_pairs: FxHashSet::default(),
            waiting: VecDeque::new(),
            sorted: Default::default(),
        }
    }

    fn hangs(
        mut self,
        relation: Relation,
        silence: Silence,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        let mut meets_frontier = false;
        self.add([State::INITIAL; 2]);
        while let Some(pair) = self.waiting.pop_front() {
            budget.tick()?;
            meets_frontier |= relation.sides().iter().any(|&side| self.is_open(side, pair));
            let is_root = relation.is_rooted() && pair == [State::INITIAL; 2];
            let is_silent =
                |side: &Side| self.edges(*side, pair).iter().any(|it| it.label.is_tau());
            let answered = if silence == Silence::Skipped && !is_root && SIDES.iter().any(is_silent)
            {
                SIDES.iter().try_for_each(|&side| self.skip_steps(side, pair))
            } else {
                self.match_steps(pair)
            };
            if answered.is_none() || self.other_pairs.len() > self.first_partners.len() {
                return Ok(false);
            }
        }
        Ok(meets_frontier)
    }

    fn is_open(&self, side: Side, pair: [State; 2]) -> bool {
        !self.systems[side as usize].is_explored(pair[side as usize])
    }

    fn is_final(&self, side: Side, pair: [State; 2]) -> bool {
        self.systems[side as usize].is_final(pair[side as usize])
    }

    fn edges(&self, side: Side, pair: [State; 2]) -> &'a [Edge] {
        self.systems[side as usize].edges(pair[side as usize])
    }

    fn add(&mut self, pair: [State; 2]) {
        let partner = pair[1 - self.larger];
        let is_new = match &mut self.first_partners[pair[self.larger].index()] {
            Some(first) => *first != partner && self.other_pairs.insert(pair),
            first @ None => first.replace(partner).is_none(),
        };
        if is_new {
            self.waiting.push_back(pair);
        }
    }

    /// Pairs the steps with each label in their order.
    fn match_steps(&mut self, pair: [State; 2]) -> Option<()> {
        if self.is_final(Side::Left, pair) != self.is_final(Side::Right, pair) {
            return None;
        } else if SIDES.iter().any(|&side| self.is_open(side, pair)) {
            return Some(());
        }
        let mut sorted = std::mem::take(&mut self.sorted);
        for (sorted, side) in sorted.iter_mut().zip(SIDES) {
            self.edges(side, pair).clone_into(sorted);
            sorted.sort_by_key(|edge| edge.label);
        }
        let [left, mut right] =
            sorted.each_ref().map(|edges| edges.chunk_by(|one, next| one.label == next.label));
        for ours in left {
            let theirs = right.next().filter(|theirs| theirs[0].label == ours[0].label)?;
            for index in 0..ours.len().max(theirs.len()) {
                self.add([ours, theirs].map(|edges| edges[index.min(edges.len() - 1)].target));
            }
        }
        let is_all = right.next().is_none();
        self.sorted = sorted;
        is_all.then_some(())
    }

    /// Answers each silent step of `side` by staying, and any other after silent steps.
    fn skip_steps(&mut self, side: Side, pair: [State; 2]) -> Option<()> {
        let other = side.other();
        if self.is_final(side, pair) {
            self.silently(other, pair)
                .find(|&later| self.is_final(other, later) || self.is_open(other, later))?;
        }
        for attack in self.edges(side, pair) {
            let mut next = pair;
            if !attack.label.is_tau() {
                let answer = |later| self.first_step(other, later, attack.label);
                let is_end = |&later: &_| answer(later).is_some() || self.is_open(other, later);
                let later = self.silently(other, pair).find(is_end)?;
                let Some(target) = answer(later) else { continue };
                next[other as usize] = target;
            }
            next[side as usize] = attack.target;
            self.add(next);
        }
        Some(())
    }

    /// The pair, and those that follow if `side` keeps taking its first silent step.
    fn silently(&self, side: Side, pair: [State; 2]) -> impl Iterator<Item = [State; 2]> {
        let next = move |&(mut pair): &[State; 2]| {
            pair[side as usize] = self.first_step(side, pair, Label::TAU)?;
            Some(pair)
        };
        std::iter::successors(Some(pair), next).take(MAX_SEARCH)
    }

    fn first_step(&self, side: Side, pair: [State; 2], label: Label) -> Option<State> {
        let mut edges = self.edges(side, pair).iter().take(MAX_SEARCH);
        edges.find(|edge| edge.label == label).map(|edge| edge.target)
    }
}

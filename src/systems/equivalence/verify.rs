//! Checks a relation that the user gives against the definition, clause by clause.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::arena::{Pair, facing, on_silent_cycles};
use super::moves::{Second, Steps};
use super::{Method, Relation};
use crate::base::budget::Budget;
use crate::systems::lts::{Edge, Frontier, Label, Lazy, Lts, Side, State};

/// Whether one set of pairs can witness the relation.
pub fn can_verify(relation: Relation) -> bool {
    match relation.method() {
        Method::Isomorphism | Method::Bisimulation(_) | Method::RootedBisimulation => true,
        Method::Simulation(second) => relation.is_preorder() && second == Second::Nothing,
        Method::Inclusion(_) => false,
    }
}

/// Why some pairs are no relation of the kind. Each pair has its left state first.
pub enum Breach {
    NoRoots,
    /// Two pairs that share a state.
    NoBijection([Pair; 2]),
    Unanswered(Unanswered),
    /// `side` can take silent steps for ever, through states related to the other of the pair.
    Divergence {
        pair: Pair,
        side: Side,
    },
}

pub struct Unanswered {
    pub pair: Pair,
    pub side: Side,
    /// Its label is [`Label::DONE`] for termination.
    pub step: Edge,
    /// Whether it has an answer, but none that the root condition accepts.
    pub is_at_root: bool,
    /// For each way to answer, the pairs that it lacks.
    pub lacking: Vec<Vec<Pair>>,
}

/// `None` if `pairs` is a relation of a kind that one [`can_verify`] between the roots; else what is
/// wrong with the first pair that fails.
pub fn verify<S: Lazy>(
    relation: Relation,
    system: &mut S,
    roots: Pair,
    pairs: &[Pair],
    budget: &Budget,
) -> Result<Option<Breach>, S::Error> {
    let Ok(rules) = relation.method().game() else {
        unreachable!("no set of pairs witnesses an inclusion of traces")
    };
    let mut check = Check {
        system,
        sides: relation.sides(),
        pairs: pairs.iter().copied().collect(),
        edges: FxHashMap::default(),
        budget,
    };
    if !check.pairs.contains(&roots) {
        return Ok(Some(Breach::NoRoots));
    }
    if relation.method() == Method::Isomorphism
        && let Some(both) = sharing_a_state(pairs)
    {
        return Ok(Some(Breach::NoBijection(both)));
    }
    for &pair in pairs {
        if let Some(unanswered) = check.unanswered(rules.steps, pair)? {
            return Ok(Some(Breach::Unanswered(unanswered)));
        }
        for &side in relation.sides().iter().filter(|_| rules.steps == Steps::DivBranching) {
            if check.diverges_alone(side, facing(side, pair))? {
                return Ok(Some(Breach::Divergence { pair, side }));
            }
        }
    }
    let at_root = if relation.is_rooted() { check.unanswered(Steps::Strong, roots)? } else { None };
    Ok(at_root.map(|first| Breach::Unanswered(Unanswered { is_at_root: true, ..first })))
}

fn sharing_a_state(pairs: &[Pair]) -> Option<[Pair; 2]> {
    [Side::Left, Side::Right].into_iter().find_map(|side| {
        let mut partners = FxHashMap::default();
        let mut faced = pairs.iter().map(|&pair| facing(side, pair));
        let (own, second) =
            faced.find(|&(own, other)| *partners.entry(own).or_insert(other) != other)?;
        Some([partners[&own], second].map(|other| facing(side, (own, other))))
    })
}

/// How far an answer has come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    BeforeAction,
    AfterAction,
}

/// Where its methods take a `side`, that side makes the move, and a pair has its state first.
struct Check<'a, S> {
    system: &'a mut S,
    sides: &'static [Side],
    pairs: FxHashSet<Pair>,
    edges: FxHashMap<State, Rc<[Edge]>>,
    budget: &'a Budget,
}

impl<S: Lazy> Check<'_, S> {
    fn has(&self, side: Side, pair: Pair) -> bool {
        self.pairs.contains(&facing(side, pair))
    }

    fn edges(&mut self, state: State) -> Result<Rc<[Edge]>, S::Error> {
        self.budget.admit(self.edges.len() / 2)?;
        if !self.edges.contains_key(&state) {
            self.edges.insert(state, self.system.edges(state)?.into());
        }
        Ok(self.edges[&state].clone())
    }

    fn targets(&mut self, state: State, label: Label) -> Result<Vec<State>, S::Error> {
        let edges = self.edges(state)?;
        Ok(edges.iter().filter(|edge| edge.label == label).map(|edge| edge.target).collect())
    }

    /// In the order of the book's clauses: the steps of each side, then its termination.
    fn unanswered(&mut self, steps: Steps, pair: Pair) -> Result<Option<Unanswered>, S::Error> {
        let mut duties = Vec::new();
        for &side in self.sides {
            duties.extend(self.edges(facing(side, pair).0)?.iter().map(|&step| (side, step)));
        }
        for &side in self.sides {
            let own = facing(side, pair).0;
            let termination = Edge { label: Label::DONE, target: own };
            duties.extend(self.system.is_final(own).then_some((side, termination)));
        }
        for (side, step) in duties {
            if let Some(lacking) = self.lacking(steps, side, facing(side, pair), step)? {
                return Ok(Some(Unanswered { pair, side, step, is_at_root: false, lacking }));
            }
        }
        Ok(None)
    }

    /// `None` if the step has an answer; else, for each attempt at one, the pairs that it lacks, with
    /// their left states first.
    fn lacking(
        &mut self,
        steps: Steps,
        side: Side,
        (own, other): Pair,
        step: Edge,
    ) -> Result<Option<Vec<Vec<Pair>>>, S::Error> {
        let is_weak = steps == Steps::Weak;
        let start =
            if is_weak && step.label.is_tau() { Phase::AfterAction } else { Phase::BeforeAction };
        let mut reached: Frontier<(State, Phase)> = Frontier::new([(other, start)]);
        let mut attempts = IndexSet::<Vec<Pair>, FxBuildHasher>::default();
        while let Some((index, (state, phase))) = reached.visit() {
            let before = steps.is_branching().then_some((own, state));
            let may_stay = index == 0 && steps.is_branching() && step.label.is_tau();
            let mut needs: Vec<Vec<Pair>> = Vec::new();
            if phase == Phase::AfterAction || may_stay {
                needs.push(vec![(step.target, state)]);
            }
            if step.label == Label::DONE {
                needs.extend(self.system.is_final(state).then(|| before.into_iter().collect()));
            } else if phase == Phase::BeforeAction {
                for target in self.targets(state, step.label)? {
                    if is_weak {
                        reached.add((target, Phase::AfterAction));
                    } else {
                        needs.push(before.into_iter().chain([(step.target, target)]).collect());
                    }
                }
            }
            for mut need in needs {
                need.retain(|&pair| !self.has(side, pair));
                if need.is_empty() {
                    return Ok(None);
                }
                attempts.insert(need.into_iter().map(|pair| facing(side, pair)).collect());
            }
            if steps != Steps::Strong {
                let onward = self.targets(state, Label::TAU)?;
                reached.extend(onward.into_iter().map(|target| (target, phase)));
            }
        }
        Ok(Some(attempts.into_iter().collect()))
    }

    /// Whether `own` has an endless τ-path of states related to `other`, none of which is related to a
    /// τ-successor of it.
    fn diverges_alone(&mut self, side: Side, (own, other): Pair) -> Result<bool, S::Error> {
        let onward = self.targets(other, Label::TAU)?;
        let is_unanswered = |check: &Self, state: State| {
            check.has(side, (state, other))
                && !onward.iter().any(|&next| check.has(side, (state, next)))
        };
        let mut states: Frontier<State> = Frontier::new(is_unanswered(self, own).then_some(own));
        let mut graph = Lts::default();
        while let Some((_, state)) = states.visit() {
            let mut targets = self.targets(state, Label::TAU)?;
            targets.retain(|&target| is_unanswered(self, target));
            let edge = |target| Edge { label: Label::TAU, target: State::at(states.add(target)) };
            graph.push_state(&targets.into_iter().map(edge).collect::<Vec<Edge>>());
        }
        Ok(!on_silent_cycles(&graph).is_clear())
    }
}

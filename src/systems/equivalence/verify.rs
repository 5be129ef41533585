//! Checks a relation that the user gives against the definition, clause by clause.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use serde::Serialize;

use super::arena::{Pair, facing, on_silent_cycles};
use super::moves::{Rules, Steps};
use super::{Method, Relation};
use crate::base::budget::Budget;
use crate::systems::lts::{Edge, Frontier, Label, Lazy, Lts, Side, State};

/// Whether one set of pairs can witness the relation.
pub fn can_verify(relation: Relation) -> bool {
    match relation.method() {
        Method::Isomorphism | Method::Bisimulation(_) | Method::RootedBisimulation(_) => true,
        Method::Simulation(_) => relation.is_preorder(),
        Method::Inclusion(_) => false,
    }
}

/// Why some pairs of states `S` are no relation of the kind. A pair has its left state first.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Breach<S = State, A = Label> {
    /// The pair of the initial states is missing.
    NoRoots { pair: [S; 2] },
    /// Two pairs share a state.
    NoBijection { pairs: [[S; 2]; 2] },
    /// A step, or termination, has no answer.
    Unanswered {
        pair: [S; 2],
        /// Its number in the book's definition; none for the root condition.
        clause: Option<usize>,
        side: Side,
        /// As a label, termination is [`Label::DONE`].
        deed: A,
        target: S,
        /// For each way to answer, the pairs that it lacks. An answer keeps the first few.
        lacking: Vec<Vec<[S; 2]>>,
        /// How many ways there are.
        ways: usize,
    },
    /// `side` can take silent steps for ever, through states related to the other of the pair.
    Divergence { pair: [S; 2], side: Side },
}

/// The number that the book gives the clause for the steps of a side, or for its termination.
pub fn clause(side: Side, is_termination: bool) -> usize {
    side as usize + if is_termination { 4 } else { 2 }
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
        rules,
        pairs: pairs.iter().copied().collect(),
        edges: FxHashMap::default(),
        budget,
    };
    if !check.pairs.contains(&roots) {
        return Ok(Some(Breach::NoRoots { pair: roots.into() }));
    }
    if relation.method() == Method::Isomorphism
        && let Some(both) = sharing_a_state(pairs)
    {
        return Ok(Some(Breach::NoBijection { pairs: both.map(Into::into) }));
    }
    for &pair in pairs {
        if let Some(breach) = check.unanswered(rules.steps, pair, false)? {
            return Ok(Some(breach));
        }
        for &side in relation.sides().iter().filter(|_| rules.steps == Steps::DivBranching) {
            if check.diverges_alone(side, facing(side, pair))? {
                return Ok(Some(Breach::Divergence { pair: pair.into(), side }));
            }
        }
    }
    if relation.is_rooted() {
        check.unanswered(rules.steps.at_root(), roots, true)
    } else {
        Ok(None)
    }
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

/// The pairs that one way to answer lacks.
type Attempt = Vec<[State; 2]>;

/// How far an answer has come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    BeforeAction,
    AfterAction,
}

/// Where its methods take a `side`, that side makes the move, and a pair has its state first.
struct Check<'a, S> {
    system: &'a mut S,
    rules: Rules,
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
    fn unanswered(
        &mut self,
        steps: Steps,
        pair: Pair,
        is_at_root: bool,
    ) -> Result<Option<Breach>, S::Error> {
        let mut duties = Vec::new();
        for &side in self.rules.sides() {
            duties.extend(self.edges(facing(side, pair).0)?.iter().map(|&step| (side, step)));
        }
        for &side in self.rules.sides() {
            let own = facing(side, pair).0;
            let termination = Edge { label: Label::DONE, target: own };
            duties.extend(self.system.is_final(own).then_some((side, termination)));
        }
        for (side, step) in duties {
            if let Some(lacking) = self.lacking(steps, side, facing(side, pair), step)?
                && self.rules.allows(side, lacking.len())
            {
                return Ok(Some(Breach::Unanswered {
                    pair: pair.into(),
                    clause: (!is_at_root).then(|| clause(side, step.label == Label::DONE)),
                    side,
                    deed: step.label,
                    target: step.target,
                    ways: lacking.len(),
                    lacking,
                }));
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
    ) -> Result<Option<Vec<Attempt>>, S::Error> {
        let is_weak = steps.is_weak();
        let start = if steps == Steps::Weak && step.label.is_tau() {
            Phase::AfterAction
        } else {
            Phase::BeforeAction
        };
        let mut reached: Frontier<(State, Phase)> = Frontier::new([(other, start)]);
        let mut attempts = IndexSet::<Attempt, FxBuildHasher>::default();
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
                attempts.insert(need.into_iter().map(|pair| facing(side, pair).into()).collect());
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

//! Checks a relation that the user gives against the definition, clause by clause.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Relation;
use super::arena::{Pair, facing, on_silent_cycles};
use super::evidence::list;
use crate::budget::Budget;
use crate::lts::{Edge, Label, Lazy, Lts, Names, Side, State};
use crate::markup::{Line, Style};

/// Whether one set of pairs can witness the relation.
pub fn can_verify(relation: Relation) -> bool {
    use Relation::*;
    matches!(relation, Iso | Strong | Rooted | DivBranching | Branching | Weak | SimPreorder)
}

/// `None` if `pairs` is a relation of this kind between the roots; else what is wrong with the
/// first pair that fails. The clauses are numbered as in the book's branching bisimulation.
pub fn verify<S: Lazy + Names>(
    relation: Relation,
    system: &mut S,
    roots: Pair,
    pairs: &[Pair],
    budget: &Budget,
) -> Result<Option<Vec<Line>>, S::Error> {
    let mut check = Check {
        system,
        pairs: pairs.iter().copied().collect(),
        edges: FxHashMap::default(),
        budget,
    };
    if !check.pairs.contains(&roots) {
        let missing = text!["The pair ", check.pair(Side::Left, roots), " is missing."];
        return Ok(Some(vec![
            text!["Clause 1 fails: the initial states must be related."],
            missing,
        ]));
    }
    if relation == Relation::Iso
        && let Some(lines) = check.one_to_one(pairs)
    {
        return Ok(Some(lines));
    }
    let sides = if relation.is_preorder() { &[Side::Left][..] } else { &[Side::Left, Side::Right] };
    let at_root = (relation == Relation::Rooted).then_some((Relation::Strong, roots));
    for (kind, pair) in pairs.iter().map(|&pair| (relation, pair)).chain(at_root) {
        let clauses = [Clause::Steps, Clause::Termination, Clause::Divergence];
        for (clause, &side) in
            clauses.into_iter().flat_map(|clause| sides.iter().map(move |side| (clause, side)))
        {
            let Some(mut lines) = check.clause(clause, kind, side, facing(side, pair))? else {
                continue;
            };
            let name = match clause {
                _ if kind != relation => {
                    text!["the root condition: a first step must be answered at once"]
                }
                Clause::Steps => {
                    text![
                        "clause ",
                        2 + side as usize,
                        ": each step of the ",
                        side.word(),
                        " must be answered"
                    ]
                }
                Clause::Termination => {
                    text![
                        "clause ",
                        4 + side as usize,
                        ": termination of the ",
                        side.word(),
                        " must be answered"
                    ]
                }
                Clause::Divergence => {
                    text!["the clause that divergence of the ", side.word(), " must be answered"]
                }
            };
            lines
                .insert(0, text!["The pair ", check.pair(Side::Left, pair), " breaks ", name, "."]);
            return Ok(Some(lines));
        }
    }
    Ok(None)
}

#[derive(Clone, Copy)]
enum Clause {
    Steps,
    Termination,
    Divergence,
}

/// In its methods, `side` makes the move, and a pair has the state of that side first.
struct Check<'a, S> {
    system: &'a mut S,
    pairs: FxHashSet<Pair>,
    edges: FxHashMap<State, Rc<[Edge]>>,
    budget: &'a Budget,
}

impl<S: Lazy + Names> Check<'_, S> {
    fn has(&self, side: Side, pair: Pair) -> bool {
        self.pairs.contains(&facing(side, pair))
    }

    fn state(&mut self, side: Side, state: State) -> Line {
        Style::State.of(self.system.state(side, state))
    }

    fn pair(&mut self, side: Side, pair: Pair) -> Line {
        let (left, right) = facing(side, pair);
        text!["(", self.state(Side::Left, left), ", ", self.state(Side::Right, right), ")"]
    }

    fn edges(&mut self, state: State) -> Result<Rc<[Edge]>, S::Error> {
        self.budget.admit(self.edges.len() / 2)?;
        if !self.edges.contains_key(&state) {
            self.edges.insert(state, self.system.edges(state)?.into());
        }
        Ok(self.edges[&state].clone())
    }

    fn targets(&mut self, state: State, label: Label) -> Result<Vec<State>, S::Error> {
        Ok(self
            .edges(state)?
            .iter()
            .filter(|edge| edge.label == label)
            .map(|edge| edge.target)
            .collect())
    }

    fn one_to_one(&mut self, pairs: &[Pair]) -> Option<Vec<Line>> {
        [Side::Left, Side::Right].into_iter().find_map(|side| {
            let mut partners = FxHashMap::default();
            let mut faced = pairs.iter().map(|&pair| facing(side, pair));
            let (own, second) =
                faced.find(|&(own, other)| *partners.entry(own).or_insert(other) != other)?;
            let both = text![
                self.pair(side, (own, partners[&own])),
                " and ",
                self.pair(side, (own, second))
            ];
            Some(vec![text!["The relation is no bijection: it has both ", both, "."]])
        })
    }

    fn clause(
        &mut self,
        clause: Clause,
        kind: Relation,
        side: Side,
        pair: Pair,
    ) -> Result<Option<Vec<Line>>, S::Error> {
        let own = pair.0;
        let steps = match clause {
            Clause::Steps => self.edges(own)?,
            Clause::Termination if self.system.is_final(own) => {
                Rc::from([Edge { label: Label::DONE, target: own }])
            }
            Clause::Divergence if kind == Relation::DivBranching => {
                return self.divergence(side, pair);
            }
            _ => return Ok(None),
        };
        for &step in steps.iter() {
            let Some(lacking) = self.lacking(kind, side, pair, step)? else { continue };
            let deed = match step.label {
                Label::DONE => text![" has terminated"],
                label => text![
                    " can do ",
                    Style::Action.of(self.system.action(label)),
                    " and become ",
                    self.state(side, step.target)
                ],
            };
            let other = side.other().word();
            let failure = if lacking.is_empty() {
                text!["The ", other, " has no answer to that at all."]
            } else {
                let shown = |index: usize| {
                    Line::join(lacking[index].iter().map(|&pair| self.pair(side, pair)), " with ")
                };
                text![
                    "For the ",
                    other,
                    " to answer, the relation needs ",
                    list(lacking.len(), "or", shown),
                    "."
                ]
            };
            return Ok(Some(vec![text!["The ", side.word(), deed, "."], failure]));
        }
        Ok(None)
    }

    /// `None` if the step has an answer; else, for each attempt at one, the pairs that it lacks.
    fn lacking(
        &mut self,
        kind: Relation,
        side: Side,
        (own, other): Pair,
        step: Edge,
    ) -> Result<Option<Vec<Vec<Pair>>>, S::Error> {
        let is_weak = kind == Relation::Weak;
        let is_branching =
            matches!(kind, Relation::Branching | Relation::Rooted | Relation::DivBranching);
        // The states of the other side, each with whether it comes after the action.
        let mut reached = IndexSet::<(State, bool), FxBuildHasher>::from_iter([(
            other,
            is_weak && step.label.is_tau(),
        )]);
        let mut attempts = IndexSet::<Vec<Pair>, FxBuildHasher>::default();
        let mut index = 0;
        while let Some(&(state, is_after)) = reached.get_index(index) {
            let before = is_branching.then_some((own, state));
            let mut needs: Vec<Vec<Pair>> = Vec::new();
            if is_after || index == 0 && is_branching && step.label.is_tau() {
                needs.push(vec![(step.target, state)]);
            }
            if step.label == Label::DONE {
                needs.extend(self.system.is_final(state).then(|| before.into_iter().collect()));
            } else if !is_after {
                for target in self.targets(state, step.label)? {
                    match is_weak {
                        true => _ = reached.insert((target, true)),
                        false => {
                            needs.push(before.into_iter().chain([(step.target, target)]).collect())
                        }
                    }
                }
            }
            for mut need in needs {
                need.retain(|&pair| !self.has(side, pair));
                if need.is_empty() {
                    return Ok(None);
                }
                attempts.insert(need);
            }
            if is_weak || is_branching {
                reached.extend(
                    self.targets(state, Label::TAU)?.into_iter().map(|target| (target, is_after)),
                );
            }
            index += 1;
        }
        Ok(Some(attempts.into_iter().collect()))
    }

    /// An endless τ-path of states related to `other` must have one that is related to a τ-successor of it.
    fn divergence(
        &mut self,
        side: Side,
        (own, other): Pair,
    ) -> Result<Option<Vec<Line>>, S::Error> {
        let onward = self.targets(other, Label::TAU)?;
        let is_unanswered = |check: &Self, state: State| {
            check.has(side, (state, other))
                && !onward.iter().any(|&next| check.has(side, (state, next)))
        };
        let mut states: IndexSet<State, FxBuildHasher> =
            is_unanswered(self, own).then_some(own).into_iter().collect();
        let mut graph = Lts::default();
        while let Some(&state) = states.get_index(graph.explored_count()) {
            let mut targets = self.targets(state, Label::TAU)?;
            targets.retain(|&target| is_unanswered(self, target));
            let edge = |target: State| Edge {
                label: Label::TAU,
                target: State::at(states.insert_full(target).0),
            };
            graph.push_state(&targets.into_iter().map(edge).collect::<Vec<Edge>>());
        }
        Ok((!on_silent_cycles(&graph).is_clear()).then(|| {
            let (own, other, partner) =
                (side.word(), side.other().word(), self.state(side.other(), other));
            vec![
                text![
                    "The ",
                    own,
                    " can take silent steps for ever, through states related to ",
                    partner,
                    "."
                ],
                text![
                    "The ",
                    other,
                    " has no silent step to a state that is related to one of them."
                ],
            ]
        }))
    }
}

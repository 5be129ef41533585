//! Every relation straight from its definition, for small complete systems.

use std::collections::BTreeSet;

use crate::systems::equivalence::Relation::{self, *};
use crate::systems::lts::{Label, Lts, State};

type Set = BTreeSet<usize>;
const TAU: Label = Label::TAU;

/// Two systems side by side, with termination as a last action.
pub struct Naive {
    edges: Vec<Vec<(Label, usize)>>,
    /// For each state, what zero or more τ reach.
    silent: Vec<Set>,
    pub right_root: usize,
}

impl Naive {
    pub fn new(left: &Lts, right: &Lts) -> Naive {
        let (right_root, sink) = (left.state_count(), left.state_count() + right.state_count());
        let mut edges = vec![Vec::new(); sink + 1];
        for (lts, shift) in [(left, 0), (right, right_root)] {
            lts.transitions().for_each(|(s, label, t)| {
                edges[s.index() + shift].push((label, t.index() + shift))
            });
            lts.finals().for_each(|state| edges[state.index() + shift].push((Label::DONE, sink)));
        }
        let mut naive = Naive { edges, silent: Vec::new(), right_root };
        naive.silent = (0..=sink).map(|state| naive.reach(state, |_| true)).collect();
        naive
    }

    fn after(&self, state: usize, label: Label) -> impl Iterator<Item = usize> {
        self.edges[state].iter().filter(move |edge| edge.0 == label).map(|edge| edge.1)
    }

    /// By τ through `allowed` states.
    fn reach(&self, state: usize, allowed: impl Fn(usize) -> bool) -> Set {
        let (mut found, mut pending) = (Set::from([state]), vec![state]);
        while let Some(state) = pending.pop() {
            pending
                .extend(self.after(state, TAU).filter(|&next| allowed(next) && found.insert(next)));
        }
        found
    }

    /// Whether there is an endless τ-path whose later states are all `allowed`.
    fn diverges(&self, state: usize, allowed: impl Fn(usize) -> bool + Copy) -> bool {
        let loops = |&s: &usize| {
            self.after(s, TAU).any(|t| allowed(t) && self.reach(t, allowed).contains(&s))
        };
        self.reach(state, allowed).iter().any(loops)
    }

    fn offers(&self, state: usize) -> BTreeSet<Label> {
        self.edges[state].iter().map(|edge| edge.0).collect()
    }

    /// Whether `t` answers all that `s` does, given the relation `b`.
    pub fn answers(
        &self,
        relation: Relation,
        b: &dyn Fn(usize, usize) -> bool,
        s: usize,
        t: usize,
    ) -> bool {
        let answered = |&(a, s2): &(Label, usize)| match relation {
            Branching | Rooted | DivBranching => {
                a == TAU && b(s2, t)
                    || self.silent[t]
                        .iter()
                        .any(|&u| b(s, u) && self.after(u, a).any(|t2| b(s2, t2)))
            }
            Weak | RootedWeak => {
                let ends = self.silent[t]
                    .iter()
                    .flat_map(|&u| self.after(u, a))
                    .chain((a == TAU).then_some(t));
                ends.flat_map(|u| &self.silent[u]).any(|&t2| b(s2, t2))
            }
            _ => self.after(t, a).any(|t2| b(s2, t2)),
        };
        self.edges[s].iter().all(answered)
            && (!matches!(relation, ReadySim | ReadySimPreorder)
                || self.offers(s) == self.offers(t))
    }

    /// Whether `t` answers the steps of `s` as the root condition asks, if there is one.
    pub fn answers_at_root(
        &self,
        relation: Relation,
        b: &dyn Fn(usize, usize) -> bool,
        s: usize,
        t: usize,
    ) -> bool {
        let by_a_step = |&(a, s2): &(Label, usize)| {
            self.step(&self.silent[t], a, true).iter().any(|&t2| b(s2, t2))
        };
        match relation {
            Rooted => self.answers(Strong, b, s, t),
            RootedWeak => self.edges[s].iter().all(by_a_step),
            _ => true,
        }
    }

    /// All pairs, then each refinement of them, down to the greatest fixpoint.
    fn approximations(
        &self,
        keeps: impl Fn(&dyn Fn(usize, usize) -> bool, usize, usize) -> bool,
    ) -> Vec<Vec<Vec<bool>>> {
        let count = self.edges.len();
        let mut all = vec![vec![vec![true; count]; count]];
        loop {
            let last = &all[all.len() - 1];
            let row = |s: usize| {
                (0..count).map(|t| last[s][t] && keeps(&|s, t| last[s][t], s, t)).collect()
            };
            let next: Vec<Vec<bool>> = (0..count).map(row).collect();
            if next == *last {
                return all;
            }
            all.push(next);
        }
    }

    pub fn greatest(&self, relation: Relation) -> Vec<Vec<bool>> {
        if relation == DivBranching {
            // Divergence as an action: a state on a τ-cycle gets a visible loop.
            let mut marked =
                Naive { edges: self.edges.clone(), silent: self.silent.clone(), ..*self };
            for s in (0..self.edges.len())
                .filter(|&s| self.after(s, TAU).any(|t| self.silent[t].contains(&s)))
            {
                marked.edges[s].push((Label(99), s));
            }
            let b = marked.greatest(Branching);
            for (s, t) in (0..b.len())
                .flat_map(|s| (0..b.len()).map(move |t| (s, t)))
                .filter(|&(s, t)| b[s][t])
            {
                assert_eq!(self.diverges(s, |u| b[s][u]), self.diverges(t, |u| b[t][u]));
            }
            return b;
        }
        let one_way = matches!(relation, Sim | SimPreorder | ReadySim | ReadySimPreorder);
        let keeps = |b: &dyn Fn(usize, usize) -> bool, s, t| {
            self.answers(relation, b, s, t) && (one_way || self.answers(relation, b, t, s))
        };
        self.approximations(keeps).pop().unwrap()
    }

    /// The least depth of a formula that tells the roots apart, where τ* costs nothing.
    pub fn depth(&self, relation: Relation) -> usize {
        let moves = |s: usize| -> Vec<(usize, Label, usize)> {
            let single = |u: usize| self.edges[u].iter().map(move |&(a, v)| (u, a, v));
            let padded = self.silent[s].iter().flat_map(|&u| single(u).chain([(u, TAU, u)]));
            match relation {
                Strong => single(s).collect(),
                Weak => padded
                    .flat_map(|(_, a, v)| self.silent[v].iter().map(move |&end| (s, a, end)))
                    .collect(),
                _ => padded.collect(),
            }
        };
        let moves: Vec<_> = (0..self.edges.len()).map(moves).collect();
        let answers = |b: &dyn Fn(usize, usize) -> bool, s: usize, t: usize| {
            moves[s]
                .iter()
                .all(|m| moves[t].iter().any(|n| m.1 == n.1 && b(m.0, n.0) && b(m.2, n.2)))
        };
        let all = self.approximations(|b, s, t| answers(b, s, t) && answers(b, t, s));
        all.iter().position(|b| !b[0][self.right_root]).unwrap()
    }

    pub fn step(&self, states: &Set, label: Label, is_weak: bool) -> Set {
        self.close(states.iter().flat_map(|&state| self.after(state, label)), is_weak)
    }

    pub fn close(&self, states: impl IntoIterator<Item = usize>, is_weak: bool) -> Set {
        let all =
            |state: usize| if is_weak { self.silent[state].clone() } else { Set::from([state]) };
        states.into_iter().flat_map(all).collect()
    }

    /// For each pair of sets that a trace leads to from `s` and `t`, the shortest such trace.
    pub fn traces(&self, relation: Relation, s: usize, t: usize) -> Vec<(Vec<Label>, Set, Set)> {
        let is_weak = relation != StrongTrace;
        let mut found = vec![(Vec::new(), self.close([s], is_weak), self.close([t], is_weak))];
        let mut index = 0;
        while let Some((trace, own, other)) = found.get(index).cloned() {
            index += 1;
            if relation == FailuresDivergences && other.iter().any(|&u| self.diverges(u, |_| true))
            {
                continue;
            }
            for label in (u32::from(is_weak)..5).map(Label) {
                let (own, other) =
                    (self.step(&own, label, is_weak), self.step(&other, label, is_weak));
                if !own.is_empty()
                    && (label == Label::DONE
                        || !found.iter().any(|old| old.1 == own && old.2 == other))
                {
                    found.push(([&trace[..], &[label]].concat(), own, other));
                }
            }
        }
        found
    }

    /// Whether the sets after this trace show something on the own side that the other forbids.
    pub fn is_fault(&self, relation: Relation, trace: &[Label], own: &Set, other: &Set) -> bool {
        let stable = |set: &Set| -> Vec<_> {
            set.iter().map(|&s| self.offers(s)).filter(|o| !o.contains(&TAU)).collect()
        };
        let refuses_more =
            stable(own).iter().any(|own| !stable(other).iter().any(|other| other.is_subset(own)));
        let diverges = |set: &Set| set.iter().any(|&state| self.diverges(state, |_| true));
        let deadlocks = |set: &Set| set.iter().any(|&state| self.edges[state].is_empty());
        let is_missing = !own.is_empty() && other.is_empty();
        match relation {
            Language => is_missing && trace.last() == Some(&Label::DONE),
            Completed => is_missing || deadlocks(own) && !deadlocks(other),
            Readiness => is_missing || stable(own).iter().any(|own| !stable(other).contains(own)),
            Failures => is_missing || refuses_more,
            FailuresDivergences => {
                !diverges(other) && (is_missing || refuses_more || diverges(own))
            }
            _ => is_missing,
        }
    }

    /// The length of a shortest trace to a fault.
    pub fn shortest_fault(&self, relation: Relation) -> Option<usize> {
        let mut traces = self.traces(relation, 0, self.right_root);
        if !relation.is_preorder() {
            traces.extend(self.traces(relation, self.right_root, 0));
        }
        traces
            .iter()
            .filter(|it| self.is_fault(relation, &it.0, &it.1, &it.2))
            .map(|it| it.0.len())
            .min()
    }
}

pub fn related(relation: Relation, left: &Lts, right: &Lts) -> bool {
    let (naive, root) = (Naive::new(left, right), left.state_count());
    match relation {
        Iso => {
            left.state_count() == right.state_count()
                && extends(left, right, &mut vec![State::INITIAL])
        }
        StrongTrace | Trace | Language | Completed | Readiness | TracePreorder | Failures
        | FailuresDivergences => naive.shortest_fault(relation).is_none(),
        _ => {
            let b = naive.greatest(relation);
            let holds = |s: usize, t: usize| {
                b[s][t] && naive.answers_at_root(relation, &|s, t| b[s][t], s, t)
            };
            holds(0, root) && (relation.is_preorder() || holds(root, 0))
        }
    }
}

/// Whether the images of the first left states keep their edges, and can be given to all.
pub fn extends(left: &Lts, right: &Lts, images: &mut Vec<State>) -> bool {
    let between = |lts: &Lts, s: State, t: State| -> BTreeSet<Label> {
        lts.edges(s).iter().filter(|edge| edge.target == t).map(|edge| edge.label).collect()
    };
    let (new, image) = (State::at(images.len() - 1), images[images.len() - 1]);
    let fits = left.states().zip(&*images).all(|(old, &old_image)| {
        between(left, old, new) == between(right, old_image, image)
            && between(left, new, old) == between(right, image, old_image)
            && (old == new || old_image != image)
    });
    let mut tries = |next: State| {
        images.push(next);
        (extends(left, right, images), images.pop()).0
    };
    fits && left.is_final(new) == right.is_final(image)
        && (new.index() + 1 == left.state_count() || right.states().any(&mut tries))
}

//! The equivalences, from their definitions.

use std::collections::{BTreeMap, BTreeSet};

pub const RELATIONS: [&str; 5] = ["~", "~_rb", "~_b", "~_weak", "~_tr"];

const ACTIONS: &str = "abcde√";

/// The steps of each state, from the initial one on. `t` is τ, and termination is a loop of `√`.
pub struct System(pub Vec<Vec<(char, usize)>>);

type States = BTreeSet<usize>;

impl System {
    /// As a block named `name`.
    pub fn block(&self, name: &str) -> String {
        let lines = self.0.iter().enumerate().flat_map(|(source, steps)| {
            steps.iter().map(move |&(action, target)| match action {
                '√' => format!("; final {source}"),
                't' => format!("; {source} --tau--> {target}"),
                _ => format!("; {source} --\"{action}\"--> {target}"),
            })
        });
        format!("lts {name} {{ init 0{} }}", String::from_iter(lines))
    }

    pub fn is_deadlock_free(&self) -> bool {
        self.0.iter().all(|steps| !steps.is_empty())
    }

    fn steps(&self, states: &States) -> Vec<(char, usize)> {
        states.iter().flat_map(|&state| self.0[state].clone()).collect()
    }

    /// What τ leads to, by way of `allowed` states.
    fn silently(&self, mut pending: Vec<usize>, allowed: impl Fn(usize) -> bool) -> States {
        let mut reached = States::new();
        while let Some(state) = pending.pop() {
            if allowed(state) && reached.insert(state) {
                pending.extend(self.0[state].iter().filter(|it| it.0 == 't').map(|it| it.1));
            }
        }
        reached
    }

    fn after(&self, states: &States, action: char) -> States {
        let steps = self.steps(states).into_iter().filter(|it| it.0 == action);
        self.silently(steps.map(|it| it.1).collect(), |_| true)
    }

    /// Parts states that can do different things up to the classes, until no class has such.
    fn classes(&self, relation: &str) -> Vec<usize> {
        let mut class = vec![0; self.0.len()];
        loop {
            let mut numbers = BTreeMap::new();
            let next = Vec::from_iter((0..class.len()).map(|state| {
                let is_inert = |other: usize| class[other] == class[state];
                let moves = match relation {
                    "~" => self.0[state].clone(),
                    "~_weak" => {
                        let near = self.silently(vec![state], |_| true);
                        let ends = |a| self.after(&near, a).into_iter().map(move |it| (a, it));
                        ACTIONS
                            .chars()
                            .flat_map(ends)
                            .chain(near.iter().map(|&it| ('t', it)))
                            .collect()
                    }
                    _ => {
                        let steps = self.steps(&self.silently(vec![state], is_inert));
                        steps.into_iter().filter(|it| it.0 != 't' || !is_inert(it.1)).collect()
                    }
                };
                let moves = BTreeSet::from_iter(moves.into_iter().map(|(a, it)| (a, class[it])));
                let fresh = numbers.len();
                *numbers.entry((class[state], moves)).or_insert(fresh)
            }));
            if next == class {
                return class;
            }
            class = next;
        }
    }

    pub fn is_related(&self, relation: &str, other: &System) -> bool {
        let right = self.0.len();
        let shifted = other.0.iter().map(|it| it.iter().map(|&(a, to)| (a, to + right)).collect());
        let both = System(self.0.iter().cloned().chain(shifted).collect());
        if relation == "~_tr" {
            let mut pending = vec![[0, right].map(|root| both.silently(vec![root], |_| true))];
            let mut seen = BTreeSet::new();
            while let Some(pair) = pending.pop() {
                if seen.insert(pair.clone()) {
                    pending.extend(
                        ACTIONS.chars().map(|a| pair.each_ref().map(|it| both.after(it, a))),
                    );
                }
            }
            return seen.iter().all(|[left, right]| left.is_empty() == right.is_empty());
        }
        let class = both.classes(relation);
        let first =
            |root: usize| BTreeSet::from_iter(both.0[root].iter().map(|it| (it.0, class[it.1])));
        class[0] == class[right] && (relation != "~_rb" || first(0) == first(right))
    }
}

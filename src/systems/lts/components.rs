//! Strongly connected components.

use super::{Label, Lts, State};

const UNSEEN: u32 = 0;

/// A state on the path of the depth-first search.
struct Visit {
    state: State,
    next_edge: u32,
    is_root: bool,
}

impl Lts {
    /// The strongly connected components of the edges whose label `keep` accepts: a component
    /// number for every state, and how many there are. No such edge leads to a higher number.
    ///
    /// This is Pearce's variant of Tarjan's algorithm, on a stack of its own.
    pub fn components(&self, keep: impl Fn(Label) -> bool) -> (Vec<u32>, usize) {
        // An open state holds the least visiting number that it reaches. A closed one holds the
        // complement of its component, which is above every visiting number.
        let mut marks = vec![UNSEEN; self.state_count()];
        let mut path = Vec::<Visit>::new();
        let mut open = Vec::<State>::new();
        let mut open_count = 0;
        let mut count = 0u32;
        for start in self.states() {
            let mut entering = Some(start).filter(|start| marks[start.index()] == UNSEEN);
            loop {
                if let Some(state) = entering.take() {
                    open_count += 1;
                    marks[state.index()] = open_count;
                    path.push(Visit { state, next_edge: 0, is_root: true });
                }
                let Some(visit) = path.last_mut() else { break };
                let state = visit.state;
                for edge in &self.edges(state)[visit.next_edge as usize..] {
                    if keep(edge.label) {
                        let reached = marks[edge.target.index()];
                        if reached == UNSEEN {
                            entering = Some(edge.target);
                            break;
                        } else if reached < marks[state.index()] {
                            marks[state.index()] = reached;
                            visit.is_root = false;
                        }
                    }
                    visit.next_edge += 1;
                }
                if entering.is_some() {
                    continue;
                }
                if visit.is_root {
                    let number = marks[state.index()];
                    while let Some(member) = open.pop_if(|member| marks[member.index()] >= number) {
                        marks[member.index()] = !count;
                    }
                    marks[state.index()] = !count;
                    open_count = number - 1;
                    count += 1;
                } else {
                    open.push(state);
                }
                path.pop();
            }
        }
        marks.iter_mut().for_each(|mark| *mark = !*mark);
        (marks, count as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::systems::lts::random;

    #[test]
    fn components_are_the_classes_of_mutual_reachability_in_reverse_topological_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let lts = random::system(&mut rng, 12);
            let keep = |label: Label| label != Label(3);
            let kept = Lts::from_transitions(
                lts.state_count(),
                lts.transitions().filter(|step| keep(step.1)),
                [],
            );
            let reaches = |from, to| kept.shortest_path(from, |state| state == to).is_some();
            let (component_of, count) = lts.components(keep);
            for (s, t) in lts.states().flat_map(|s| lts.states().map(move |t| (s, t))) {
                let first = component_of[s.index()];
                let second = component_of[t.index()];
                assert_eq!(first == second, reaches(s, t) && reaches(t, s));
                assert!(!reaches(s, t) || first >= second);
            }
            assert_eq!(component_of.iter().max(), Some(&(count as u32 - 1)));
        }
    }

    #[test]
    fn a_long_cycle_does_not_overflow_the_stack() {
        let size = 200_000;
        let steps =
            (0..size).map(|index| (State::at(index), Label::TAU, State::at((index + 1) % size)));
        assert_eq!(Lts::from_transitions(size, steps, []).components(Label::is_tau).1, 1);
    }
}

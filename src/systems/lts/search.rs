//! Breadth-first searches.

use super::{Edge, Lts, State};

const UNSEEN: State = State(u32::MAX);

impl Lts {
    /// A shortest path from `start` to a state that `is_goal` accepts.
    pub fn shortest_path(
        &self,
        start: State,
        mut is_goal: impl FnMut(State) -> bool,
    ) -> Option<Vec<Edge>> {
        let mut parents = vec![UNSEEN; self.state_count()];
        parents[start.index()] = start;
        let mut queue = std::collections::VecDeque::from([start]);
        while let Some(mut state) = queue.pop_front() {
            if is_goal(state) {
                let mut path = Vec::new();
                while state != start {
                    let parent = parents[state.index()];
                    path.extend(self.edges(parent).iter().find(|edge| edge.target == state));
                    state = parent;
                }
                path.reverse();
                return Some(path);
            }
            for edge in self.edges(state) {
                if parents[edge.target.index()] == UNSEEN {
                    parents[edge.target.index()] = state;
                    queue.push_back(edge.target);
                }
            }
        }
        None
    }

    /// What a breadth-first exploration knew of this system once it had found more than `cap` states.
    pub fn beginning(&self, cap: usize) -> Lts {
        let mut part = Lts::default();
        while part.state_count() <= cap && part.explored_count() < self.explored_count() {
            part.push_state(self.edges(State::at(part.explored_count())));
        }
        let known = part.state_count();
        let finals = self.finals().take_while(|state| state.index() < known);
        finals.for_each(|state| part.set_final(state));
        part
    }

    /// The part of a complete system that is reachable from `start`, numbered breadth first, and
    /// the old number of each of its states.
    pub fn reachable_from(&self, start: State) -> (Lts, Vec<State>) {
        let mut numbers = vec![UNSEEN; self.state_count()];
        numbers[start.index()] = State::INITIAL;
        let mut part = Lts::default();
        let mut order = vec![start];
        let mut edges = Vec::new();
        while let Some(&state) = order.get(part.explored_count()) {
            edges.clear();
            for edge in self.edges(state) {
                let number = &mut numbers[edge.target.index()];
                if *number == UNSEEN {
                    *number = State::at(order.len());
                    order.push(edge.target);
                }
                edges.push(Edge { label: edge.label, target: *number });
            }
            if self.is_final(state) {
                part.set_final(numbers[state.index()]);
            }
            part.push_state(&edges);
        }
        (part, order)
    }
}

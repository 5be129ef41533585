//! Formulas with data, the patterns and hollow verdicts, against naive twins on random systems.

mod agreement;
mod data;
mod examples;
mod generate;
mod hollow;
mod runs;

use fastrand::Rng;

use crate::*;

/// One bit for each state.
type States = u32;

const STORE: &str = "act a, b, c, d, w; use patterns";

#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    action: &'static str,
    to: usize,
}

/// It starts in state 0.
#[derive(Clone)]
struct System {
    count: usize,
    edges: Vec<Edge>,
    finals: States,
}

fn has(states: States, state: usize) -> bool {
    states >> state & 1 == 1
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn closure(start: States, step: impl Fn(States) -> States) -> States {
    let next = start | step(start);
    if next == start { start } else { closure(next, step) }
}

impl System {
    fn random(rng: &mut Rng, most: usize, breadth: usize, actions: &[&'static str]) -> System {
        let count = rng.usize(2..=most);
        let mut system = System { count, edges: Vec::new(), finals: 0 };
        for from in 0..count {
            if from > 0 && rng.u8(..6) == 0 {
                system.finals |= States::from(rng.bool()) << from;
                continue;
            }
            for index in 0..rng.usize(1..=breadth) {
                let to =
                    if index == 0 && rng.bool() { (from + 1) % count } else { rng.usize(..count) };
                system.edges.push(Edge { from, action: pick(rng, actions), to });
            }
        }
        system
    }

    /// Defines it as `S`.
    fn text(&self) -> String {
        let edges =
            self.edges.iter().map(|it| format!("; {} --{}--> {}", it.from, it.action, it.to));
        let finals = self.members(self.finals).map(|state| format!("; final {state}"));
        format!("lts S {{ init 0{} }}", String::from_iter(edges.chain(finals)))
    }

    fn members(&self, states: States) -> impl Iterator<Item = usize> + use<> {
        (0..self.count).filter(move |&state| has(states, state))
    }

    fn before(&self, goal: States, fits: impl Fn(&str) -> bool) -> States {
        let edges = self.edges.iter().filter(|edge| has(goal, edge.to) && fits(edge.action));
        edges.fold(0, |states, edge| states | 1 << edge.from)
    }

    fn after(&self, start: States, fits: impl Fn(&str) -> bool) -> States {
        let edges = self.edges.iter().filter(|edge| has(start, edge.from) && fits(edge.action));
        edges.fold(0, |states, edge| states | 1 << edge.to)
    }

    /// After any number of such steps.
    fn reach(&self, start: States, fits: impl Fn(&str) -> bool) -> States {
        closure(start, |states| self.after(states, &fits))
    }

    fn reachable(&self) -> States {
        self.reach(1, |_| true)
    }
}

/// The last reply, whatever its status.
fn reply(session: &mut Session, statements: &str) -> Value {
    serde_json::from_str(&session.run(statements).pop().unwrap().json()).unwrap()
}

fn verdict(reply: &Value) -> Option<bool> {
    reply["verdict"].as_str()?.parse().ok()
}

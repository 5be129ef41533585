//! A formula as a graph: `not` is pushed to the leaves, regular paths are spelled out, and a
//! variable is an edge back to its binder.

use super::{Formula, Regular};
use crate::budget::deeper;

/// With `any`, one successor must hold; without, all must.
pub enum Node<'f, A> {
    /// Holds where being final is as given.
    Done(bool),
    Junction {
        any: bool,
        parts: Vec<usize>,
    },
    Step {
        any: bool,
        action: &'f A,
        next: usize,
    },
    Fixpoint {
        least: bool,
        body: usize,
    },
}

impl<A> Node<'_, A> {
    pub fn children(&self) -> &[usize] {
        match self {
            Node::Done(_) => &[],
            Node::Junction { parts, .. } => parts,
            Node::Step { next: child, .. } | Node::Fixpoint { body: child, .. } => {
                std::slice::from_ref(child)
            }
        }
    }

    /// Whether one successor with this value gives the node that value.
    pub fn follows_one(&self, value: bool) -> bool {
        match *self {
            Node::Done(_) => false,
            Node::Junction { any, .. } | Node::Step { any, .. } => any == value,
            Node::Fixpoint { .. } => true,
        }
    }

    /// For a fixpoint, whether it is a least one.
    pub fn sign(&self) -> Option<bool> {
        if let Node::Fixpoint { least, .. } = *self { Some(least) } else { None }
    }
}

/// Of the fixpoints on a cycle, the outermost has the lowest number.
pub struct Graph<'f, A> {
    pub nodes: Vec<Node<'f, A>>,
    pub root: usize,
}

/// Nodes 0 and 1 are the empty disjunction and the empty conjunction.
fn constant(value: bool) -> usize {
    usize::from(value)
}

impl<'f, A> Graph<'f, A> {
    pub fn of(formula: &'f Formula<A>) -> Graph<'f, A> {
        let nodes = [true, false].map(|any| Node::Junction { any, parts: Vec::new() }).into();
        let mut graph = Graph { nodes, root: 0 };
        graph.root = graph.formula(formula, true, &mut Vec::new());
        graph
    }

    fn add(&mut self, node: Node<'f, A>) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn junction(&mut self, any: bool, mut parts: Vec<usize>) -> usize {
        parts.retain(|&part| part != constant(!any));
        match parts[..] {
            [] => constant(!any),
            [only] => only,
            _ if parts.contains(&constant(any)) => constant(any),
            _ => self.add(Node::Junction { any, parts }),
        }
    }

    fn fixpoint(&mut self, least: bool, body: impl FnOnce(&mut Self, usize) -> usize) -> usize {
        let binder = self.add(Node::Fixpoint { least, body: 0 });
        self.nodes[binder] = Node::Fixpoint { least, body: body(self, binder) };
        binder
    }

    fn formula(
        &mut self,
        formula: &'f Formula<A>,
        positive: bool,
        scope: &mut Vec<(&'f str, usize)>,
    ) -> usize {
        let any =
            positive == matches!(formula, Formula::Or(_) | Formula::Diamond(..) | Formula::Mu(..));
        deeper(|| match formula {
            Formula::True => constant(positive),
            Formula::False => constant(!positive),
            Formula::Done => self.add(Node::Done(positive)),
            Formula::Not(body) => self.formula(body, !positive, scope),
            Formula::And(parts) | Formula::Or(parts) => {
                let parts = parts.iter().map(|part| self.formula(part, positive, scope)).collect();
                self.junction(any, parts)
            }
            Formula::Diamond(paths, body) | Formula::Box(paths, body) => {
                let next = self.formula(body, positive, scope);
                self.paths(paths, any, next)
            }
            Formula::Mu(name, body) | Formula::Nu(name, body) => {
                self.fixpoint(any, |graph, binder| {
                    scope.push((name, binder));
                    let body = graph.formula(body, positive, scope);
                    scope.pop();
                    body
                })
            }
            Formula::Var(name) => {
                scope.iter().rfind(|bound| bound.0 == name).expect("every variable is bound").1
            }
        })
    }

    fn paths(&mut self, paths: &'f Regular<A>, any: bool, next: usize) -> usize {
        deeper(|| match paths {
            // `<R>false` and `[R]true` need no look at the system.
            _ if next == constant(!any) => next,
            Regular::Step(action) => self.add(Node::Step { any, action, next }),
            Regular::Sequence(parts) => {
                parts.iter().rfold(next, |next, part| self.paths(part, any, next))
            }
            Regular::Choice(parts) => {
                let parts = parts.iter().map(|part| self.paths(part, any, next)).collect();
                self.junction(any, parts)
            }
            Regular::Optional(body) => {
                let once = self.paths(body, any, next);
                self.junction(any, vec![next, once])
            }
            Regular::Star(body) => self.fixpoint(any, |graph, binder| {
                let again = graph.paths(body, any, binder);
                graph.junction(any, vec![next, again])
            }),
        })
    }
}

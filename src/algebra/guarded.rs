//! Whether a recursive specification is guarded (the book's 5.4).

use indexmap::IndexMap;
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use super::rewrite::MAX_CALLS;
use super::{Op, Signature, Term};
use crate::budget::Limit;
use crate::syntax::Outcome;

/// A cycle lists calls, and ends with the one that it begins with.
#[derive(Debug, PartialEq, Eq)]
pub enum Guardedness {
    Guarded,
    /// No visible action need come between the calls of this cycle.
    Unguarded(Vec<u32>),
    /// Each cycle has a guard, but a `hide` may take away that of this one.
    ThroughHide(Vec<u32>),
    Unknown(Limit),
}

/// How one call occurs in the equation of another.
#[derive(Clone, Copy)]
struct Occurrence {
    unguarded: bool,
    /// Unguarded if every `hide` hides all that we cannot see it leave.
    doubtful: bool,
    under_hide: bool,
}

/// Of the equations that these calls lead to.
pub fn guardedness(roots: &[u32], signature: &mut dyn Signature) -> Outcome<Guardedness> {
    let mut equations: IndexMap<u32, Option<Term>> =
        roots.iter().map(|&call| (call, None)).collect();
    let mut read = 0;
    while read < equations.len().min(MAX_CALLS) {
        signature.budget().tick()?;
        let body = signature.unfold(*equations.keys().nth(read).expect("in range"))?;
        body.iter().flat_map(Term::calls).for_each(|call| _ = equations.entry(call).or_default());
        equations[read] = body;
        read += 1;
    }
    let [certain, feared] = [false, true].map(|wary| Silence::of(&equations, wary, signature));
    let mut graph = DiGraph::<u32, Occurrence>::new();
    equations.keys().for_each(|&call| _ = graph.add_node(call));
    for (source, body) in equations.values().enumerate() {
        let mut pending: Vec<_> = body
            .iter()
            .map(|body| (body, Occurrence { unguarded: true, doubtful: true, under_hide: false }))
            .collect();
        while let Some((term, mut how)) = pending.pop() {
            if let Op::Call(call) = term.op() {
                graph.add_edge(
                    NodeIndex::new(source),
                    NodeIndex::new(equations.get_index_of(&call).expect("listed")),
                    how,
                );
            }
            how.under_hide |= matches!(term.op(), Op::Hide(_));
            for part in term.parts() {
                pending.push((part, how));
                if term.op() == Op::Seq {
                    how.unguarded &= certain.ends(part, signature);
                    how.doubtful &= feared.ends(part, signature);
                } else if term.op() == Op::LeftMerge {
                    how.unguarded &= certain.starts(part, signature);
                    how.doubtful &= feared.starts(part, signature);
                }
            }
        }
    }
    Ok(if let Some(cycle) = cycle(&graph, |how| how.unguarded, |_| true) {
        Guardedness::Unguarded(cycle)
    } else if let Some(cycle) = cycle(&graph, |how| how.doubtful, |_| true)
        .or_else(|| cycle(&graph, |_| true, |how| how.under_hide))
    {
        Guardedness::ThroughHide(cycle)
    } else if read < equations.len() {
        Guardedness::Unknown(Limit::Fixed { max: MAX_CALLS, unit: "equations" })
    } else {
        Guardedness::Guarded
    })
}

/// A cycle of `allowed` occurrences, one of which is `wanted`.
fn cycle(
    graph: &DiGraph<u32, Occurrence>,
    allowed: fn(Occurrence) -> bool,
    wanted: fn(Occurrence) -> bool,
) -> Option<Vec<u32>> {
    let graph = graph.filter_map(|_, &call| Some(call), |_, &how| allowed(how).then_some(how));
    let mut component = vec![0; graph.node_count()];
    for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        members.into_iter().for_each(|node| component[node.index()] = number);
    }
    let on_cycle = |source: NodeIndex, target: NodeIndex| {
        component[source.index()] == component[target.index()]
    };
    let edge = graph
        .raw_edges()
        .iter()
        .find(|edge| wanted(edge.weight) && on_cycle(edge.source(), edge.target()))?;
    let (_, back) = astar(&graph, edge.target(), |node| node == edge.source(), |_| 1, |_| 0)?;
    Some(std::iter::once(edge.source()).chain(back).map(|node| graph[node]).collect())
}

/// What can happen without a visible action.
struct Silence {
    /// Whether to fear the worst of `hide`, and of processes that have no equation.
    wary: bool,
    ending: FxHashSet<u32>,
    starting: FxHashSet<u32>,
}

impl Silence {
    /// The least fixed point over the equations.
    fn of(
        equations: &IndexMap<u32, Option<Term>>,
        wary: bool,
        signature: &mut dyn Signature,
    ) -> Silence {
        let mut silence =
            Silence { wary, ending: FxHashSet::default(), starting: FxHashSet::default() };
        loop {
            let known = silence.ending.len() + silence.starting.len();
            for (&call, body) in equations.iter().rev() {
                let ends = body.as_ref().map_or(wary, |body| silence.ends(body, signature));
                let starts = body.as_ref().map_or(wary, |body| silence.starts(body, signature));
                silence.ending.extend(ends.then_some(call));
                silence.starting.extend(starts.then_some(call));
            }
            if known == silence.ending.len() + silence.starting.len() {
                return silence;
            }
        }
    }

    /// Whether the term can terminate after τ steps alone.
    fn ends(&self, term: &Term, signature: &mut dyn Signature) -> bool {
        let mut parts = term.parts().iter();
        match term.op() {
            Op::Call(call) => self.ending.contains(&call),
            Op::Alt => parts.any(|part| self.ends(part, signature)),
            Op::Star => self.ends(&term.parts()[1], signature),
            Op::Hide(set) if self.hides(set, term, signature) => true,
            Op::Omega | Op::CommMerge => false,
            op => {
                (op == Op::TAU || parts.len() > 0) && parts.all(|part| self.ends(part, signature))
            }
        }
    }

    /// Whether the term's first step can be τ.
    fn starts(&self, term: &Term, signature: &mut dyn Signature) -> bool {
        match term.op() {
            Op::Call(call) => self.starting.contains(&call),
            Op::Seq | Op::LeftMerge => self.starts(&term.parts()[0], signature),
            Op::Hide(set) if self.hides(set, term, signature) => true,
            Op::CommMerge => false,
            op => op == Op::TAU || term.parts().iter().any(|part| self.starts(part, signature)),
        }
    }

    /// Whether this `hide` may silence its operand; if not wary, whether it plainly does.
    fn hides(&self, set: u32, term: &Term, signature: &mut dyn Signature) -> bool {
        let mut inside = term.descendants().skip(1).map(|part| match part.op() {
            Op::Action(action) => Some(action.is_tau() || signature.covers(set, action)),
            Op::Alt | Op::Seq => None,
            _ => Some(self.wary),
        });
        if self.wary {
            inside.any(|silent| silent == Some(true))
        } else {
            inside.all(|silent| silent != Some(false))
        }
    }
}

//! The path that shows a verdict: a witness for `<R>`, a counterexample for `[R]`.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::graph::{Graph, Node};
use crate::budget::{Budget, Limit};
use crate::lts::{Edge, Label, State};

/// At least one step, from the state where the formula was evaluated.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Path {
    pub edges: Vec<Edge>,
    /// The edges from this index on form a cycle, to be taken for ever.
    pub loop_start: Option<usize>,
}

/// A node of the formula at a state.
type Place = (usize, State);
/// A place, and the action that led to it if one did.
type Hop = (Option<Label>, Place);

/// Follows the choices that settle the verdict (of `or` and `<a>` if it is true, of `and` and `[a]`
/// if it is false) through the places that `agree` with it, until there is no such choice left.
/// `steps` gives the edges that fit a step node.
pub fn find<A>(
    graph: &Graph<A>,
    start: State,
    verdict: bool,
    agrees: &dyn Fn(usize, State) -> bool,
    steps: &dyn Fn(usize, State) -> Vec<Edge>,
    budget: &Budget,
) -> Result<Option<Path>, Limit> {
    let nodes = &graph.nodes;
    let hops = |(node, state): Place| {
        let mut hops: Vec<Hop> = match &nodes[node] {
            other if !other.follows_one(verdict) => Vec::new(),
            &Node::Step { next, .. } => {
                steps(node, state).iter().map(|e| (Some(e.label), (next, e.target))).collect()
            }
            other => other.children().iter().map(|&child| (None, (child, state))).collect(),
        };
        hops.retain(|&(_, (node, state))| agrees(node, state));
        hops
    };
    let path = |hops: &[Hop], loop_start: Option<usize>| {
        let edges =
            hops.iter().filter_map(|&(label, (_, target))| Some(Edge { label: label?, target }));
        let loop_start =
            loop_start.map(|start| hops[..start].iter().filter(|hop| hop.0.is_some()).count());
        Some(Path { edges: edges.collect(), loop_start })
            .filter(|path| path.edges.len() > loop_start.unwrap_or(0))
    };
    let mut place = (graph.root, start);
    if let Some(found) =
        search(place, &hops, |(node, _)| !nodes[node].follows_one(verdict), budget)?
    {
        return Ok(path(&found, None));
    }
    // Only an endless path is left. It counts if the outermost fixpoint on its cycle may recur.
    let may_recur = |node: usize| nodes[node].sign() == Some(!verdict);
    let (mut walk, mut seen) = (Vec::new(), FxHashMap::from_iter([(place, 0)]));
    while let Some(found) = search(place, &hops, |(node, _)| may_recur(node), budget)? {
        walk.extend(found);
        place = walk[walk.len() - 1].1;
        if let Some(start) = seen.insert(place, walk.len()) {
            let outermost = walk[start..]
                .iter()
                .map(|hop| hop.1.0)
                .filter(|&node| nodes[node].sign().is_some())
                .min();
            return Ok(path(&walk, Some(start)).filter(|_| outermost.is_some_and(may_recur)));
        }
    }
    Ok(None)
}

/// One or more hops to a goal, with the fewest actions.
fn search(
    start: Place,
    hops: &dyn Fn(Place) -> Vec<Hop>,
    is_goal: impl Fn(Place) -> bool,
    budget: &Budget,
) -> Result<Option<Vec<Hop>>, Limit> {
    let mut parents = FxHashMap::<Place, (Option<Label>, Place)>::default();
    let mut queue = VecDeque::new();
    let mut place = start;
    loop {
        for hop in hops(place) {
            if hop.0.is_some() {
                queue.push_back((hop, place))
            } else {
                queue.push_front((hop, place))
            }
        }
        place = loop {
            budget.tick()?;
            let Some(((label, next), parent)) = queue.pop_front() else { return Ok(None) };
            if let Entry::Vacant(entry) = parents.entry(next) {
                entry.insert((label, parent));
                break next;
            }
        };
        if is_goal(place) {
            break;
        }
    }
    let mut found = Vec::new();
    while found.is_empty() || place != start {
        let (label, parent) = parents[&place];
        found.push((label, place));
        place = parent;
    }
    found.reverse();
    Ok(Some(found))
}

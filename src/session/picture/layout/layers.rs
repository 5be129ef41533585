//! Places a graph without cycles in layers, so that every arrow points the same way.

use super::sketch::Graph;
use crate::session::picture::geometry::{Point, point};

const SWEEPS: usize = 24;
/// With more layers than this, a narrow graph runs from left to right instead of downwards.
pub const DEEPEST: usize = 6;

/// `None` if there is a cycle.
pub fn place(graph: &Graph) -> Option<Vec<Point>> {
    let mut depths = depths(graph)?;
    let (mut above, mut below) = (vec![Vec::new(); graph.size()], vec![Vec::new(); graph.size()]);
    for &(source, target) in &graph.arcs {
        // An arrow that skips layers keeps a lane free in each.
        let mut previous = source;
        for depth in depths[source] + 1..depths[target] {
            below[previous].push(depths.len());
            above.push(vec![previous]);
            below.push(Vec::new());
            previous = depths.len();
            depths.push(depth);
        }
        below[previous].push(target);
        above[target].push(previous);
    }
    let mut layers = vec![Vec::new(); depths.iter().max()? + 1];
    depths.iter().enumerate().for_each(|(node, &depth)| layers[depth].push(node));
    let mut across = vec![0.0; depths.len()];
    for sweep in 0..SWEEPS {
        // The last sweep goes upwards, which centres a node over what follows it.
        let downwards = sweep % 2 == 0;
        let guides = if downwards { &above } else { &below };
        for step in 0..layers.len() {
            let depth = if downwards { step } else { layers.len() - 1 - step };
            let wish = |node: usize| match guides[node].len() {
                0 => across[node],
                count => {
                    guides[node].iter().map(|&guide| across[guide]).sum::<f64>() / count as f64
                }
            };
            let mut wishes: Vec<(usize, f64)> =
                layers[depth].iter().map(|&node| (node, wish(node))).collect();
            wishes.sort_by(|a, b| a.1.total_cmp(&b.1));
            layers[depth] = wishes.iter().map(|&(node, _)| node).collect();
            for (&node, at) in
                layers[depth].iter().zip(spaced(wishes.iter().map(|&(_, wish)| wish)))
            {
                across[node] = at;
            }
        }
    }
    let widest = layers.iter().map(Vec::len).max()?;
    let sideways = layers.len() > DEEPEST.max(widest) || widest > 2 * DEEPEST;
    let at = |node: usize| match depths[node] as f64 {
        depth if sideways => point(depth, across[node]),
        depth => point(across[node], depth),
    };
    Some((0..graph.size()).map(at).collect())
}

/// The length of the longest path to each node.
fn depths(graph: &Graph) -> Option<Vec<usize>> {
    let directed = petgraph::graph::DiGraph::<(), (), usize>::from_edges(&graph.arcs);
    let mut depths = vec![0; graph.size()];
    for node in petgraph::algo::toposort(&directed, None).ok()? {
        for next in directed.neighbors(node) {
            depths[next.index()] = depths[next.index()].max(depths[node.index()] + 1);
        }
    }
    Some(depths)
}

/// The positions nearest to the increasing `wishes` that are at least one apart.
fn spaced(wishes: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
    // Runs of nodes that touch: where the first one stands, and how many there are.
    let mut runs: Vec<(f64, u32)> = Vec::new();
    for wish in wishes {
        let (mut start, mut count) = (wish, 1);
        while let Some((earlier, length)) =
            runs.pop_if(|&mut (earlier, length)| earlier + f64::from(length) > start)
        {
            let (left, right) = (f64::from(length), f64::from(count));
            start = (earlier * left + (start - left) * right) / (left + right);
            count += length;
        }
        runs.push((start, count));
    }
    runs.into_iter()
        .flat_map(|(start, count)| (0..count).map(move |index| start + f64::from(index)))
}

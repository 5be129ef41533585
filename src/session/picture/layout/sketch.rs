//! Places nodes so that links are about one long, choosing a method for each connected part.

use std::collections::VecDeque;

use super::{Width, layers, stress, untangle};
use crate::session::picture::figure::Figure;
use crate::session::picture::geometry::{Point, Rect, point};

/// Width over height of a slide.
const ASPECT: f64 = 1.6;
const LONGEST_ROW: usize = 9;

/// A connected graph. Node 0 is the one that a reader starts from.
pub struct Graph {
    /// With their directions; no loops.
    pub arcs: Vec<(usize, usize)>,
    /// Each joined pair once.
    pub edges: Vec<Edge>,
    pub neighbours: Vec<Vec<usize>>,
}

pub struct Edge {
    pub ends: [usize; 2],
    pub two_way: bool,
}

impl Graph {
    fn new(size: usize, arcs: Vec<(usize, usize)>) -> Graph {
        let mut pairs: Vec<[usize; 2]> = arcs.iter().map(|&(a, b)| [a.min(b), a.max(b)]).collect();
        pairs.sort_unstable();
        let edge = |same: &[[usize; 2]]| Edge { ends: same[0], two_way: same.len() > 1 };
        let edges = Vec::from_iter(pairs.chunk_by(|a, b| a == b).map(edge));
        let mut neighbours = vec![Vec::new(); size];
        for &Edge { ends: [a, b], .. } in &edges {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        Graph { arcs, edges, neighbours }
    }

    pub fn size(&self) -> usize {
        self.neighbours.len()
    }

    /// The nodes that `start` is connected to, nearest first, with their distances.
    pub fn spread(&self, start: usize) -> Vec<(usize, usize)> {
        let mut seen = vec![false; self.size()];
        seen[start] = true;
        let (mut found, mut queue) = (Vec::new(), VecDeque::from([(start, 0)]));
        while let Some((node, distance)) = queue.pop_front() {
            found.push((node, distance));
            for &next in &self.neighbours[node] {
                if !std::mem::replace(&mut seen[next], true) {
                    queue.push_back((next, distance + 1));
                }
            }
        }
        found
    }
}

pub fn of(figure: &Figure, width: Width) -> Vec<Point> {
    let whole = Graph::new(figure.nodes.len(), figure.pairs().collect());
    let mut sketch: Vec<Option<Point>> = vec![None; whole.size()];
    let row_width = (whole.size() as f64 * ASPECT * 1.5).sqrt().max(4.0);
    let (mut corner, mut bottom) = (Point::default(), 0.0_f64);
    for start in (figure.root..whole.size()).chain(0..figure.root) {
        if sketch[start].is_some() {
            continue;
        }
        let members: Vec<usize> = whole.spread(start).into_iter().map(|(node, _)| node).collect();
        let local = |node: usize| members.iter().position(|&member| member == node);
        let arcs = whole.arcs.iter().filter_map(|&(from, to)| local(from).zip(local(to))).collect();
        let points = connected(&Graph::new(members.len(), arcs), width);
        let bounds = Rect::around(points.iter().copied());
        if corner.x > 0.0 && corner.x + 2.0 * bounds.half.x > row_width {
            corner = point(0.0, bottom + 1.2);
        }
        for (&member, &at) in members.iter().zip(&points) {
            sketch[member] = Some(at - bounds.top_left() + corner);
        }
        bottom = bottom.max(corner.y + 2.0 * bounds.half.y);
        corner.x += 2.0 * bounds.half.x + 1.2;
    }
    sketch.into_iter().flatten().collect()
}

fn connected(graph: &Graph, width: Width) -> Vec<Point> {
    let is_chain =
        graph.edges.len() < graph.size() && graph.neighbours.iter().all(|next| next.len() <= 2);
    let forks = graph.arcs.len() == graph.edges.len() && graph.neighbours[0].len() == 2;
    let hangs = width == Width::Narrow
        && graph.arcs.len() == graph.edges.len()
        && (2..=layers::DEEPEST).contains(&graph.size());
    if is_chain && !forks && !hangs {
        return rows(graph);
    }
    layers::place(graph).unwrap_or_else(|| {
        let distances = stress::distances(graph);
        let mut points = stress::place(graph, &distances);
        untangle::improve(graph, &distances, &mut points);
        aligned(upright(graph, &points))
    })
}

/// A chain runs from left to right, and winds back and forth if it is long.
fn rows(graph: &Graph) -> Vec<Point> {
    let size = graph.size();
    let end = (0..size).find(|&node| graph.neighbours[node].len() < 2).unwrap_or(0);
    let longest = LONGEST_ROW.max((size as f64 * ASPECT).sqrt() as usize);
    let width = size.div_ceil(size.div_ceil(longest));
    let mut points = vec![Point::default(); size];
    for (node, index) in graph.spread(end) {
        let (row, column) = (index / width, index % width);
        points[node] =
            point(if row % 2 == 0 { column } else { width - 1 - column } as f64, row as f64 * 1.3);
    }
    points
}

/// Turns and flips the sketch: wide rather than tall, links level or upright, mirror images side by
/// side, and the first node at the left or top.
fn upright(graph: &Graph, points: &[Point]) -> Vec<Point> {
    let cost = |points: &[Point]| {
        let bounds = Rect::around(points.iter().copied());
        let extent = (bounds.half.x / ASPECT).max(bounds.half.y) + 0.5;
        let is_square = |&&Edge { ends: [a, b], .. }: &&Edge| {
            let along = (points[a] - points[b]).unit();
            (along.x * along.y).abs() < 0.03
        };
        let square = graph.edges.iter().filter(is_square).count() as f64 / graph.edges.len() as f64;
        let symmetry = |mirror: Point| {
            let image = |p: Point| bounds.centre + (p - bounds.centre).scaled(mirror);
            let miss = |p: Point| {
                points.iter().map(|&q| (p - q).dot(p - q)).fold(0.09, f64::min).sqrt() / 0.3
            };
            1.0 - points.iter().step_by(points.len() / 16 + 1).map(|&p| miss(image(p))).sum::<f64>()
                / points.len().min(16) as f64
        };
        let start = points[0] - bounds.centre;
        let lateness = (start.x + 0.6 * start.y) / bounds.half.length();
        let second = points[1] - points[0];
        extent.ln()
            - 0.4 * square
            - 0.3 * symmetry(point(-1.0, 1.0)).max(symmetry(point(1.0, -1.0)))
            + 0.12 * lateness
            + 0.002 * (second.y - second.x)
    };
    let turned = |degrees: f64, flip: f64| -> Vec<Point> {
        let heading = Point::heading(degrees);
        points.iter().map(|p| point(p.x, p.y * flip).turned(heading)).collect()
    };
    let least = |options: &mut dyn Iterator<Item = (f64, f64)>| {
        let costed = options.map(|(degrees, flip)| (cost(&turned(degrees, flip)), (degrees, flip)));
        costed.min_by(|a, b| a.0.total_cmp(&b.0)).map_or((0.0, 1.0), |(_, option)| option)
    };
    let (coarse, flip) =
        least(&mut (0..120).flat_map(|step| [1.0, -1.0].map(|flip| (f64::from(step) * 3.0, flip))));
    let (fine, _) = least(&mut (-8..=8).map(|step| (coarse + f64::from(step) * 0.25, flip)));
    turned(fine, flip)
}

/// Puts nodes that are nearly in one row or column exactly there.
fn aligned(mut points: Vec<Point>) -> Vec<Point> {
    const NEARLY: f64 = 0.1;
    for _ in 0..2 {
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_by(|&a, &b| points[a].x.total_cmp(&points[b].x));
        let mut rest = order.as_slice();
        while let Some(&first) = rest.first() {
            let (group, later) = rest
                .split_at(rest.partition_point(|&node| points[node].x <= points[first].x + NEARLY));
            let mean = group.iter().map(|&node| points[node].x).sum::<f64>() / group.len() as f64;
            group.iter().for_each(|&node| points[node].x = mean);
            rest = later;
        }
        points.iter_mut().for_each(|p| *p = point(p.y, p.x));
    }
    points
}

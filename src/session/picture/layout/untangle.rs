//! Mends what stress is blind to: nodes close to each other or to a link, and needless crossings.

use super::sketch::{Edge, Graph};
use super::stress::{crossing, strain};
use crate::session::picture::geometry::Point;

const NODE_ROOM: f64 = 0.8;
const LINK_ROOM: f64 = 0.5;
/// Opposite arrows bulge, and have their labels outside.
const TWO_WAY_ROOM: f64 = 0.85;
const CROWDING_COST: f64 = 6.0;
const STEPS: [f64; 12] = [0.3, 1.0, 0.6, 0.3, 1.0, 0.5, 0.3, 0.2, 0.15, 0.1, 0.1, 0.05];

/// Moves one node at a time, in one of eight directions, for as long as the steps last.
pub fn improve(graph: &Graph, distances: &[Vec<f64>], points: &mut [Point]) {
    let directions: Vec<Point> =
        (0..8).map(|eighth| Point::heading(f64::from(eighth) * 45.0)).collect();
    for step in STEPS {
        for node in 0..points.len() {
            let start = points[node];
            let mut least = cost(graph, &distances[node], points, node, f64::INFINITY) - 1e-3;
            let mut best = start;
            for &direction in &directions {
                points[node] = start + direction * step;
                let cost = cost(graph, &distances[node], points, node, least);
                if cost < least {
                    (least, best) = (cost, points[node]);
                }
            }
            points[node] = best;
        }
    }
}

/// The part of the total cost that depends on `node`; counting stops at `enough`.
fn cost(graph: &Graph, distances: &[f64], points: &[Point], node: usize, enough: f64) -> f64 {
    let crowding = |distance: f64, room: f64| {
        let lack = (1.0 - distance / room).max(0.0);
        CROWDING_COST * lack * lack
    };
    let (here, mut cost) = (points[node], 0.0);
    for (&other, &wanted) in points.iter().zip(distances).filter(|&(_, &wanted)| wanted > 0.0) {
        let distance = (here - other).length();
        cost += strain(distance, wanted) + 3.0 * crowding(distance, NODE_ROOM);
    }
    let room = |edge: &Edge| if edge.two_way { TWO_WAY_ROOM } else { LINK_ROOM };
    let ends = |edge: &Edge| edge.ends.map(|end| points[end]);
    let others = || graph.edges.iter().filter(|edge| !edge.ends.contains(&node));
    if cost < enough {
        let distance = |[from, to]: [Point; 2]| here.distance_to_segment(from, to);
        cost += others().map(|edge| crowding(distance(ends(edge)), room(edge))).sum::<f64>();
    }
    for own in graph.edges.iter().filter(|edge| edge.ends.contains(&node)) {
        if cost >= enough {
            break;
        }
        let [from, to] = ends(own);
        cost += others().map(|edge| crossing([from, to], ends(edge))).sum::<f64>();
        let bystanders = points.iter().enumerate().filter(|(other, _)| !own.ends.contains(other));
        cost += bystanders
            .map(|(_, other)| crowding(other.distance_to_segment(from, to), room(own)))
            .sum::<f64>();
    }
    cost
}

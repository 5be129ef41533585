//! Places nodes so that distances on paper match distances in the graph, which brings out rings
//! and symmetry. The stress of a placement is Σ ((on paper − in the graph) / in the graph)².

use super::sketch::Graph;
use crate::session::picture::geometry::{Point, point, segments_cross};

/// In units of stress.
const CROSSING_COST: f64 = 0.6;
const DESCENT_ROUNDS: i32 = 20;
const SETTLING_ROUNDS: usize = 60;

pub fn distances(graph: &Graph) -> Vec<Vec<f64>> {
    let from = |start: usize| {
        let mut row = vec![0.0; graph.size()];
        graph.spread(start).into_iter().for_each(|(node, distance)| row[node] = distance as f64);
        row
    };
    (0..graph.size()).map(from).collect()
}

/// The best of several seeded attempts.
pub fn place(graph: &Graph, distances: &[Vec<f64>]) -> Vec<Point> {
    let attempts = (40_000 / graph.size().pow(2)).clamp(3, 12) as u64;
    let costed = (0..attempts)
        .map(|seed| descend(distances, seed))
        .map(|points| (cost(graph, distances, &points), points));
    let mut points =
        costed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, points)| points).unwrap_or_default();
    for _ in 0..SETTLING_ROUNDS {
        settle(distances, &mut points);
    }
    points
}

/// Stochastic gradient descent: each pair in turn moves towards its distance, ever more gently.
fn descend(distances: &[Vec<f64>], seed: u64) -> Vec<Point> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut points: Vec<Point> =
        distances.iter().map(|_| point(random.f64(), random.f64())).collect();
    let mut pairs: Vec<(usize, usize)> =
        (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    // Drawn as u32, so that the picture is the same whatever the width of usize.
    (1..pairs.len()).for_each(|index| pairs.swap(index, random.u32(..=index as u32) as usize));
    let mut rate =
        distances.iter().flatten().fold(1.0, |most, &distance| distance.max(most)).powi(2);
    let decay = (0.05 / rate).powf(1.0 / f64::from(DESCENT_ROUNDS));
    for _ in 0..=DESCENT_ROUNDS {
        for &(a, b) in &pairs {
            let (wanted, apart) = (distances[a][b], points[a] - points[b]);
            let length = apart.length().max(1e-9);
            let shift =
                apart * ((rate / (wanted * wanted)).min(1.0) * (length - wanted) / (2.0 * length));
            points[a] = points[a] - shift;
            points[b] = points[b] + shift;
        }
        pairs.reverse();
        rate *= decay;
    }
    points
}

/// One round of majorization, which removes the noise that the descent leaves.
fn settle(distances: &[Vec<f64>], points: &mut [Point]) {
    for (node, row) in distances.iter().enumerate() {
        let (mut sum, mut total) = (Point::default(), 0.0);
        for (&other, &wanted) in points.iter().zip(row).filter(|&(_, &wanted)| wanted > 0.0) {
            let weight = 1.0 / (wanted * wanted);
            sum = sum + (other + (points[node] - other).unit() * wanted) * weight;
            total += weight;
        }
        points[node] = sum * (1.0 / total);
    }
}

pub fn strain(on_paper: f64, in_graph: f64) -> f64 {
    let error = on_paper / in_graph - 1.0;
    error * error
}

fn cost(graph: &Graph, distances: &[Vec<f64>], points: &[Point]) -> f64 {
    let pairs = (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let mut cost: f64 =
        pairs.map(|(a, b)| strain((points[a] - points[b]).length(), distances[a][b])).sum();
    let segments: Vec<[Point; 2]> =
        graph.edges.iter().map(|edge| edge.ends.map(|end| points[end])).collect();
    for (index, &segment) in segments.iter().enumerate() {
        cost += segments[..index].iter().map(|&other| crossing(segment, other)).sum::<f64>();
    }
    cost
}

/// A shallow crossing costs more than a square one.
pub fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> f64 {
    if segments_cross(a, b, c, d) {
        CROSSING_COST * (1.0 + 3.0 * (b - a).unit().dot((d - c).unit()).powi(2))
    } else {
        0.0
    }
}

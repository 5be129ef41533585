//! Gives each link a curve: straight if it can be, bent around nodes and away from its opposite;
//! loops and loose ends go where their node has most room.

use rustc_hash::FxHashSet;

use super::Layout;
use crate::session::picture::figure::{Ends, Figure, Link};
use crate::session::picture::geometry::{Curve, Point, Rect};
use crate::session::picture::text::half_size;

/// Angles between a link and the straight line, in degrees; positive is to its left.
const BENDS: [f64; 11] = [0.0, 14.0, -14.0, 24.0, -24.0, 35.0, -35.0, 48.0, -48.0, 62.0, -62.0];
const BENDS_IF_OPPOSED: [f64; 5] = [20.0, 12.0, 30.0, 42.0, 56.0];
const LOOSE_END: f64 = 26.0;
const LOOP_REACH: f64 = 40.0;
const NODE_MARGIN: f64 = 3.0;

pub fn route(figure: &Figure, layout: &mut Layout) {
    let pairs: FxHashSet<(usize, usize)> = figure.pairs().collect();
    layout.curves = vec![Curve::default(); figure.links.len()];
    let mut order: Vec<usize> = (0..figure.links.len()).collect();
    order.sort_by_cached_key(|&index| match figure.links[index].ends {
        Ends::Between(..) => 0_usize,
        Ends::Into(_) => 1,
        Ends::Loop(_) => 2,
        Ends::OutOf(_) => 3,
    });
    let mut router = Router {
        figure,
        nodes: &layout.nodes,
        drawn: Vec::new(),
        departures: vec![Vec::new(); layout.nodes.len()],
    };
    for index in order {
        let link = &figure.links[index];
        let (curve, ends) = match link.ends {
            Ends::Between(source, target) => (
                router.between(source, target, pairs.contains(&(target, source))),
                [source, target],
            ),
            Ends::Loop(node) | Ends::Into(node) | Ends::OutOf(node) => {
                (router.attached(link, node), [node, node])
            }
        };
        layout.blemishes += router.nodes_hit(&curve, ends);
        for (node, end) in ends.into_iter().zip([curve.controls[0], curve.controls[3]]) {
            router.departures[node].push((end - layout.nodes[node].centre).unit());
        }
        router.drawn.push(curve.clone());
        layout.curves[index] = curve;
    }
}

struct Router<'a> {
    figure: &'a Figure,
    nodes: &'a [Rect],
    drawn: Vec<Curve>,
    /// For each node, the directions in which curves leave or enter it.
    departures: Vec<Vec<Point>>,
}

impl Router<'_> {
    fn border(&self, node: usize, direction: Point) -> Point {
        self.nodes[node].border(self.figure.nodes[node].corner_radius(), direction)
    }

    fn nodes_hit(&self, curve: &Curve, ends: [usize; 2]) -> usize {
        let others = self.nodes.iter().enumerate().filter(|(index, _)| !ends.contains(index));
        others.filter(|(_, node)| curve.meets(&node.grown(NODE_MARGIN))).count()
    }

    fn between(&self, source: usize, target: usize, opposed: bool) -> Curve {
        let (from, to) = (self.nodes[source].centre, self.nodes[target].centre);
        let bent = |degrees: f64| {
            let out = (to - from).turned(Point::heading(-degrees));
            let back = (from - to).turned(Point::heading(degrees));
            let (start, end) = (self.border(source, out), self.border(target, back));
            let arm = (end - start).length() * 0.36;
            match degrees {
                0.0 => Curve::straight(start, end),
                _ => Curve::new([start, start + out.unit() * arm, end + back.unit() * arm, end]),
            }
        };
        let bends: &[f64] = if opposed { &BENDS_IF_OPPOSED } else { &BENDS };
        let mut best = (f64::INFINITY, Curve::default());
        for (rank, &degrees) in bends.iter().enumerate() {
            let curve = bent(degrees);
            let hits = self.nodes_hit(&curve, [source, target]);
            if rank == 0 && hits == 0 {
                return curve;
            }
            let cost = 20.0 * hits as f64 + 0.4 * rank as f64;
            if cost < best.0 {
                let cost =
                    cost + self.drawn.iter().filter(|other| other.crosses(&curve)).count() as f64;
                best = if cost < best.0 { (cost, curve) } else { best };
            }
        }
        best.1
    }

    fn attached(&self, link: &Link, node: usize) -> Curve {
        let favourite = Point::heading(match link.ends {
            Ends::Into(_) => 185.0,
            Ends::Loop(_) => 275.0,
            _ => 5.0,
        });
        let option = |step: u32| {
            let direction = Point::heading(f64::from(step) * 22.5);
            let curve = self.attached_towards(link.ends, node, direction);
            let tip =
                if matches!(link.ends, Ends::Loop(_)) { curve.at(0.5) } else { curve.at(1.0) };
            let label = Rect::beside(tip + direction * 3.0, direction, half_size(&link.label));
            let room = curve.bounds.grown(12.0);
            let in_the_way = |rect: &Rect| {
                let nodes = self.nodes.iter().enumerate();
                let nodes = nodes.filter(|&(other, at)| other != node && at.overlaps(rect));
                2 * nodes.count() + self.drawn.iter().filter(|other| other.meets(rect)).count()
            };
            let nearest =
                self.departures[node].iter().map(|other| other.dot(direction)).fold(-1.0, f64::max);
            let slant = [0.0, 0.9, 0.5, 0.9][step as usize % 4];
            let cost = 10.0 * self.nodes_hit(&curve, [node, node]) as f64
                + 5.0 * self.drawn.iter().filter(|other| other.crosses(&curve)).count() as f64
                + 0.4 * in_the_way(&room) as f64
                + if link.label.is_empty() { 0.0 } else { 2.0 * in_the_way(&label) as f64 }
                + (nearest + 1.0).powi(3)
                + slant
                - 0.3 * favourite.dot(direction);
            (cost, curve)
        };
        let best = (0..16).map(option).min_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, curve)| curve).unwrap_or_default()
    }

    fn attached_towards(&self, ends: Ends, node: usize, direction: Point) -> Curve {
        let foot = self.border(node, direction);
        match ends {
            Ends::Into(_) => Curve::straight(foot + direction * LOOSE_END, foot),
            Ends::Loop(_) => {
                let [start, end] = [1.0, -1.0]
                    .map(|side| foot + direction.left() * (8.0 * side) - self.nodes[node].centre);
                let [start, end] = [start, end].map(|towards| self.border(node, towards));
                let [out, back] = [-27.0, 27.0]
                    .map(|degrees| direction.turned(Point::heading(degrees)) * LOOP_REACH);
                Curve::new([start, start + out, end + back, end])
            }
            _ => Curve::straight(foot, foot + direction * LOOSE_END),
        }
    }
}

//! Sets each label beside its link and each tag beside its node, where it covers least.

use super::{Layout, Leader};
use crate::session::picture::figure::{Ends, Figure, Glyph, Link};
use crate::session::picture::geometry::{Curve, Point, Rect};
use crate::session::picture::text::half_size;

const GAP: f64 = 3.0;
/// Another link this near makes it unclear which one a label belongs to.
const DOUBT: f64 = 8.0;
/// So much of a link must show at each end of a label that lies on it.
const ARROW_SHOWN: f64 = 13.0;
const LEADER_COST: f64 = 1.5;
const LEADER_LENGTHS: [f64; 3] = [12.0, 28.0, 46.0];
const PASSES: usize = 4;
const CLASH_COST: f64 = 1000.0;
const BLEMISH_COST: f64 = 20.0;
const DOUBT_COST: f64 = 3.0;
/// A label on its own link is in no doubt, but looks less tidy than one that is clearly beside it.
const ON_LINK_COST: f64 = 1.0;
/// A link that is less than this many times as far from a label as its own may be taken for it.
const RIVAL_RATIO: f64 = 1.5;

/// A place for a text, and what it costs whatever the other texts do.
struct Spot {
    rect: Rect,
    cost: f64,
    nodes_covered: usize,
    links_covered: usize,
    links_near: usize,
    leader: Option<Leader>,
    /// What more room would mend, though it leaves no doubt.
    untidiness: usize,
}

impl Spot {
    /// Whether its leader runs through the other's text.
    fn strikes(&self, other: &Spot) -> bool {
        self.leader.is_some_and(|leader| other.rect.meets_segment(leader.on_link, leader.at_label))
    }
}

pub fn set(figure: &Figure, layout: &mut Layout) {
    let labels =
        figure.links.iter().zip(&layout.curves).map(|(link, curve)| beside_link(link, curve));
    let tags = figure.nodes.iter().zip(&layout.nodes).map(|(node, &rect)| beside_node(node, rect));
    let mut spots: Vec<Vec<Spot>> =
        labels.chain(tags).enumerate().map(|(text, rects)| assess(layout, text, rects)).collect();
    for (index, link) in figure.links.iter().enumerate() {
        let is_unclear = spots[index].iter().all(|spot| spot.cost >= DOUBT_COST);
        if is_unclear && !link.label.is_empty() && matches!(link.ends, Ends::Between(..)) {
            spots[index].extend(led(layout, index, half_size(&link.label)));
        }
    }
    let mut chosen: Vec<Option<&Spot>> = vec![None; spots.len()];
    let covered = |chosen: &[Option<&Spot>], rect: Rect| {
        chosen.iter().flatten().filter(|other| other.rect.overlaps(&rect)).count()
    };
    for _ in 0..PASSES {
        for (text, options) in spots.iter().enumerate() {
            chosen[text] = None;
            let mut best = (f64::INFINITY, None);
            for spot in options {
                if spot.cost < best.0 {
                    let near = covered(&chosen, spot.rect.grown(DOUBT));
                    let clashes =
                        if near == 0 { 0 } else { covered(&chosen, spot.rect.grown(1.0)) };
                    let others = chosen.iter().flatten();
                    let struck =
                        others.filter(|other| other.strikes(spot) || spot.strikes(other)).count();
                    let cost = spot.cost
                        + DOUBT_COST * near as f64
                        + BLEMISH_COST * struck as f64
                        + CLASH_COST * clashes as f64;
                    best = if cost < best.0 { (cost, Some(spot)) } else { best };
                }
            }
            chosen[text] = best.1;
        }
    }
    for (text, spot) in chosen.iter().enumerate() {
        if let Some(spot) = spot {
            layout.clashes += spot.nodes_covered + covered(&chosen[..text], spot.rect.grown(1.0));
            layout.blemishes += spot.links_covered;
            layout.doubts += spot.untidiness
                + 2 * spot.links_near
                + covered(&chosen[..text], spot.rect.grown(DOUBT));
        }
    }
    layout.leaders = chosen.iter().flatten().filter_map(|spot| spot.leader).collect();
    layout.texts = chosen.iter().map(|spot| spot.map(|spot| spot.rect)).collect();
}

/// `rects` come best first.
fn assess(layout: &Layout, text: usize, rects: Vec<Rect>) -> Vec<Spot> {
    let reach = Rect::around(rects.iter().flat_map(|rect| rect.corners())).grown(2.0 * DOUBT);
    let nodes: Vec<&Rect> = layout.nodes.iter().filter(|node| node.overlaps(&reach)).collect();
    let curves: Vec<(usize, &Curve)> =
        layout.curves.iter().enumerate().filter(|(_, curve)| curve.meets(&reach)).collect();
    let spot = |(rank, rect): (usize, Rect)| {
        let nodes_covered = nodes.iter().filter(|node| node.overlaps(&rect)).count();
        let own = layout.curves.get(text);
        let others = || curves.iter().filter(|&&(link, _)| link != text).map(|(_, curve)| curve);
        let on_own = own.is_some_and(|own| own.meets(&rect));
        let hides_end = own.is_some_and(|own| {
            let covers = |t: f64| rect.grown(ARROW_SHOWN).overlaps(&Rect::around([own.at(t)]));
            covers(0.0) || covers(1.0)
        });
        let links_covered =
            others().filter(|curve| curve.meets(&rect)).count() + usize::from(on_own && hides_end);
        let own_distance = own.map_or(0.0, |own| own.distance(rect.centre));
        let rivals = |curve: &&&Curve| {
            curve.meets(&rect.grown(DOUBT))
                || curve.distance(rect.centre) < RIVAL_RATIO * own_distance
        };
        let links_near = if on_own { 0 } else { others().filter(rivals).count() };
        let cost = CLASH_COST * nodes_covered as f64
            + BLEMISH_COST * links_covered as f64
            + DOUBT_COST * links_near as f64
            + if on_own { ON_LINK_COST } else { 0.0 };
        Spot {
            rect,
            cost: cost + 0.07 * rank as f64,
            nodes_covered,
            links_covered,
            links_near,
            leader: None,
            untidiness: usize::from(on_own),
        }
    };
    rects.into_iter().enumerate().map(spot).collect()
}

/// Places further off, from which a line leads to the link.
fn led(layout: &Layout, link: usize, half: Point) -> Vec<Spot> {
    let curve = &layout.curves[link];
    let mut leaders = Vec::new();
    let mut rects = Vec::new();
    for length in LEADER_LENGTHS {
        for (t, side) in
            [0.5, 0.35, 0.65, 0.22, 0.78].into_iter().flat_map(|t| [(t, 1.0), (t, -1.0)])
        {
            let outwards = curve.direction_at(t).left() * side;
            let at_label = curve.at(t) + outwards * length;
            leaders.push(Leader { link, on_link: curve.at(t), at_label });
            rects.push(Rect::beside(at_label + outwards, outwards, half));
        }
    }
    let is_plain = |leader: &Leader| {
        let foot = Rect::around([leader.on_link]).grown(DOUBT / 2.0);
        layout.curves.iter().enumerate().all(|(other, curve)| other == link || !curve.meets(&foot))
    };
    let spots = assess(layout, link, rects).into_iter().zip(leaders);
    let tied = |(spot, leader): (Spot, Leader)| Spot {
        cost: spot.cost - DOUBT_COST * spot.links_near as f64 + LEADER_COST,
        links_near: 0,
        leader: Some(leader),
        untidiness: 2,
        ..spot
    };
    spots.filter(|(_, leader)| is_plain(leader)).map(tied).collect()
}

fn beside_link(link: &Link, curve: &Curve) -> Vec<Rect> {
    let half = half_size(&link.label);
    let at = |t: f64, outwards: Point| Rect::beside(curve.at(t) + outwards * GAP, outwards, half);
    match link.ends {
        _ if link.label.is_empty() => Vec::new(),
        Ends::Loop(_) => {
            [0.5, 0.4, 0.6, 0.3, 0.7].map(|t| at(t, curve.direction_at(t).left())).to_vec()
        }
        Ends::Into(_) | Ends::OutOf(_) => {
            let ahead = curve.direction_at(1.0);
            vec![at(1.0, ahead), at(0.9, ahead.left()), at(0.9, ahead.left() * -1.0)]
        }
        Ends::Between(..) => {
            // The outside of a bend comes first, and above a straight link.
            let left = curve.direction_at(0.5).left();
            let bulge = curve.at(0.5) - curve.at(0.0).towards(curve.at(1.0), 0.5);
            let outside = if curve.is_straight() { Point::heading(-80.0) } else { bulge };
            let side = if left.dot(outside) >= 0.0 { 1.0 } else { -1.0 };
            let sides =
                |t: f64| [side, -side].map(|side| at(t, curve.direction_at(t).left() * side));
            let along = [0.5, 0.42, 0.58, 0.33, 0.67, 0.24, 0.76, 0.15];
            let on_link = along.map(|t| Rect { centre: curve.at(t), half });
            along.into_iter().flat_map(sides).chain(on_link).collect()
        }
    }
}

fn beside_node(node: &Glyph, rect: Rect) -> Vec<Rect> {
    let at = |degrees: f64| {
        let outwards = Point::heading(degrees);
        Rect::beside(rect.border(0.0, outwards) + outwards * GAP, outwards, half_size(&node.tag))
    };
    let all = [90.0, 270.0, 0.0, 180.0, 20.0, 160.0, 340.0, 200.0, 75.0, 105.0, 285.0, 255.0];
    if node.tag.is_empty() { Vec::new() } else { all.map(at).to_vec() }
}

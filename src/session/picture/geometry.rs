//! Points, boxes and curves. The unit is the SVG pixel, and y grows downwards.

use std::ops::{Add, Mul, Sub};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        point(self.x * factor, self.y * factor)
    }
}

impl Point {
    /// The unit vector that many degrees clockwise from "right".
    pub fn heading(degrees: f64) -> Point {
        let (y, x) = degrees.to_radians().sin_cos();
        point(x, y)
    }

    pub fn scaled(self, by: Point) -> Point {
        point(self.x * by.x, self.y * by.y)
    }

    pub fn dot(self, other: Point) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn unit(self) -> Point {
        let length = self.length();
        if length > 1e-9 { self * (1.0 / length) } else { point(1.0, 0.0) }
    }

    /// A quarter turn to the left of someone who walks along this vector.
    pub fn left(self) -> Point {
        point(self.y, -self.x)
    }

    pub fn turned(self, heading: Point) -> Point {
        self * heading.x - self.left() * heading.y
    }

    pub fn towards(self, other: Point, fraction: f64) -> Point {
        self + (other - self) * fraction
    }

    pub fn distance_to_segment(self, from: Point, to: Point) -> f64 {
        let along = to - from;
        let fraction = ((self - from).dot(along) / along.dot(along).max(1e-12)).clamp(0.0, 1.0);
        (self - from.towards(to, fraction)).length()
    }
}

/// Whether two segments cross at a point inside both.
pub fn segments_cross(a: Point, b: Point, c: Point, d: Point) -> bool {
    let separates = |from: Point, to: Point, p: Point, q: Point| {
        let normal = (to - from).left();
        normal.dot(p - from) * normal.dot(q - from) < -1e-12
    };
    separates(a, b, c, d) && separates(c, d, a, b)
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Rect {
    pub centre: Point,
    /// Half the width and half the height.
    pub half: Point,
}

impl Rect {
    pub fn around(points: impl IntoIterator<Item = Point>) -> Rect {
        let corners = points.into_iter().map(|p| (p, p)).reduce(|(low, high), (p, _)| {
            (point(low.x.min(p.x), low.y.min(p.y)), point(high.x.max(p.x), high.y.max(p.y)))
        });
        let (low, high) = corners.unwrap_or_default();
        Rect { centre: low.towards(high, 0.5), half: (high - low) * 0.5 }
    }

    /// The box of this size that touches `anchor` and lies wholly on the side of it that `outwards` points to.
    pub fn beside(anchor: Point, outwards: Point, half: Point) -> Rect {
        // Nearly level or upright, the box slides along the anchor; otherwise its corner rests on it.
        let offset = point(
            (outwards.x * 4.0).clamp(-1.0, 1.0) * half.x,
            (outwards.y * 4.0).clamp(-1.0, 1.0) * half.y,
        );
        let depth = half.x * outwards.x.abs() + half.y * outwards.y.abs() - offset.dot(outwards);
        Rect { centre: anchor + offset + outwards * depth, half }
    }

    pub fn top_left(self) -> Point {
        self.centre - self.half
    }

    pub fn corners(self) -> [Point; 2] {
        [self.top_left(), self.centre + self.half]
    }

    pub fn grown(self, margin: f64) -> Rect {
        Rect { centre: self.centre, half: point(self.half.x + margin, self.half.y + margin) }
    }

    pub fn overlaps(&self, other: &Rect) -> bool {
        (self.centre.x - other.centre.x).abs() < self.half.x + other.half.x
            && (self.centre.y - other.centre.y).abs() < self.half.y + other.half.y
    }

    pub fn meets_segment(&self, from: Point, to: Point) -> bool {
        let (middle, arm) = (from.towards(to, 0.5) - self.centre, (to - from) * 0.5);
        middle.x.abs() <= self.half.x + arm.x.abs()
            && middle.y.abs() <= self.half.y + arm.y.abs()
            && middle.dot(arm.left()).abs() <= self.half.x * arm.y.abs() + self.half.y * arm.x.abs()
    }

    /// Where a ray from the centre leaves this box, if its corners are rounded with `radius`.
    pub fn border(self, radius: f64, direction: Point) -> Point {
        let (unit, core) = (direction.unit(), self.grown(-radius).half);
        let folded = point(unit.x.abs(), unit.y.abs());
        let mut reach = (self.half.x / folded.x).min(self.half.y / folded.y);
        if folded.x * reach > core.x && folded.y * reach > core.y {
            let along = folded.dot(core);
            reach = along + (along * along - core.dot(core) + radius * radius).max(0.0).sqrt();
        }
        self.centre + unit * reach
    }
}

/// A cubic Bézier curve, with a chain of segments that stands in for it in collision tests.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Curve {
    pub controls: [Point; 4],
    pub bounds: Rect,
    chain: Vec<Point>,
}

impl Curve {
    pub fn straight(from: Point, to: Point) -> Curve {
        let controls = [from, from.towards(to, 1.0 / 3.0), from.towards(to, 2.0 / 3.0), to];
        Curve { controls, bounds: Rect::around([from, to]), chain: vec![from, to] }
    }

    pub fn new(controls: [Point; 4]) -> Curve {
        const SEGMENTS: u32 = 8;
        let mut curve = Curve { controls, ..Curve::default() };
        curve.chain =
            (0..=SEGMENTS).map(|index| curve.at(f64::from(index) / f64::from(SEGMENTS))).collect();
        curve.bounds = Rect::around(curve.chain.iter().copied());
        curve
    }

    pub fn is_straight(&self) -> bool {
        self.chain.len() == 2
    }

    pub fn at(&self, t: f64) -> Point {
        let ([a, b, c, d], u) = (self.controls, 1.0 - t);
        a * (u * u * u) + b * (3.0 * u * u * t) + c * (3.0 * u * t * t) + d * (t * t * t)
    }

    pub fn direction_at(&self, t: f64) -> Point {
        (self.at(t + 0.01) - self.at(t - 0.01)).unit()
    }

    pub fn distance(&self, to: Point) -> f64 {
        let distances = self.chain.windows(2).map(|ends| to.distance_to_segment(ends[0], ends[1]));
        distances.fold(f64::INFINITY, f64::min)
    }

    pub fn meets(&self, rect: &Rect) -> bool {
        self.bounds.overlaps(rect)
            && self.chain.windows(2).any(|ends| rect.meets_segment(ends[0], ends[1]))
    }

    pub fn crosses(&self, other: &Curve) -> bool {
        let crosses_other =
            |p: &[Point]| other.chain.windows(2).any(|q| segments_cross(p[0], p[1], q[0], q[1]));
        self.bounds.overlaps(&other.bounds) && self.chain.windows(2).any(crosses_other)
    }
}

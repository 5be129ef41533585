// Moving a picture that the core has laid out.

import type { Curve, Placed, PlacedLink, PlacedNode, PlacedText, Point } from "../engine/protocol";

export const ORIGIN: Point = [0, 0];
export const FONT_SIZE = 14;
export const COLUMN_WIDTH = 0.605 * FONT_SIZE;

export const plus = (p: Point, q: Point): Point => [p[0] + q[0], p[1] + q[1]];
export const minus = (p: Point, q: Point): Point => [p[0] - q[0], p[1] - q[1]];
export const times = (p: Point, factor: number): Point => [p[0] * factor, p[1] * factor];
export const length = (p: Point): number => Math.hypot(p[0], p[1]);
export const unit = (p: Point): Point => (length(p) > 1e-9 ? times(p, 1 / length(p)) : [1, 0]);

export interface Box {
  centre: Point;
  half: Point;
}

type Mapping = (point: Point) => Point;

export function pointAt([a, b, c, d]: Curve, t: number): Point {
  const s = 1 - t;
  const terms = [times(a, s ** 3), times(b, 3 * s * s * t), times(c, 3 * s * t * t)];
  return terms.reduce(plus, times(d, t ** 3));
}

export function boxOf({ text, centre }: PlacedText): Box {
  return { centre, half: [(text.length * COLUMN_WIDTH) / 2, FONT_SIZE * 0.6] };
}

function overlap(first: Box, second: Box): number {
  const along = (axis: 0 | 1): number =>
    first.half[axis] + second.half[axis] - Math.abs(first.centre[axis] - second.centre[axis]);
  return Math.max(0, Math.min(along(0), along(1)));
}

/** Room for a short text, on the corner of a node where it hides least of labels and arrowheads. */
export function badgeOf(node: PlacedNode, text: string, { links }: Placed): Box {
  const half: Point = [4 + (text.length * COLUMN_WIDTH) / 2, 8];
  const labels = [...node.tag, ...links.flatMap((link) => link.label)].map(boxOf);
  const heads = links.map(({ curve }): Box => ({ centre: curve[3], half: [2, 2] }));
  const depth = (box: Box, others: Box[]): number =>
    others.reduce((sum, other) => sum + overlap(box, other), 0);
  const corners = [-1, 1].flatMap((y) =>
    [1, -1].map((x) => {
      const box = {
        centre: plus(node.centre, [x * (node.half[0] - 2), y * (node.half[1] - 1)]),
        half,
      };
      return { box, cost: 10 * depth(box, labels) + depth(box, heads) };
    }),
  );
  return corners.reduce((best, it) => (it.cost < best.cost ? it : best)).box;
}

export function bounds({ nodes, links }: Placed): Box {
  const texts = [...nodes.flatMap((node) => node.tag), ...links.flatMap((link) => link.label)];
  const points = [
    ...[...nodes, ...texts.map(boxOf)].flatMap((it) => [
      minus(it.centre, it.half),
      plus(it.centre, it.half),
    ]),
    ...links.flatMap(({ curve }) => [0, 0.25, 0.5, 0.75, 1].map((t) => pointAt(curve, t))),
  ];
  const corner = (pick: typeof Math.min): Point =>
    points.reduce((p, q) => [pick(p[0], q[0]), pick(p[1], q[1])], points[0] ?? ORIGIN);
  const low = corner(Math.min);
  const high = corner(Math.max);
  return { centre: times(plus(low, high), 0.5), half: times(minus(high, low), 0.5) };
}

/** Where the ray from a node's centre through a point leaves the node. */
function border(node: PlacedNode, towards: Point): Point {
  const direction = unit(minus(towards, node.centre));
  const radius = node.shape === "box" ? 0 : node.half[1];
  const folded: Point = [Math.abs(direction[0]), Math.abs(direction[1])];
  const core = node.half[0] - radius;
  let reach = Math.min(node.half[0] / folded[0], node.half[1] / folded[1]);
  if (radius > 0 && folded[0] * reach > core) {
    const along = folded[0] * core;
    reach = along + Math.sqrt(Math.max(0, along * along - core * core + radius * radius));
  }
  return plus(node.centre, times(direction, reach + 1));
}

function mapCurve([a, b, c, d]: Curve, map: Mapping): Curve {
  return [map(a), map(b), map(c), map(d)];
}

function mapTexts(texts: PlacedText[], map: Mapping): PlacedText[] {
  const centres = texts.map((text) => map(text.centre)).sort((p, q) => p[1] - q[1]);
  return texts.map((text, row) => ({ ...text, centre: centres[row] ?? text.centre }));
}

function mapLabel({ label, leader }: PlacedLink, map: Mapping): Partial<PlacedLink> {
  return { label: mapTexts(label, map), leader: leader && [map(leader[0]), map(leader[1])] };
}

/** The turn and stretch that takes one segment to another. */
function similarity(from: [Point, Point], to: [Point, Point]): Mapping {
  const [x, y] = minus(from[1], from[0]);
  const [u, v] = minus(to[1], to[0]);
  const square = x * x + y * y || 1;
  const along = (u * x + v * y) / square;
  const across = (v * x - u * y) / square;
  return (point) => {
    const [p, q] = minus(point, from[0]);
    return plus(to[0], [along * p - across * q, across * p + along * q]);
  };
}

/** With each node moved by its offset, and the links following. */
export function displaced(placed: Placed, offsets: ReadonlyMap<number, Point>): Placed {
  if (offsets.size === 0) return placed;
  const nodes = placed.nodes.map((node, index) => {
    const shift: Mapping = (point) => plus(point, offsets.get(index) ?? ORIGIN);
    return { ...node, centre: shift(node.centre), tag: mapTexts(node.tag, shift) };
  });
  const follow = (link: PlacedLink): PlacedLink => {
    const first = link.source ?? link.target ?? 0;
    const last = link.target ?? first;
    const [oldSource, oldTarget] = [first, last].map((index) => placed.nodes[index]);
    const [source, target] = [first, last].map((index) => nodes[index]);
    const isMoved = offsets.has(first) || offsets.has(last);
    if (!oldSource || !oldTarget || !source || !target || !isMoved) return link;
    let curve = mapCurve(link.curve, (point) => plus(point, offsets.get(first) ?? ORIGIN));
    if (first !== last) {
      const map = similarity([oldSource.centre, oldTarget.centre], [source.centre, target.centre]);
      const [, second, third] = mapCurve(link.curve, map);
      curve = [border(source, second), second, third, border(target, third)];
    }
    const shift = minus(pointAt(curve, 0.5), pointAt(link.curve, 0.5));
    return { ...link, curve, ...mapLabel(link, (point) => plus(point, shift)) };
  };
  return { ...placed, nodes, links: placed.links.map(follow) };
}

function transformed(placed: Placed, map: Mapping): Placed {
  return {
    ...placed,
    nodes: placed.nodes.map((it) => ({
      ...it,
      centre: map(it.centre),
      tag: mapTexts(it.tag, map),
    })),
    links: placed.links.map((it) => ({
      ...it,
      curve: mapCurve(it.curve, map),
      ...mapLabel(it, map),
    })),
  };
}

/** For each node that was there before, the way from its new place to its old one. */
export function waysBack(next: Placed, before: Placed): Map<number, Point> {
  const old = new Map(before.nodes.map((node) => [node.title, node.centre]));
  const ways = new Map<number, Point>();
  next.nodes.forEach((node, index) => {
    const centre = old.get(node.title);
    if (centre) ways.set(index, minus(centre, node.centre));
  });
  return ways;
}

export function mirrored(placed: Placed, [x, y]: Point): Placed {
  return transformed(placed, (point) => [point[0] * x, point[1] * y]);
}

/** A new layout, mirrored and shifted so that the nodes which stay move least. */
export function aligned(
  next: Placed,
  before: Placed,
  only?: Point,
): { placed: Placed; mirror: Point } {
  const mirrors = only ? [only] : [1, -1].flatMap((x) => [1, -1].map((y): Point => [x, y]));
  const candidates = mirrors.map((mirror) => {
    const image = mirrored(next, mirror);
    const ways = [...waysBack(image, before).values()];
    const mean = times(ways.reduce(plus, ORIGIN), 1 / Math.max(1, ways.length));
    const travel = ways.reduce((sum, way) => sum + length(minus(way, mean)), 0);
    return {
      travel: Math.round(travel),
      mirror,
      placed: transformed(image, (it) => plus(it, mean)),
    };
  });
  return candidates.reduce((best, it) => (it.travel < best.travel ? it : best));
}

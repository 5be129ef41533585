// The state of one picture: where its nodes are, and which part is in view.

import { batch, computed, signal, type Signal } from "@preact/signals";
import type { Placed, Point } from "../engine/protocol";
import { prefersStillness } from "../shell/preferences";
import { keep, recall } from "./arrangements";
import {
  aligned,
  bounds,
  displaced,
  minus,
  mirrored,
  ORIGIN,
  plus,
  times,
  waysBack,
  type Box,
} from "./geometry";

export const PADDING = 14;
/** Relative to the page's text. A picture is cut rather than made smaller. */
export const LEGIBLE = 0.8;
/** A picture that is higher, in pixels, has been enlarged, and may grow by `MAGNIFIED`. */
const TALL = 480;
const MAGNIFIED = 1.8;
const GLIDE_MILLISECONDS = 260;
const ZOOM_RANGE = [0.05, 5] as const;

interface Camera {
  centre: Point;
  scale: number;
}

function shapeOf({ nodes, links }: Placed): string {
  return JSON.stringify([nodes.map((node) => node.title), links.map((link) => link.curve)]);
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}

export class Viewer {
  readonly camera = signal<Camera>({ centre: ORIGIN, scale: 1 });
  /** In pixels. */
  readonly size = signal<Point>([0, 0]);
  readonly placed = computed(() =>
    displaced(displaced(this.layout.value, this.offsets.value), this.ways.value),
  );
  readonly isArranged = computed(() => this.offsets.value.size > 0);
  private readonly layout: Signal<Placed>;
  private mirror: Point;
  /** How far the user has dragged nodes. */
  private readonly offsets: Signal<ReadonlyMap<number, Point>>;
  /** How far gliding nodes are from their places. */
  private readonly ways = signal<ReadonlyMap<number, Point>>(new Map());
  private shape: string;
  /** The nodes that must be in view, the most important first. */
  private focus: number[] = [];
  /** Once the user has zoomed, the scale is theirs. */
  private isZoomed = false;
  private natural = 1;
  private glideFrame = 0;
  private endGlide = (): void => undefined;

  constructor(placed: Placed) {
    this.shape = shapeOf(placed);
    const kept = recall(this.shape);
    this.mirror = kept?.mirror ?? [1, 1];
    this.layout = signal(mirrored(placed, this.mirror));
    this.offsets = signal(new Map(kept?.offsets));
  }

  resize(size: Point, natural: number): void {
    this.endGlide();
    this.natural = natural;
    this.size.value = size;
    this.camera.value = this.framing();
  }

  /** Goes over to this layout, and keeps these nodes in view. */
  show(placed: Placed, focus: number[]): void {
    const shape = shapeOf(placed);
    if (shape === this.shape && String(focus) === String(this.focus)) return;
    this.endGlide();
    this.focus = focus;
    const before = this.placed.peek();
    const isNew = shape !== this.shape;
    this.shape = shape;
    if (isNew) {
      const kept = recall(shape);
      const next = aligned(placed, before, kept?.mirror);
      this.mirror = next.mirror;
      this.layout.value = next.placed;
      this.offsets.value = new Map(kept?.offsets);
    }
    this.glide(this.framing(), isNew ? waysBack(this.placed.peek(), before) : undefined);
  }

  fit(): void {
    this.isZoomed = true;
    const whole = bounds(this.placed.peek());
    this.glide({ centre: whole.centre, scale: this.fitting(whole) });
  }

  /** The point that is this many pixels from the middle stays where it is. */
  zoom(factor: number, about: Point = ORIGIN): void {
    this.endGlide();
    this.isZoomed = true;
    const { centre, scale: before } = this.camera.peek();
    const scale = clamp(before * factor, ...ZOOM_RANGE);
    this.camera.value = { centre: plus(centre, times(about, 1 / before - 1 / scale)), scale };
  }

  pan(pixels: Point): void {
    this.endGlide();
    const { centre, scale } = this.camera.peek();
    this.camera.value = { centre: minus(centre, times(pixels, 1 / scale)), scale };
  }

  /** Moves a node, but not out of the frame. Gives the pixels by which it has moved. */
  drag(index: number, pixels: Point): Point {
    this.endGlide();
    const node = this.placed.peek().nodes[index];
    if (!node) return ORIGIN;
    const { centre, scale } = this.camera.peek();
    const along = (axis: 0 | 1): number => {
      const at = (node.centre[axis] - centre[axis]) * scale;
      const room = this.size.peek()[axis] / 2 - PADDING - node.half[axis] * scale;
      // One that sticks out already must not jump.
      const most = Math.max(room, Math.abs(at));
      return clamp(at + pixels[axis], -most, most) - at;
    };
    const moved: Point = [along(0), along(1)];
    const offsets = this.offsets.peek();
    const offset = plus(offsets.get(index) ?? ORIGIN, times(moved, 1 / scale));
    this.offsets.value = new Map(offsets).set(index, offset);
    return moved;
  }

  keepArrangement(): void {
    keep(this.shape, { mirror: this.mirror, offsets: [...this.offsets.peek()] });
  }

  forgetArrangement(): void {
    this.offsets.value = new Map();
    this.keepArrangement();
    this.glide(this.framing());
  }

  private fitting({ half }: Box): number {
    const [width, height] = this.size.peek();
    const scales = [(width / 2 - PADDING) / half[0], (height / 2 - PADDING) / half[1]];
    const most = this.natural * (height > TALL * this.natural ? MAGNIFIED : 1);
    return clamp(Math.min(...scales), ZOOM_RANGE[0], most);
  }

  /** All of it if that is legible. Else the least change that brings the focus into view. */
  private framing(): Camera {
    const placed = this.placed.peek();
    const whole = bounds(placed);
    const least = LEGIBLE * this.natural;
    const scale = this.isZoomed ? this.camera.peek().scale : Math.max(this.fitting(whole), least);
    const along = (axis: 0 | 1): number => {
      const reach = (this.size.peek()[axis] / 2 - PADDING) / scale;
      const slack = whole.half[axis] - reach;
      if (slack <= 1) return whole.centre[axis];
      let centre = this.camera.peek().centre[axis];
      for (const node of this.focus.toReversed().flatMap((index) => placed.nodes[index] ?? [])) {
        const room = Math.max(0, reach - node.half[axis] - 3 * PADDING);
        centre = clamp(centre, node.centre[axis] - room, node.centre[axis] + room);
      }
      return clamp(centre, whole.centre[axis] - slack, whole.centre[axis] + slack);
    };
    return { centre: [along(0), along(1)], scale };
  }

  /** Moves the camera, and lets the nodes come from where they were. */
  private glide(to: Camera, ways?: Map<number, Point>): void {
    this.endGlide();
    const from = this.camera.peek();
    const put = (left: number): void =>
      batch(() => {
        const centre = plus(to.centre, times(minus(from.centre, to.centre), left));
        this.camera.value = { centre, scale: to.scale + (from.scale - to.scale) * left };
        if (!ways) return;
        const moving = left > 0 ? [...ways] : [];
        this.ways.value = new Map(moving.map(([node, way]) => [node, times(way, left)]));
      });
    this.endGlide = () => {
      cancelAnimationFrame(this.glideFrame);
      this.endGlide = () => undefined;
      put(0);
    };
    if (prefersStillness.peek() || this.size.peek()[0] === 0) return this.endGlide();
    put(1);
    // The first frame shows the beginning, which has been drawn already.
    this.glideFrame = requestAnimationFrame((start) => {
      const next = (now: number): void => {
        const left = 1 - (now - start) / GLIDE_MILLISECONDS;
        if (left <= 0) return this.endGlide();
        put(left * left);
        this.glideFrame = requestAnimationFrame(next);
      };
      this.glideFrame = requestAnimationFrame(next);
    });
  }
}

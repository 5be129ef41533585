// The state of one picture: where its nodes are, and which part is in view.

import { batch, computed, signal, type Signal } from "@preact/signals";
import type { Placed, Point } from "../engine/scenes";
import { prefersStillness } from "../shell/preferences";
import {
  aligned,
  bounds,
  displaced,
  minus,
  ORIGIN,
  plus,
  times,
  waysBack,
  type Box,
} from "./geometry";

export const PADDING = 14;
/** Relative to the page's text. A picture that is followed is cut rather than made smaller. */
const LEGIBLE = 0.62;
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
  readonly placed = computed(() => displaced(this.layout.value, this.offsets.value));
  private readonly layout: Signal<Placed>;
  private readonly offsets = signal<ReadonlyMap<number, Point>>(new Map());
  private shape: string;
  /** The nodes that must be in view, the most important first. */
  private focus: number[] = [];
  /** Once the user has zoomed, the scale is theirs. */
  private isZoomed = false;
  private natural = 1;
  private glideFrame = 0;
  private endGlide = (): void => undefined;

  constructor(placed: Placed) {
    this.layout = signal(placed);
    this.shape = shapeOf(placed);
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
      this.layout.value = aligned(placed, before);
      this.offsets.value = new Map();
    }
    this.glide(this.framing(), isNew ? waysBack(this.layout.peek(), before) : undefined);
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

  drag(node: number, pixels: Point): void {
    this.endGlide();
    const offsets = this.offsets.peek();
    const offset = plus(offsets.get(node) ?? ORIGIN, times(pixels, 1 / this.camera.peek().scale));
    this.offsets.value = new Map(offsets).set(node, offset);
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
    const least = this.focus.length > 0 ? LEGIBLE * this.natural : 0;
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
        this.offsets.value = new Map(moving.map(([node, way]) => [node, times(way, left)]));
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

// What the mouse, fingers and keys do to a picture.

import type { Point } from "../engine/protocol";
import { length, minus, plus, times } from "./geometry";
import type { Viewer } from "./viewer";

/** In pixels. A pointer that moves less is clicking. */
const SLIP = 5;
const KEY_STEP = 48;
export const ZOOM_STEP = 1.3;

const KEY_PANS: Record<string, Point> = {
  ArrowLeft: [KEY_STEP, 0],
  ArrowRight: [-KEY_STEP, 0],
  ArrowUp: [0, KEY_STEP],
  ArrowDown: [0, -KEY_STEP],
};

export function dataAt(event: Event, name: "choice" | "node"): string | null {
  return (event.target as Element).closest(`[data-${name}]`)?.getAttribute(`data-${name}`) ?? null;
}

export class Gestures {
  private readonly pointers = new Map<number, Point>();
  private start: Point = [0, 0];
  private node: string | null = null;
  private choice: string | null = null;
  private hasMoved = false;

  constructor(private readonly viewer: Viewer) {}

  down(event: PointerEvent): void {
    if (event.button !== 0) return;
    this.start = this.place(event);
    this.pointers.set(event.pointerId, this.start);
    this.hasMoved = this.pointers.size > 1;
    this.node = this.hasMoved ? null : dataAt(event, "node");
    this.choice = dataAt(event, "choice");
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
  }

  move(event: PointerEvent): void {
    const before = this.pointers.get(event.pointerId);
    const now = this.place(event);
    if (!before || (!this.hasMoved && length(minus(now, this.start)) < SLIP)) return;
    this.hasMoved = true;
    this.pointers.set(event.pointerId, now);
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const factor = length(minus(now, other)) / Math.max(1, length(minus(before, other)));
      this.viewer.pan(times(minus(now, before), 0.5));
      this.viewer.zoom(factor, times(plus(now, other), 0.5));
    } else if (this.node === null) {
      this.viewer.pan(minus(now, before));
    } else {
      // A node that the frame has stopped waits until the pointer is back on it.
      const moved = this.viewer.drag(Number(this.node), minus(now, before));
      this.pointers.set(event.pointerId, plus(before, moved));
    }
  }

  /** Gives the statement of the choice that was clicked, if one was. */
  up(event: PointerEvent): string | null {
    const wasDown = this.pointers.delete(event.pointerId);
    if (wasDown && this.hasMoved && this.node !== null) this.viewer.keepArrangement();
    return wasDown && !this.hasMoved && event.type === "pointerup" ? this.choice : null;
  }

  /** The wheel alone scrolls the page. A pinch on a touchpad counts as Ctrl. */
  wheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const turn = Math.max(-1, Math.min(1, -event.deltaY / 40));
    this.viewer.zoom(ZOOM_STEP ** turn, this.place(event));
  }

  key(event: KeyboardEvent): void {
    const pan = KEY_PANS[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (pan) this.viewer.pan(pan);
    else if (event.key === "+" || event.key === "=") this.viewer.zoom(ZOOM_STEP);
    else if (event.key === "-") this.viewer.zoom(1 / ZOOM_STEP);
    else if (event.key === "0") this.viewer.fit();
    else return;
    event.preventDefault();
  }

  /** From the middle of the picture. */
  private place(event: MouseEvent): Point {
    const { x, y, width, height } = (event.currentTarget as Element).getBoundingClientRect();
    return [event.clientX - x - width / 2, event.clientY - y - height / 2];
  }
}

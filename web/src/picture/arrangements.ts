// Where the user has dragged the nodes of a picture, kept in the browser by its layout.

import type { Point } from "../engine/protocol";
import { fingerprint } from "../keeping/bytes";

const PREFIX = "acplab:arrangement:";
/** Of more, those that were changed longest ago are forgotten. */
const MAX_KEPT = 50;

export interface Arrangement {
  /** How the layout was mirrored when its nodes were moved. */
  mirror: Point;
  offsets: [node: number, offset: Point][];
}

interface Kept extends Arrangement {
  time: number;
}

function isPoint(point: readonly number[]): boolean {
  return point.length === 2 && point.every(Number.isFinite);
}

function read(key: string): Kept | undefined {
  try {
    const kept = JSON.parse(localStorage.getItem(key) ?? "") as Kept;
    return isPoint(kept.mirror) && kept.offsets.every(([, it]) => isPoint(it)) ? kept : undefined;
  } catch {
    return undefined;
  }
}

export function recall(shape: string): Arrangement | undefined {
  return read(PREFIX + fingerprint(shape));
}

export function keep(shape: string, arrangement: Arrangement): void {
  const own = PREFIX + fingerprint(shape);
  try {
    if (arrangement.offsets.length === 0) return localStorage.removeItem(own);
    const others = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX) && key !== own);
    others.sort((first, second) => (read(second)?.time ?? 0) - (read(first)?.time ?? 0));
    others.slice(MAX_KEPT - 1).forEach((key) => localStorage.removeItem(key));
    localStorage.setItem(own, JSON.stringify({ ...arrangement, time: Date.now() }));
  } catch {
    // It then lasts as long as the picture is shown.
  }
}

// The user's notebooks in `localStorage`, one key each. It is written at once on every change,
// so a tab that is closed has nothing left to save.

import { signal } from "@preact/signals";
import type { Block } from "../engine/protocol";

const PREFIX = "acplab:notebook:";

/** The notebook of the library that another began as. */
export interface Origin {
  path: string;
  /** Differs between courses that use one path, and between versions of an exercise. */
  edition: string;
}

export interface Saved {
  id: string;
  /** Differs after each change, so that a tab can tell whether another has written. */
  revision: string;
  changed: number;
  title: string;
  origin: Origin | null;
  lesson: number | null;
  blocks: Block[];
}

/** The latest first. */
export const saved = signal<Saved[]>([]);
export const canStore = signal(true);

export function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(2)), (it) => it.toString(36)).join("");
}

function isSaved(value: unknown): value is Saved {
  const { id, title, blocks } = (value ?? {}) as Partial<Saved>;
  const isBlock = (block: Partial<Block> | null): boolean =>
    typeof block?.text === "string" &&
    (block.kind === "note" || (block.kind === "code" && Array.isArray(block.marks)));
  const hasBlocks = Array.isArray(blocks) && blocks.every(isBlock);
  return typeof id === "string" && typeof title === "string" && hasBlocks;
}

export function load(id: string): Saved | undefined {
  try {
    const value: unknown = JSON.parse(localStorage.getItem(PREFIX + id) ?? "null");
    return isSaved(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Gives whether the browser took it. Either way this tab can open it again. */
export function save(notebook: Saved): boolean {
  saved.value = [notebook, ...saved.value.filter(({ id }) => id !== notebook.id)];
  try {
    localStorage.setItem(PREFIX + notebook.id, JSON.stringify(notebook));
    unstored.delete(notebook.id);
  } catch {
    unstored.add(notebook.id);
  }
  canStore.value = unstored.size === 0;
  return !unstored.has(notebook.id);
}

const unstored = new Set<string>();

export function hasUnstoredWork(): boolean {
  return unstored.size > 0;
}

export function remove(id: string): void {
  saved.value = saved.value.filter((notebook) => notebook.id !== id);
  unstored.delete(id);
  try {
    localStorage.removeItem(PREFIX + id);
  } catch {
    canStore.value = false;
  }
}

function refresh(): void {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    const stored = keys.flatMap((key) => load(key.slice(PREFIX.length)) ?? []);
    saved.value = [
      ...saved.value.filter(({ id }) => unstored.has(id)),
      ...stored.filter(({ id }) => !unstored.has(id)),
    ].sort((first, second) => second.changed - first.changed);
  } catch {
    canStore.value = false;
  }
}

/** Reads the list, and follows what other tabs do to it. */
export function watchStorage(onChange: () => void): void {
  refresh();
  addEventListener("storage", () => {
    refresh();
    onChange();
  });
}

// The user's notebooks in `localStorage`, one key each. It is written at once on every change,
// so a tab that is closed has nothing left to save. Format 2, that of the first release of the
// page, lacks the optional fields.

import { computed, signal } from "@preact/signals";
import type { Block, Feedback, ShownVariant } from "../engine/protocol";

const PREFIX = "acplab:notebook:";

/** The notebook of the library that another began as. */
export interface Origin {
  path: string;
  /** Differs between versions of it. */
  edition: string;
  /** The course that it is part of, and the address of the page that held it. */
  course?: string;
  page?: string;
  /** The exercise as it was then. Empty if it is known only to be none of this page's. */
  task?: string;
  /** Only of an exercise that has variants. */
  variant?: ShownVariant;
}

/** For each name of a file, the key of its content. */
export type FileKeys = Record<string, string>;

export type Deletion = { id: string } & (
  { block: Block; index: number } | { name: string; key: string }
);

export interface Marks extends Feedback {
  /** Stands for the answer that was marked. */
  about: string;
}

/** What may be missing here and in `Origin` is missing in format 2. */
export interface Draft {
  title: string;
  origin: Origin | null;
  /** How far the tutorial has come, if this is the tutorial. */
  lesson: number | null;
  blocks: Block[];
  files?: FileKeys;
  /** The latest comes last. */
  deleted?: Deletion[];
  marks?: Marks | null;
}

export interface Saved extends Draft {
  id: string;
  /** Differs after each change, so that a tab can tell whether another has written. */
  revision: string;
  changed: number;
  created?: number;
  isInBin?: boolean;
}

/** The latest first. */
export const saved = signal<Saved[]>([]);
export const kept = computed(() => saved.value.filter((it) => !it.isInBin));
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

export function find(id: string | null): Saved | undefined {
  return saved.value.find((notebook) => notebook.id === id);
}

/** As it is to be saved after a change. */
export function revised(draft: Draft & Partial<Saved>, id = draft.id ?? newId()): Saved {
  const changed = Date.now();
  const created = id === draft.id ? (draft.created ?? draft.changed) : changed;
  return { ...draft, id, revision: newId(), changed, created: created ?? changed };
}

/** Whether or not the browser takes it, this tab can open it again. */
export function save(notebook: Saved): void {
  saved.value = [notebook, ...saved.value.filter(({ id }) => id !== notebook.id)];
  try {
    localStorage.setItem(PREFIX + notebook.id, JSON.stringify(notebook));
    unstored.delete(notebook.id);
  } catch {
    unstored.add(notebook.id);
  }
  canStore.value = unstored.size === 0;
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

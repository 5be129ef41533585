// What the page and the Rust core say to each other. `src/workbench` is the other side.

import type { Bytes, Path, Scene } from "./scenes";

/** A line, as pieces of text that are tagged by meaning. */
export type Words = [style: string, text: string][];
export type Status = "ok" | "unknown" | "false" | "error";
export type Block =
  { kind: "note"; text: string } | { kind: "code"; text: string; marks: string[] };

/** Why a worker was lost in the middle of a request. */
export type Cause = "stopped" | "depth" | "memory" | "panic";

export interface Reply {
  input: string;
  status: Status;
  verdict: "true" | "false" | "unknown" | null;
  /** What the statement is to a walk, game or goal. */
  part: "start" | "move" | "aside" | "none";
  warnings: string[];
  error: string | null;
  lines: Words[];
  tips: Words[];
  /** As `step path`, `step path 2` and so on count them. */
  paths: Path[];
  scene: Scene | null;
}

export interface Ran {
  status: Status;
  activity: Scene | null;
  written: string[];
  unshown: number;
}

/** A cell that is run again for its effects. */
export interface Earlier {
  code: string;
  questions: "asked" | "skipped";
}

export interface Context {
  folder: string;
  cells: Earlier[];
}

export interface Listed {
  path: string;
  title: string;
  is_exercise: boolean;
}

export interface Opened {
  title: string;
  blocks: Block[];
}

export interface Defined {
  name: string;
  sort: "process" | "action" | "data" | "communication";
  module: string | null;
  lines: Words[];
  walk: string | null;
}

export interface Lesson {
  blocks: Block[];
  hint: string;
  answer: string | null;
}

export interface Feedback {
  has_passed: boolean;
  lines: Words[];
}

export interface Painted {
  from: number;
  to: number;
  style: string;
}

interface Problem {
  from: number;
  to: number;
  severity: "error" | "warning";
  message: string;
}

type Nothing = Record<string, never>;

/** For each request, its fields and its result. */
export interface Requests {
  shelve: [{ files: [path: string, text: string][] }, null];
  put_file: [{ name: string; base64: string }, null];
  remove_file: [{ name: string }, null];
  get_file: [{ name: string }, string];
  catalogue: [Nothing, Listed[]];
  open: [{ path: string }, Opened];
  read: [{ name: string; base64: string }, Opened];
  write: [{ blocks: Block[]; format: "notebook" | "script" }, string];
  record: [{ folder: string; blocks: Block[] }, { text: string; needs: string[] }];
  notes: [{ folder: string; blocks: Block[] }, string[]];
  restore: [Context, null];
  run: [{ code: string }, Ran];
  anticipate: [{ index: number }, null];
  blame: [{ code: string; place: Bytes; cause: Cause }, { reply: Reply; finished_code: string }];
  store: [Nothing, Defined[]];
  lessons: [Nothing, Lesson[]];
  judge: [{ lesson: number }, Feedback];
  mark: [{ path: string; answer: string }, Feedback];
  highlight: [{ code: string }, Painted[]];
  complete: [
    { context: Context; before: string },
    { from: number; options: { label: string; detail: string | null }[] },
  ];
  inspect: [{ context: Context; before: string; after: string }, string | null];
  lint: [{ context: Context; code: string }, Problem[]];
}

export type Interim =
  | { type: "started"; content: Bytes }
  | { type: "progress"; content: string }
  | { type: "reply"; content: Reply };

export type Message =
  | Interim
  | { type: "done"; content: unknown }
  | { type: "refused"; content: string }
  | { type: "lost"; content: Cause };

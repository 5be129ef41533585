// What the page and the Rust core say to each other. `src/workbench` is the other side.

import type { Bytes, Path, Scene } from "./scenes";

/** A line, as pieces of text that are tagged by meaning. */
export type Words = [style: string, text: string][];
export type Status = "ok" | "unknown" | "false" | "error";
export type Block =
  | { kind: "note"; text: string }
  | { kind: "code"; text: string; marks: string[]; stopped?: Stopped };

/** Why a worker was lost in the middle of a request. */
export type Cause = "stopped" | "depth" | "memory" | "panic";

/** The statement that took its worker with it. The cell ends before it. */
export interface Stopped extends Bytes {
  cause: Cause;
}

/** A cell that is not empty. A request brings all from the top, so it rests on no earlier one. */
export interface Code {
  code: string;
  stopped?: Stopped;
}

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
  /** Differs for a later reply if a definition that had been used has changed in between. */
  generation: number | null;
}

export interface Ran {
  status: Status;
  activity: Scene | null;
  written: string[];
  /** The replies between those that were sent and the tail. */
  unshown: number;
  tail: Reply[];
  /** Equal for two runs that show the same. */
  digest: string | null;
  has_quit: boolean;
}

export interface Listed {
  path: string;
  title: string;
  /** The text of an exercise, by which answers to it are marked. */
  task: string | null;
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
  has_answer: boolean;
}

export interface Feedback {
  has_passed: boolean;
  lines: Words[];
  /** For an exercise, such as `3/5`. */
  points: string | null;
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
  enter: [{ folder: string; files: [name: string, base64: string][] }, null];
  get_file: [{ cells: Code[]; name: string }, string];
  catalogue: [Nothing, Listed[]];
  open: [{ path: string }, Opened];
  read: [{ name: string; base64: string }, Opened];
  write: [{ blocks: Block[] }, string];
  record: [
    { blocks: Block[]; format: "notebook" | "script" },
    { text: string; needs: string[]; commented: number[] },
  ];
  notes: [{ folder: string; blocks: Block[] }, { html: string[]; title: string | null }];
  run: [{ cells: Code[]; has_pictures: boolean }, Ran];
  reach: [{ cells: Code[] }, number];
  confirm: [{ cells: Code[] }, string | null];
  click: [
    { cells: Code[]; statement: string; may_join: boolean },
    { code: string; ran: Ran } | { refusal: Reply | null },
  ];
  phrase: [{ cells: Code[]; code: string }, string];
  anticipate: [{ index: number }, null];
  blame: [{ cells: Code[] }, Reply[]];
  store: [{ cells: Code[] }, Defined[]];
  lessons: [Nothing, Lesson[]];
  judge: [{ cells: Code[]; lesson: number; is_below: boolean }, Feedback];
  answer: [{ cells: Code[]; lesson: number }, string];
  hand_in: [{ cells: [number: number, code: string][] }, string];
  mark: [{ path: string; task: string; script: string }, Feedback];
  highlight: [{ code: string }, Painted[]];
  complete: [
    { cells: Code[]; before: string },
    { from: number; options: { label: string; detail: string | null }[] },
  ];
  inspect: [{ cells: Code[]; before: string; after: string }, string | null];
  lint: [{ cells: Code[]; code: string }, Problem[]];
}

export type Interim =
  | { type: "started"; content: Bytes }
  | { type: "drawing"; content: null }
  | { type: "progress"; content: string }
  | { type: "reply"; content: Reply };

export type Message =
  | Interim
  | { type: "done"; content: unknown }
  | { type: "refused"; content: string }
  | { type: "lost"; content: Cause };

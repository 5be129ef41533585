// What the page and the Rust core say to each other. `src/front_ends/workbench` is the other side,
// and documents the generated types.

import type * as core from "./generated";

export type * from "./generated";
export type { Cell as Code, ShownLesson as Lesson, ShownReply as Reply } from "./generated";

/** A line, as pieces of text that are tagged by meaning. */
export type Words = [style: string, text: string][];
export type Point = [x: number, y: number];
export type Curve = [Point, Point, Point, Point];
/** A range in the UTF-8 of a text. */
export type Bytes = core.GoalMove["range"];

export type GameScene = Extract<core.Scene, { type: "game" }>;
export type GoalScene = Extract<core.Scene, { type: "goal" }>;
export type DrawingScene = Extract<core.Scene, { type: "drawing" }>;
export type ImageScene = Extract<core.Scene, { type: "image" }>;

export type Kind = core.Request["type"];
export type Fields<K extends Kind> = Omit<Extract<core.Request, { type: K }>, "type">;

/** For each request, its result. */
export interface Results {
  shelve: null;
  enter: null;
  get_file: string;
  catalogue: core.Listed[];
  open: core.Document;
  read: core.Document;
  write: string;
  record: core.Recorded;
  notes: core.Notes;
  run: core.Ran;
  reach: number;
  confirm: string | null;
  click: core.Clicked;
  phrase: string;
  anticipate: null;
  blame: core.ShownReply[];
  store: core.Defined[];
  lessons: core.ShownLesson[];
  judge: core.Feedback;
  answer: string;
  hand_in: string;
  mark: core.Feedback;
  highlight: core.Painted[];
  complete: core.Completions;
  inspect: string | null;
  lint: core.Problem[];
}

export type Interim =
  | { type: "started"; content: Bytes }
  | { type: "drawing"; content: null }
  | { type: "progress"; content: string }
  | { type: "reply"; content: core.ShownReply };

export type Message =
  | Interim
  | { type: "done"; content: unknown }
  | { type: "refused"; content: string }
  | { type: "lost"; content: core.Cause };

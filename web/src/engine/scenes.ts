// Answers that can be touched, as `src/session/scene` makes them.

import type { Words } from "./protocol";

export type Point = readonly [x: number, y: number];
export type Curve = readonly [Point, Point, Point, Point];

export interface PlacedText {
  text: string;
  centre: Point;
  ink: string;
  /** The transition that it names. */
  arrow: number | null;
}

export interface PlacedNode {
  shape: "state" | "place" | "box";
  centre: Point;
  half: Point;
  text: string;
  title: string;
  ink: string;
  tag: PlacedText[];
}

/** One drawn arrow, for all transitions with its source and target. */
export interface PlacedLink {
  source: number | null;
  target: number | null;
  curve: Curve;
  ink: string;
  dashed: boolean;
  arrows: number[];
  label: PlacedText[];
  /** From the arrow to a label that stands further off. */
  leader: readonly [Point, Point] | null;
}

export interface Placed {
  nodes: PlacedNode[];
  links: PlacedLink[];
  legend: string[];
}

export interface Stage {
  caption: string;
  note: string | null;
  placed: Placed;
}

/** What is pointed out on a stage. Nodes and transitions go by their numbers. */
export interface Marks {
  current: number | null;
  trail: number[];
  latest: number[];
  classes: (number | null)[];
  tokens: string[];
}

/** A numbered option of a walk or game. */
export interface Choice {
  statement: string;
  stage: number;
  arrows: number[];
  /** The state that it leads to. */
  node: number | null;
  /** In a net, the nodes of all transitions that make this step. */
  boxes: number[];
}

/** How far a game or goal has come. */
export interface Progress {
  moves_made: number;
  /** The move that a hint has just named, as a statement. */
  hint: string | null;
}

export interface Frame {
  marks: Marks[];
  lines: Words[];
}

export interface Component {
  name: string;
  state: string;
  offers: string[];
  has_moved: boolean;
}

export interface PathStep {
  number: number;
  action: string;
  hidden: string | null;
  target: string;
  movers: { to: string }[];
}

export interface Path {
  start: string;
  components: string[];
  length: number;
  /** Of a very long path, those at the two ends. */
  steps: PathStep[];
  loop_start: number | null;
  telling: "states" | "changes";
}

export interface WalkScene {
  type: "walk";
  stage: Stage;
  marks: Marks;
  choices: Choice[];
  components: Component[];
  path: Path;
}

export interface ComparisonScene {
  type: "comparison";
  shows: "story" | "classes" | "rounds";
  stages: Stage[];
  frames: Frame[];
  /** Statements that look further into it. */
  game: string | null;
  rounds: string | null;
}

export interface GameScene {
  type: "game";
  stages: Stage[];
  marks: Marks[];
  choices: Choice[];
  progress: Progress;
}

/** A range in the UTF-8 of a text. */
export interface Bytes {
  start: number;
  end: number;
}

export interface MarkedTerm {
  text: string;
  changed: Bytes[];
}

export interface Calculation {
  start: string;
  lines: { term: MarkedTerm; by: string[] }[];
}

export interface GoalMove {
  number: number;
  statement: string;
  axiom: string;
  equation: string;
  backward: boolean;
  side: "left" | "right";
  pieces: Bytes[];
  result: MarkedTerm;
}

export interface GoalScene {
  type: "goal";
  goal: {
    left: string;
    right: string;
    history: Calculation[];
    moves: GoalMove[];
    /** The axiom to which `apply` has narrowed the moves. */
    only: string | null;
    waiting: string[][];
    proof: Calculation | null;
  };
  axioms: string[];
  progress: Progress;
}

/** What a statement said of its picture with `as` and `without`. */
export interface Look {
  is_dark: boolean;
  has_title: boolean;
  has_legend: boolean;
  has_background: boolean;
}

export interface DrawingScene {
  type: "drawing";
  stages: Stage[];
  marks: Marks[];
  /** What the classes or the marked steps mean. */
  note: string | null;
  look: Look;
}

interface Svgs {
  opaque: string;
  transparent: string;
}

/** A picture that has no nodes to move. */
export interface ImageScene {
  type: "image";
  caption: string;
  light: Svgs;
  dark: Svgs;
  look: Look;
}

export type Scene = WalkScene | ComparisonScene | GameScene | GoalScene | DrawingScene | ImageScene;

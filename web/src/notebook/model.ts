import { computed, signal, type Signal } from "@preact/signals";
import type { Block, Ran, Reply } from "../engine/protocol";
import { fingerprint } from "../keeping/bytes";
import type { Origin } from "../keeping/storage";

/** What a cell gave when it last ran. */
export interface Outcome extends Ran {
  replies: Reply[];
  /** Stands for its code, all code above it, and the files. */
  basis: string;
  milliseconds: number;
  /** If it took its worker with it: the cell, with the statements that did not end as comments. */
  finishedCode?: string;
  /** The error of the last click, which was therefore not added. */
  refusal?: Reply;
}

let cellCount = 0;

export class Cell {
  readonly key = cellCount++;
  readonly kind: Block["kind"];
  readonly marks: string[];
  readonly text: Signal<string>;
  readonly outcome = signal<Outcome | null>(null);
  readonly state = signal<"idle" | "waiting" | "running">("idle");
  /** Of a note. */
  readonly html = signal("");
  readonly isEditing = signal(false);

  constructor(block: Block) {
    this.kind = block.kind;
    this.marks = block.kind === "code" ? block.marks : [];
    this.text = signal(block.text);
  }

  static code(text = ""): Cell {
    return new Cell({ kind: "code", text, marks: [] });
  }

  /** Part of an exercise's task. */
  get isGiven(): boolean {
    return this.marks.includes("given");
  }

  get isEmpty(): boolean {
    return this.text.value.trim() === "";
  }

  block(): Block {
    const text = this.text.value;
    return this.kind === "note"
      ? { kind: "note", text }
      : { kind: "code", text, marks: this.marks };
  }
}

export interface Draft {
  title: string;
  blocks: Block[];
  origin: Origin | null;
  /** How far the tutorial has come, if this is the tutorial. */
  lesson: number | null;
}

export class Notebook {
  readonly cells: Signal<Cell[]>;
  readonly lesson: Signal<number | null>;
  readonly origin: Origin | null;
  /** The cell whose editor should take the keyboard. */
  readonly focus = signal<Cell | null>(null);
  readonly blocks = computed(() => this.cells.value.map((cell) => cell.block()));
  readonly code = computed(() => this.cells.value.filter((cell) => cell.kind === "code"));

  readonly title = computed(() => {
    const first = this.cells.value.find((cell) => cell.kind === "note");
    return /^# +(.+)/m.exec(first?.text.value ?? "")?.[1]?.trim() ?? this.draft.title;
  });

  /** For each cell, what an outcome must have been based on to be up to date. */
  readonly bases = computed(() => {
    const bases = new Map<Cell, string>();
    let basis = "";
    for (const cell of this.code.value) {
      const code = cell.text.value.trimEnd();
      const files = /\b(import|load)\b/.test(code) ? this.filesVersion.value : "";
      if (code) basis = fingerprint(`${basis} ${files} ${code}`);
      bases.set(cell, basis);
    }
    return bases;
  });

  constructor(
    private readonly draft: Draft,
    private readonly filesVersion: Signal<number>,
  ) {
    this.cells = signal(draft.blocks.map((block) => new Cell(block)));
    this.lesson = signal(draft.lesson);
    this.origin = draft.origin;
  }

  /** Where its file names and links start from, on the shelf. */
  get folder(): string {
    return this.origin?.path.replace(/\/?[^/]*$/, "") ?? "";
  }

  isCurrent(cell: Cell): boolean {
    return cell.outcome.value?.basis === this.bases.value.get(cell);
  }

  /** What can be run again without the user having to stop it again. */
  runnable(cell: Cell): string {
    return (this.isCurrent(cell) ? cell.outcome.value?.finishedCode : null) ?? cell.text.value;
  }

  /** The cells before this one that hold statements. Without a cell, all of them. */
  above(cell?: Cell): Cell[] {
    const code = this.code.value;
    return code.slice(0, cell ? code.indexOf(cell) : undefined).filter((it) => !it.isEmpty);
  }

  insert(index: number, ...cells: Cell[]): void {
    this.cells.value = this.cells.value.toSpliced(index, 0, ...cells);
  }

  /** At the end, in place of the empty cells there. */
  append(...cells: Cell[]): void {
    const kept = this.cells.value.findLastIndex((cell) => !cell.isEmpty) + 1;
    this.cells.value = [...this.cells.value.slice(0, kept), ...cells];
  }

  remove(cell: Cell): void {
    this.cells.value = this.cells.value.filter((other) => other !== cell);
  }

  move(cell: Cell, by: number): void {
    const index = Math.max(0, this.cells.value.indexOf(cell) + by);
    this.cells.value = this.cells.value.filter((it) => it !== cell).toSpliced(index, 0, cell);
  }
}

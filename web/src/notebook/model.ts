import { batch, computed, signal, type Signal } from "@preact/signals";
import type { Block, Code, Problem, Ran, Reply, Stopped } from "../engine/protocol";
import { bringBack, offerUndo, withDeletion } from "../keeping/bin";
import { fingerprint } from "../keeping/bytes";
import {
  newId,
  type Deletion,
  type Draft,
  type FileKeys,
  type Marks,
  type Origin,
} from "../keeping/storage";

/** What a cell gave when it last ran. */
export interface Outcome extends Ran {
  replies: Reply[];
  /** Stands for its code, all code above it, and the files. */
  basis: string;
  milliseconds: number;
  /** The error of the last click, which was therefore not added. */
  refusal?: Reply;
}

let cellCount = 0;

export class Cell {
  readonly key = cellCount++;
  readonly kind: Block["kind"];
  readonly marks: string[];
  readonly text = signal("");
  readonly outcome = signal<Outcome | null>(null);
  readonly state = signal<"idle" | "waiting" | "running">("idle");
  /** Where the user stopped this text. It holds whatever changes above. */
  readonly stop = signal<{ text: string; stopped: Stopped } | null>(null);
  /** Where it met a limit of the browser, which it may not meet on another basis. */
  readonly crash = signal<{ basis: string; stopped: Stopped } | null>(null);
  /** Of a note. */
  readonly html = signal("");
  readonly isEditing = signal(false);

  constructor(block: Block) {
    this.kind = block.kind;
    this.marks = block.kind === "code" ? block.marks : [];
    this.assign(block);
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

  get stopped(): Stopped | undefined {
    return this.stop.value?.text === this.text.value ? this.stop.value.stopped : undefined;
  }

  assign(block: Block): void {
    const { text } = block;
    this.text.value = text;
    this.stop.value =
      block.kind === "code" && block.stopped ? { text, stopped: block.stopped } : null;
  }

  block(): Block {
    const text = this.text.value;
    return this.kind === "note"
      ? { kind: "note", text }
      : { kind: "code", text, marks: this.marks, stopped: this.stopped };
  }
}

/** A cell that holds statements, as it stands among the others. */
interface Place extends Code {
  /** From 1. */
  number: number;
  /** What an outcome must have been based on to be up to date. */
  basis: string;
  /** The same, had it not been cut short. */
  wholeBasis: string;
}

export class Notebook {
  readonly cells = signal<Cell[]>([]);
  readonly title: Signal<string>;
  readonly lesson = signal<number | null>(null);
  readonly files = signal<FileKeys>({});
  readonly deleted = signal<Deletion[]>([]);
  readonly marks = signal<Marks | null>(null);
  readonly origin: Origin | null;
  /** The cell whose editor should take the keyboard. */
  readonly focus = signal<Cell | null>(null);
  readonly blocks = computed(() => this.cells.value.map((cell) => cell.block()));

  /** All that the user can change. */
  readonly content = computed(() => ({
    blocks: this.blocks.value,
    lesson: this.lesson.value,
    files: this.files.value,
    deleted: this.deleted.value,
    marks: this.marks.value,
  }));

  readonly places = computed(() => {
    const places = new Map<Cell, Place>();
    let basis = JSON.stringify(Object.entries(this.files.value).sort());
    for (const cell of this.cells.value.filter((it) => it.kind === "code" && !it.isEmpty)) {
      const code = cell.text.value.trimEnd();
      const wholeBasis = fingerprint(`${basis} ${code}`);
      const crash = cell.crash.value?.basis === wholeBasis ? cell.crash.value.stopped : undefined;
      const stopped = cell.stopped ?? crash;
      basis = stopped ? `${wholeBasis}:${stopped.start}` : wholeBasis;
      places.set(cell, { code, stopped, number: places.size + 1, basis, wholeBasis });
    }
    return places;
  });

  private readonly slips = computed(() => {
    const current = [...this.places.value.keys()].filter((it) => this.isCurrent(it));
    const outcomes = current.flatMap((it) => it.outcome.value ?? []);
    return outcomes.flatMap((it) => [...it.replies, ...it.tail]).flatMap((it) => it.slips);
  });

  /** `id` is what it is saved under, or will be. `folder` is where it stands on the shelf. */
  constructor(
    draft: Draft,
    public id: string,
    readonly folder: string,
  ) {
    this.title = signal(draft.title);
    this.origin = draft.origin;
    this.assign(draft);
  }

  /** The cells that are still there keep their replies and their editors. */
  assign(draft: Draft): void {
    const old = this.cells.value;
    const spare = new Set(old);
    const take = (block: Block, cell?: Cell): Cell | undefined => {
      const marks = block.kind === "code" ? block.marks : [];
      const fits = cell?.kind === block.kind && cell.marks.join() === marks.join();
      return fits && spare.delete(cell) ? cell : undefined;
    };
    const same = draft.blocks.map((block) =>
      take(
        block,
        old.find((it) => spare.has(it) && it.text.value === block.text),
      ),
    );
    batch(() => {
      this.cells.value = draft.blocks.map((block, index) => {
        const cell = same[index] ?? take(block, old[index]) ?? new Cell(block);
        cell.assign(block);
        return cell;
      });
      this.lesson.value = draft.lesson;
      this.files.value = draft.files ?? this.files.value;
      this.deleted.value = draft.deleted ?? [];
      this.marks.value = draft.marks ?? null;
    });
  }

  basisOf(cell: Cell): string | undefined {
    return this.places.value.get(cell)?.basis;
  }

  isCurrent(cell: Cell): boolean {
    return cell.outcome.value?.basis === this.basisOf(cell);
  }

  /** What the replies that are up to date say of places in this cell. */
  slipsIn(cell: Cell): Problem[] {
    const number = this.places.value.get(cell)?.number;
    return this.slips.value.filter(([place]) => place === number).map(([, slip]) => slip);
  }

  /** The cells before this one that hold statements. Without a cell, all of them. */
  above(cell?: Cell): Cell[] {
    const cells = this.cells.value;
    const before = cells.slice(0, cell ? cells.indexOf(cell) : undefined);
    return before.filter((it) => this.places.value.has(it));
  }

  /** As the core takes them. */
  codeOf(cells: Cell[]): Code[] {
    const places = cells.flatMap((cell) => this.places.value.get(cell) ?? []);
    return places.map(({ code, stopped }) => ({ code, stopped }));
  }

  codeThrough(cell: Cell): Code[] {
    return this.codeOf([...this.above(cell), cell]);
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
    const index = this.cells.value.indexOf(cell);
    if (index < 0) return;
    const news = `The ${cell.kind === "code" ? "cell" : "note"} was deleted.`;
    batch(() => {
      this.cells.value = this.cells.value.toSpliced(index, 1);
      if (!cell.isEmpty) this.discard({ id: newId(), block: cell.block(), index }, news);
    });
  }

  /** Without a key, it removes the file. */
  setFile(name: string, key?: string): void {
    const { [name]: old, ...others } = this.files.value;
    const news = `${name} was ${key ? "replaced" : "removed"}.`;
    batch(() => {
      this.files.value = key ? { ...others, [name]: key } : others;
      if (old) this.discard({ id: newId(), name, key: old }, news);
    });
  }

  move(cell: Cell, by: number): void {
    const index = Math.max(0, this.cells.value.indexOf(cell) + by);
    this.cells.value = this.cells.value.filter((it) => it !== cell).toSpliced(index, 0, cell);
  }

  private discard(deletion: Deletion, news: string): void {
    this.deleted.value = withDeletion(this.deleted.value, deletion);
    offerUndo(news, () => bringBack(this.id, deletion.id));
  }
}

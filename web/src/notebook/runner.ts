// Keeps one rule: a cell runs in the session that the cells above it make, in their order. So the
// page shows what `acplab test` would, however the user went about it.

import { batch, signal } from "@preact/signals";
import { Lost, type Engine } from "../engine/client";
import type { Context, Defined, Earlier, Interim, Ran, Reply } from "../engine/protocol";
import { Cell, type Notebook, type Outcome } from "./model";

/** In milliseconds. The questions of a slower cell are asked again only where they must be. */
const QUICK = 100;
/** Clicks are added to a line until it is this long. */
const CLICK_COLUMNS = 64;

const NOT_RAN: Ran = { status: "ok", activity: null, written: [], unshown: 0 };

/** The cells above one, to be run again for their effects. */
export function contextOf(notebook: Notebook, cell?: Cell): Context {
  const above = notebook.above(cell);
  const mentionsPath = [...above, cell].map((it) => /\bpath\b/.test(it?.text.value ?? ""));
  const earlier = (it: Cell, index: number): Earlier => {
    const outcome = notebook.isCurrent(it) ? it.outcome.value : null;
    const isQuick = (outcome?.milliseconds ?? Infinity) < QUICK;
    const isNeeded = mentionsPath.slice(index, isQuick ? undefined : index + 2).includes(true);
    return { code: notebook.runnable(it), questions: isNeeded ? "asked" : "skipped" };
  };
  return { folder: notebook.folder, cells: above.map(earlier) };
}

function withClick(code: string, statement: string, isFirst: boolean): string {
  const line = code.slice(code.lastIndexOf("\n") + 1);
  const fits = !isFirst && !line.includes("#") && line.length + statement.length < CLICK_COLUMNS;
  return `${code.trimEnd()}${fits ? "; " : "\n"}${statement}`;
}

export class Runner {
  /** When the present work began. */
  readonly busySince = signal<number | null>(null);
  readonly progress = signal("");
  readonly store = signal<Defined[]>([]);
  /** The basis of the cell after which the session stands, if that is known. */
  private position: string | null = null;
  private last: Promise<unknown> = Promise.resolve();
  private jobs = 0;
  private isClosed = false;
  /** Grows with each Stop, which ends the jobs that were asked for before it. */
  private stops = 0;
  /** The cells whose last line was written by clicks. */
  private readonly clicked = new WeakMap<Cell, string>();

  constructor(
    private readonly engine: Engine,
    private readonly notebook: Notebook,
  ) {}

  stop(): void {
    this.stops++;
    if (this.jobs > 0) this.engine.stop();
  }

  /** Leaves the engine to another notebook. */
  close(): void {
    this.isClosed = true;
    this.stop();
  }

  runAll(): Promise<void> {
    return this.runCells(() => this.notebook.above());
  }

  runOutdated(): Promise<void> {
    return this.runCells(() => this.notebook.above().filter((it) => !this.notebook.isCurrent(it)));
  }

  /** With the outdated cells above it. */
  run(cell: Cell): Promise<void> {
    if (cell.isEmpty) cell.outcome.value = null;
    const outdated = (): Cell[] =>
      this.notebook.above(cell).filter((it) => !this.notebook.isCurrent(it));
    return this.runCells(() => (cell.isEmpty ? [] : [...outdated(), cell]));
  }

  /** Adds a move to the cell whose walk, game or goal it continues. */
  async click(cell: Cell, statement: string): Promise<void> {
    // A second click was meant for the position that the first is leaving.
    if (cell.state.value !== "idle" || !this.notebook.isCurrent(cell)) return;
    cell.state.value = "waiting";
    await this.job(async () => {
      await this.goAfter(cell, statement);
      this.sparingLaterCells(cell, () => {
        const code = cell.text.value;
        cell.text.value = withClick(code, statement, this.clicked.get(cell) !== code);
        this.clicked.set(cell, cell.text.value);
        const outcome = cell.outcome.value;
        if (outcome) cell.outcome.value = { ...outcome, basis: this.basisOf(cell) };
      });
      await this.execute(cell, statement, cell.outcome.value);
    }).finally(() => (cell.state.value = "idle"));
  }

  /** Runs statements that change no definition in a new cell, after this one or at the end. */
  async follow(after: Cell | null, code: string): Promise<Cell> {
    const cell = Cell.code(code);
    if (after) {
      const index = this.notebook.cells.value.indexOf(after) + 1;
      this.sparingLaterCells(after, () => this.notebook.insert(index, cell));
    } else {
      this.notebook.append(cell);
    }
    await this.run(cell);
    return cell;
  }

  /** Work that needs the session as it is after this cell. */
  after<Result>(cell: Cell, work: () => Promise<Result>): Promise<Result | undefined> {
    return this.job(async () => {
      await this.goAfter(cell);
      return work();
    });
  }

  /** Work that can be stopped, and may leave the session anywhere. */
  aside<Result>(
    work: (listener: (message: Interim) => void) => Promise<Result>,
  ): Promise<Result | undefined> {
    return this.job(() => {
      this.position = null;
      return work((message) => this.hear(message));
    });
  }

  private readonly ask: Engine["ask"] = (...request) =>
    this.isClosed ? Promise.reject(new Lost("stopped")) : this.engine.ask(...request);

  /** Gives nothing if it was stopped. */
  private job<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    const stops = this.stops;
    if (this.jobs++ === 0) this.busySince.value = performance.now();
    const result = this.last
      .then(() => (stops === this.stops ? work() : undefined))
      .catch((error: unknown) => {
        this.position = null;
        if (error instanceof Lost && error.cause === "stopped") return undefined;
        throw error;
      })
      .finally(() => {
        this.progress.value = "";
        if (--this.jobs === 0) this.busySince.value = null;
      });
    this.last = result.catch(() => undefined);
    return result;
  }

  private async runCells(choose: () => Cell[]): Promise<void> {
    const stops = this.stops;
    const waiting = choose().filter((cell) => cell.state.value === "idle");
    for (const cell of waiting) cell.state.value = "waiting";
    await this.job(async () => {
      for (const cell of choose()) {
        if (stops !== this.stops || !this.notebook.code.value.includes(cell)) continue;
        cell.state.value = "running";
        waiting.push(cell);
        await this.goBefore(cell);
        await this.execute(cell, cell.text.value, null);
      }
      this.store.value = await this.finalStore();
    }).finally(() => {
      for (const cell of waiting) cell.state.value = "idle";
    });
  }

  /** After a worker was lost, this also builds the session again. */
  private async finalStore(): Promise<Defined[]> {
    const last = this.notebook.above().findLast((cell) => this.notebook.isCurrent(cell));
    if (last) await this.goAfter(last);
    return last ? this.ask("store", {}) : [];
  }

  private basisOf(cell?: Cell): string {
    return (cell && this.notebook.bases.value.get(cell)) ?? "";
  }

  /** Again if the user has meanwhile changed what is above. */
  private async goBefore(cell: Cell): Promise<void> {
    const wanted = (): string => this.basisOf(this.notebook.above(cell).at(-1));
    while (this.position !== wanted()) await this.restore(contextOf(this.notebook, cell), wanted());
  }

  private async goAfter(cell: Cell, next = ""): Promise<void> {
    if (this.position === this.basisOf(cell)) return;
    const context = contextOf(this.notebook, cell);
    const questions = /\bpath\b/.test(cell.text.value + next) ? "asked" : "skipped";
    context.cells.push({ code: this.notebook.runnable(cell), questions });
    await this.restore(context, this.basisOf(cell));
  }

  private async restore(context: Context, position: string): Promise<void> {
    await this.ask("restore", context, (message) => this.hear(message));
    this.position = position;
  }

  private hear(message: Interim): void {
    if (message.type === "progress") this.progress.value = message.content;
  }

  /** Runs the cell's code, or only the statement that was added since `before`. */
  private async execute(cell: Cell, code: string, before: Outcome | null): Promise<void> {
    const start = performance.now();
    const basis = this.basisOf(cell);
    const whole = cell.text.value;
    const replies: Reply[] = [...(before?.replies ?? [])];
    const settle = (ran: Ran, finishedCode?: string): void => {
      const milliseconds = (before?.milliseconds ?? 0) + performance.now() - start;
      const written = [...(before?.written ?? []), ...ran.written];
      cell.outcome.value = { ...ran, written, replies: [...replies], basis, milliseconds, finishedCode };
    };
    let statement = 0;
    // The replies of a quick cell come all at once, so that nothing flickers.
    const showSoFar = setInterval(() => !before && settle(NOT_RAN), 3 * QUICK);
    cell.state.value = "running";
    try {
      const ran = await this.ask("run", { code }, (message) => {
        if (message.type === "reply") replies.push(message.content);
        else if (message.type === "started") statement = message.content;
        this.hear(message);
      });
      this.position = basis;
      settle(ran);
    } catch (error) {
      if (!(error instanceof Lost)) throw error;
      this.position = null;
      const culprit = { code: whole, statement: before ? null : statement };
      const blamed = await this.ask("blame", { ...culprit, cause: error.cause });
      replies.push(blamed.reply);
      settle({ ...NOT_RAN, status: "error" }, blamed.finished_code);
    } finally {
      clearInterval(showSoFar);
      cell.state.value = "idle";
      this.progress.value = "";
    }
  }

  /**
   * Makes a change that touches no definition. The cells below stay up to date, unless they go on
   * with the walk, game or goal that stood after `cell`.
   */
  private sparingLaterCells(cell: Cell, change: () => void): void {
    const code = this.notebook.code.value;
    const later = code.slice(code.indexOf(cell) + 1).filter((it) => this.notebook.isCurrent(it));
    let hasStartedAnew = false;
    const spared = later.filter((it) => {
      const parts = it.outcome.value?.replies.map((reply) => reply.part) ?? [];
      const first = parts.find((part) => part !== "none");
      const refers = /\b(here|path|proved)\b|\bdraw\s*($|;)/m.test(it.text.value);
      const goesOn = !hasStartedAnew && (refers || (first !== undefined && first !== "start"));
      hasStartedAnew ||= parts.includes("start");
      return !goesOn;
    });
    batch(() => {
      change();
      for (const it of spared) {
        if (it.outcome.value) it.outcome.value = { ...it.outcome.value, basis: this.basisOf(it) };
      }
    });
  }
}

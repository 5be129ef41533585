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
/** So many of the steps that a walk offers have their pictures laid out beforehand. */
const MAX_ANTICIPATED = 4;

type Result = Omit<Outcome, "basis">;

const UNFINISHED: Ran = { status: "ok", activity: null, written: [], unshown: 0 };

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
  /** A job waits for it, so as not to be lost with it. */
  private anticipation: Promise<unknown> = Promise.resolve();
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

  /** Adds a move to the cell whose walk, game or goal it continues, unless it is an error. */
  async click(cell: Cell, statement: string): Promise<void> {
    const before = cell.outcome.value;
    const code = cell.text.value;
    // A second click was meant for the position that the first is leaving.
    if (!before || cell.state.value !== "idle" || !this.notebook.isCurrent(cell)) return;
    cell.state.value = "running";
    await this.job(async () => {
      await this.goAfter(cell);
      const added = await this.execute(statement);
      this.position = null;
      if (cell.text.value !== code || !this.notebook.isCurrent(cell)) return;
      if (added.status === "error") {
        cell.outcome.value = { ...before, refusal: added.replies.at(-1) };
        return;
      }
      this.sparingLaterCells(cell, () => {
        cell.text.value = withClick(code, statement, this.clicked.get(cell) !== code);
        this.clicked.set(cell, cell.text.value);
        this.position = this.basisOf(cell);
        cell.outcome.value = {
          ...before,
          basis: this.position,
          replies: [...before.replies, ...added.replies],
          activity: added.activity,
          refusal: undefined,
        };
      });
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
  after<Value>(cell: Cell, work: () => Promise<Value>): Promise<Value | undefined> {
    return this.job(async () => {
      await this.goAfter(cell);
      return work();
    });
  }

  /** Work that can be stopped, and may leave the session anywhere. */
  aside<Value>(
    work: (listener: (message: Interim) => void) => Promise<Value>,
  ): Promise<Value | undefined> {
    return this.job(() => {
      this.position = null;
      return work((message) => this.hear(message));
    });
  }

  private readonly ask: Engine["ask"] = (...request) =>
    this.isClosed ? Promise.reject(new Lost("stopped")) : this.engine.ask(...request);

  /** Gives nothing if it was stopped. */
  private job<Value>(work: () => Promise<Value>): Promise<Value | undefined> {
    const stops = this.stops;
    if (this.jobs++ === 0) this.busySince.value = performance.now();
    const result = Promise.all([this.last, this.anticipation])
      .then(() => (stops === this.stops ? work() : undefined))
      .catch((error: unknown) => {
        this.position = null;
        if (error instanceof Lost && error.cause === "stopped") return undefined;
        throw error;
      })
      .finally(() => {
        this.progress.value = "";
        if (--this.jobs > 0) return;
        this.busySince.value = null;
        void this.anticipate(this.last);
      });
    this.last = result.catch(() => undefined);
    return result;
  }

  /** While the user looks at a walk through a large system, unless another job comes after `job`. */
  private async anticipate(job: Promise<unknown>): Promise<void> {
    const cell = this.notebook.above().find((it) => this.basisOf(it) === this.position);
    const scene = cell?.outcome.value?.activity;
    if (scene?.type !== "walk" || scene.stage.note === null) return;
    await new Promise((painted) => requestAnimationFrame(() => requestAnimationFrame(painted)));
    const count = Math.min(scene.choices.length, MAX_ANTICIPATED);
    for (let index = 0; index < count && this.last === job && this.position !== null; index++) {
      this.anticipation = this.ask("anticipate", { index }).catch(() => (this.position = null));
      await this.anticipation;
    }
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
        await this.runCell(cell);
        cell.state.value = "idle";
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

  private async goAfter(cell: Cell): Promise<void> {
    if (this.position === this.basisOf(cell)) return;
    const context = contextOf(this.notebook, cell);
    const questions = /\bpath\b/.test(cell.text.value) ? "asked" : "skipped";
    context.cells.push({ code: this.notebook.runnable(cell), questions });
    await this.restore(context, this.basisOf(cell));
  }

  private async restore(context: Context, position: string): Promise<void> {
    const restored = this.ask("restore", context, (message) => this.hear(message));
    // Without cells it cannot fail alone, so the next request may follow at once.
    if (context.cells.length > 0) await restored;
    else restored.catch(() => undefined);
    this.position = position;
  }

  private hear(message: Interim): void {
    if (message.type === "progress") this.progress.value = message.content;
  }

  private async runCell(cell: Cell): Promise<void> {
    const basis = this.basisOf(cell);
    const show = (result: Result): unknown => (cell.outcome.value = { ...result, basis });
    const result = await this.execute(cell.text.value, show);
    this.position = result.finishedCode === undefined ? basis : null;
    show(result);
  }

  /** The replies of quick code come all at once, so that nothing flickers. */
  private async execute(code: string, showSoFar?: (result: Result) => void): Promise<Result> {
    const start = performance.now();
    const replies: Reply[] = [];
    const resultOf = (ran: Ran): Result => ({
      ...ran,
      replies: [...replies],
      milliseconds: performance.now() - start,
    });
    let place = { start: 0, end: 0 };
    const timer = setInterval(() => showSoFar?.(resultOf(UNFINISHED)), 3 * QUICK);
    try {
      const ran = await this.ask("run", { code }, (message) => {
        if (message.type === "reply") replies.push(message.content);
        else if (message.type === "started") place = message.content;
        this.hear(message);
      });
      return resultOf(ran);
    } catch (error) {
      if (!(error instanceof Lost)) throw error;
      const blamed = await this.ask("blame", { code, place, cause: error.cause });
      replies.push(blamed.reply);
      return { ...resultOf(UNFINISHED), status: "error", finishedCode: blamed.finished_code };
    } finally {
      clearInterval(timer);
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

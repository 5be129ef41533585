// Sends cells to the core, one job at a time. Each request brings all cells from the top, and the
// core answers as a fresh run of them would. So an outcome holds for as long as its basis does.

import { batch, signal } from "@preact/signals";
import { Lost, type Engine } from "../engine/client";
import type { Bytes, Cause, Defined, Interim, Ran, Reply } from "../engine/protocol";
import { attempt } from "../shell/notices";
import type { Cell, Notebook, Outcome } from "./model";

/** In milliseconds. A slower cell is run again only when the user asks for it. */
const QUICK = 100;
/** So many of the steps that a walk offers have their pictures laid out beforehand. */
const MAX_ANTICIPATED = 4;

const UNFINISHED: Ran = {
  status: "ok",
  activity: null,
  written: [],
  unshown: 0,
  tail: [],
  digest: null,
  has_quit: false,
};

export class Runner {
  /** When the present work began. */
  readonly busySince = signal<number | null>(null);
  readonly progress = signal("");
  readonly store = signal<Defined[]>([]);
  private last: Promise<unknown> = Promise.resolve();
  /** A job waits for it, so as not to be lost with it. */
  private anticipation: Promise<unknown> = Promise.resolve();
  /** The cell that was run or clicked last. */
  private latest: Cell | null = null;
  private jobs = 0;
  private isClosed = false;
  /** The worker was replaced, and the new one has not run the cells yet. */
  private isCold = false;
  private warming: Cell | null = null;
  /** Grows with each Stop, which ends the jobs that were asked for before it. */
  private stops = 0;
  /** The cells whose last line was written by clicks, and may take more. */
  private readonly clicked = new WeakMap<Cell, string>();
  /** The cells that only clicks have outdated, each with the basis that it now has. */
  private readonly unconfirmed = new Map<Cell, string | undefined>();

  constructor(
    private readonly engine: Engine,
    private readonly notebook: Notebook,
  ) {}

  stop(): void {
    this.stops++;
    this.leaveUnconfirmed();
    if (this.jobs > 0 || this.warming) this.engine.stop();
  }

  /** Leaves the engine to another notebook. */
  close(): void {
    this.isClosed = true;
    this.stop();
  }

  /** These three give whether they came to their end. */
  runAll(): Promise<boolean> {
    return this.runCells(
      () => this.notebook.above(),
      () => true,
    );
  }

  runOutdated(): Promise<boolean> {
    return this.runCells(
      () => this.notebook.above(),
      () => false,
    );
  }

  /** With the outdated cells above it. */
  run(cell: Cell): Promise<boolean> {
    if (cell.isEmpty) cell.outcome.value = null;
    const cells = (): Cell[] =>
      this.notebook.places.value.has(cell) ? [...this.notebook.above(cell), cell] : [];
    return this.runCells(cells, (it) => it === cell);
  }

  /** Adds a move to the cell whose walk, game or goal it continues, unless it is an error. */
  async click(cell: Cell, statement: string): Promise<void> {
    const { notebook } = this;
    const before = cell.outcome.value;
    // A second click was meant for the position that the first is leaving.
    if (!before || cell.state.value !== "idle") return;
    const isStill = (): boolean => before.basis === notebook.basisOf(cell);
    cell.state.value = "running";
    await this.job(async () => {
      if (!isStill()) return;
      const cells = notebook.codeThrough(cell);
      const may_join = this.clicked.get(cell) === cell.text.value;
      const added: Reply[] = [];
      const result = await this.ask("click", { cells, statement, may_join }, (message) => {
        if (message.type === "reply") added.push(message.content);
      });
      if (!isStill()) return;
      if ("refusal" in result) {
        cell.outcome.value = { ...before, refusal: result.refusal ?? undefined };
        return;
      }
      this.changeAfter(cell, () => {
        cell.text.value = result.code;
        const replies = [...before.replies, ...added];
        const basis = notebook.basisOf(cell) ?? "";
        cell.outcome.value = { ...before, ...result.ran, replies, basis, refusal: undefined };
      });
      // A warning quotes its line, which therefore must stay as it is.
      const isQuoted = [...added, ...result.ran.tail].some((it) => it.warnings.length > 0);
      this.clicked.set(cell, isQuoted ? "" : result.code);
      this.latest = cell;
    }).finally(() => (cell.state.value = "idle"));
  }

  /**
   * For a change that a click makes, which touches no definition. It outdates the cells below like
   * any other. But the quick ones are then run unseen, and stay if their replies are the same.
   */
  changeAfter(cell: Cell, change: () => void): void {
    const { notebook } = this;
    const later = notebook.above().slice(notebook.above(cell).length + 1);
    const canStay = (it: Cell): boolean =>
      (notebook.isCurrent(it) || this.unconfirmed.get(it) === notebook.basisOf(it)) &&
      Boolean(it.outcome.value?.digest) &&
      (it.outcome.value?.milliseconds ?? QUICK) < QUICK;
    const end = later.findIndex((it) => !canStay(it));
    batch(() => {
      change();
      for (const it of end < 0 ? later : later.slice(0, end)) {
        this.unconfirmed.set(it, notebook.basisOf(it));
        it.state.value = "waiting";
      }
    });
  }

  /** Work on the main engine that can be stopped. Then it gives nothing. */
  job<Value>(work: () => Promise<Value>): Promise<Value | undefined> {
    const stops = this.stops;
    if (this.warming && !this.notebook.isCurrent(this.warming)) this.engine.stop();
    if (this.jobs++ === 0) this.busySince.value = performance.now();
    const result = Promise.all([this.last, this.anticipation])
      .then(() => (stops === this.stops ? work() : undefined))
      .catch((error: unknown) => {
        this.leaveUnconfirmed();
        if (error instanceof Lost && error.cause === "stopped") return undefined;
        throw error;
      })
      .finally(() => {
        this.progress.value = "";
        if (this.jobs === 1 && this.unconfirmed.size > 0) attempt(this.job(() => this.confirm()));
        if (--this.jobs > 0) return;
        this.busySince.value = null;
        const { last } = this;
        void this.warmUp(last).then(() => this.anticipate(last));
      });
    this.last = result.catch(() => undefined);
    return result;
  }

  /** For use in a job. */
  readonly ask: Engine["ask"] = (type, fields, listener) => {
    if (this.isClosed) return Promise.reject(new Lost("stopped"));
    const answer = this.engine.ask(type, fields, (message) => {
      if (message.type === "progress") this.progress.value = message.content;
      listener?.(message);
    });
    answer.catch((error: unknown) => (this.isCold ||= error instanceof Lost));
    return answer;
  };

  /** It gives way to any other job, and goes on after it. */
  private async confirm(): Promise<void> {
    const { notebook, unconfirmed } = this;
    for (const cell of notebook.above().filter((it) => unconfirmed.has(it))) {
      if (this.jobs > 1) return;
      const basis = unconfirmed.get(cell);
      if (!basis || basis !== notebook.basisOf(cell)) break;
      const digest = await this.ask("confirm", { cells: notebook.codeThrough(cell) });
      const outcome = cell.outcome.value;
      if (!outcome || digest !== outcome.digest) break;
      cell.outcome.value = { ...outcome, basis };
      cell.state.value = "idle";
      unconfirmed.delete(cell);
    }
    this.leaveUnconfirmed();
  }

  private leaveUnconfirmed(): void {
    for (const cell of this.unconfirmed.keys()) cell.state.value = "idle";
    this.unconfirmed.clear();
  }

  /** While the user reads on after Stop, so that the next click need not wait for the cells above. */
  private async warmUp(job: Promise<unknown>): Promise<void> {
    const { notebook } = this;
    if (!this.isCold) return;
    this.isCold = false;
    for (const cell of notebook.above()) {
      if (this.isClosed || this.last !== job || !notebook.isCurrent(cell)) return;
      this.warming = cell;
      const reached = this.engine.ask("reach", { cells: notebook.codeThrough(cell) });
      this.anticipation = reached.catch(() => undefined).finally(() => (this.warming = null));
      if ((await this.anticipation) === undefined) return;
    }
  }

  /** While the user looks at a walk through a large system, unless another job comes after `job`. */
  private async anticipate(job: Promise<unknown>): Promise<void> {
    const scene = this.latest?.outcome.value?.activity;
    if (scene?.type !== "walk" || scene.stage.note === null) return;
    await new Promise((painted) => requestAnimationFrame(() => requestAnimationFrame(painted)));
    const count = Math.min(scene.choices.length, MAX_ANTICIPATED);
    for (let index = 0; index < count && this.last === job; index++) {
      this.anticipation = this.ask("anticipate", { index }).catch(() => undefined);
      await this.anticipation;
    }
  }

  /** Runs those that are outdated or asked for. One that is asked for is no longer cut short. */
  private async runCells(cells: () => Cell[], isAsked: (cell: Cell) => boolean): Promise<boolean> {
    const { notebook } = this;
    const stops = this.stops;
    const isDue = (cell: Cell): boolean => isAsked(cell) || !notebook.isCurrent(cell);
    const touched = cells().filter((cell) => isDue(cell) && cell.state.value === "idle");
    for (const cell of touched) cell.state.value = "waiting";
    const hasEnded = await this.job(async () => {
      for (const cell of cells()) {
        if (stops !== this.stops) break;
        if (!isDue(cell) || !notebook.places.value.has(cell)) continue;
        // The user is typing above.
        if (!notebook.above(cell).every((it) => notebook.isCurrent(it))) break;
        if (isAsked(cell)) cell.stop.value = cell.crash.value = null;
        this.unconfirmed.delete(cell);
        touched.push(cell);
        cell.state.value = "running";
        await this.runCell(cell, true);
        cell.state.value = "idle";
      }
      const last = notebook.above().findLast((cell) => notebook.isCurrent(cell));
      this.store.value = last ? await this.ask("store", { cells: notebook.codeThrough(last) }) : [];
      return stops === this.stops && cells().every((cell) => notebook.isCurrent(cell));
    }).finally(() => {
      for (const cell of touched) cell.state.value = "idle";
    });
    return hasEnded === true;
  }

  /** The replies of a quick cell come all at once, so that nothing flickers. */
  private async runCell(cell: Cell, has_pictures: boolean): Promise<void> {
    const place = this.notebook.places.value.get(cell);
    const cells = this.notebook.codeThrough(cell);
    const text = cell.text.value;
    if (!place) return;
    const times = this.notebook.above(cell).map((it) => it.outcome.value?.milliseconds ?? 0);
    const timeAbove = times.reduce((sum, time) => sum + time, 0);
    const replies: Reply[] = [];
    const now: {
      statement?: Bytes;
      /** How many replies came before it. */
      settled?: number;
      isDrawing?: boolean;
      isAbandoned?: boolean;
      start?: number;
    } = {};
    const hear = (message: Interim): void => {
      if (message.type === "progress") return;
      if (message.type === "reply") replies.push(message.content);
      if (message.type === "started")
        [now.statement, now.settled] = [message.content, replies.length];
      now.start ??= performance.now();
      now.isDrawing = message.type === "drawing";
    };
    const show = (ran: Ran, basis: string): Outcome => {
      const milliseconds = performance.now() - (now.start ?? performance.now());
      return (cell.outcome.value = { ...ran, replies: [...replies], basis, milliseconds });
    };
    const cutShort = async (statement: Bytes, cause: Cause): Promise<void> => {
      const stopped = { ...statement, cause };
      replies.length = now.settled ?? 0;
      const tail = await this.ask("blame", { cells: cells.with(-1, { code: text, stopped }) });
      batch(() => {
        if (cause === "stopped") cell.stop.value = { text, stopped };
        else cell.crash.value = { basis: place.wholeBasis, stopped };
        show({ ...UNFINISHED, status: "error", tail }, `${place.wholeBasis}:${stopped.start}`);
      });
    };
    const watch = (): void => {
      if (!now.statement) return;
      const { milliseconds } = show(UNFINISHED, place.basis);
      const basis = this.notebook.basisOf(cell);
      const isObsolete = basis === undefined || (basis !== place.basis && this.jobs > 1);
      // A new worker has to run the cells above again.
      now.isAbandoned = isObsolete && milliseconds > timeAbove;
      if (now.isAbandoned) this.engine.stop();
    };
    const timer = setInterval(watch, 3 * QUICK);
    const ran = this.ask("run", { cells, has_pictures }, hear).finally(() => clearInterval(timer));
    try {
      show(await ran, place.basis);
      this.latest = cell;
    } catch (error) {
      if (now.statement) show(UNFINISHED, "");
      if (!(error instanceof Lost) || !now.statement) throw error;
      if (now.isAbandoned) return;
      if (!now.isDrawing) await cutShort(now.statement, error.cause);
      else if (error.cause !== "stopped") await this.runCell(cell, false);
    } finally {
      this.progress.value = "";
    }
  }
}

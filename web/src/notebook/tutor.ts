// Leads through the tutorial, if the notebook is that.

import { signal } from "@preact/signals";
import type { Lesson, Words } from "../engine/protocol";
import { Cell, type Notebook } from "./model";
import type { Runner } from "./runner";

const PRAISE = "**Well done.**";

export class Tutor {
  /** On the present lesson. */
  readonly feedback = signal<Words[]>([]);
  /** The cell that passed the lesson before. Its replies are what to read next. */
  readonly answered = signal<Cell | null>(null);
  /** What Answer wrote for the present lesson. */
  private written: string | undefined;

  constructor(
    readonly lessons: Lesson[],
    private readonly notebook: Notebook,
    private readonly runner: Runner,
  ) {}

  /** Gives whether the cell passed the present lesson. */
  async judge(cell: Cell): Promise<boolean> {
    const { notebook, runner } = this;
    const lesson = this.unanswered();
    if (lesson === null || cell.isEmpty || !notebook.isCurrent(cell)) return false;
    const asked = {
      cells: notebook.codeThrough(cell),
      lesson,
      is_below: this.own().includes(cell),
    };
    const feedback = await runner.job(() => runner.ask("judge", asked));
    if (!feedback || lesson !== notebook.lesson.value) return false;
    this.feedback.value = feedback.lines;
    if (asked.is_below) this.answered.value = null;
    if (feedback.has_passed) await this.next(cell, PRAISE);
    return feedback.has_passed;
  }

  async judgeAll(): Promise<void> {
    if (this.unanswered() === null) return;
    for (const cell of this.own()) if (await this.judge(cell)) return;
    if (this.feedback.value.length > 0) return;
    const hasError = this.own().some((cell) => cell.outcome.value?.status === "error");
    const why = hasError
      ? "A cell under this lesson has an error."
      : "No cell under this lesson answers it.";
    this.feedback.value = [
      [
        ["doubt", "Not yet. "],
        ["plain", why],
      ],
    ];
  }

  /** Adds a cell that passes the lesson, whatever the cells above have done. */
  async writeAnswer(): Promise<Cell | undefined> {
    const { notebook, runner } = this;
    const lesson = this.unanswered();
    if (lesson === null || !(await runner.runOutdated())) return;
    this.answered.value = null;
    const last = notebook.above().at(-1);
    if (last && last.text.value === this.written) return (notebook.focus.value = last);
    const cells = notebook.codeOf(notebook.above());
    const answer = await runner.job(() => runner.ask("answer", { cells, lesson }));
    if (answer === undefined || lesson !== notebook.lesson.value) return;
    const cell = Cell.code((this.written = answer));
    notebook.append(cell);
    return (notebook.focus.value = cell);
  }

  async skip(): Promise<void> {
    const cell = await this.writeAnswer();
    if (cell) await this.next(cell);
  }

  private unanswered(): number | null {
    const lesson = this.notebook.lesson.value;
    return this.lessons[lesson ?? -1]?.has_answer ? lesson : null;
  }

  /** The student's cells under the present lesson. */
  private own(): Cell[] {
    const cells = this.notebook.cells.value;
    const start = cells.findLastIndex((it) => it.kind === "note" && /^## /m.test(it.text.value));
    return cells
      .slice(start + 1)
      .filter((it) => it.kind === "code" && !it.isEmpty && !it.marks.includes("auto"));
  }

  private async next(answered: Cell, praise?: string): Promise<void> {
    const { notebook } = this;
    const number = (notebook.lesson.value ?? 0) + 1;
    const cells = (this.lessons[number]?.blocks ?? []).map((block) => new Cell(block));
    const first = cells[0];
    if (praise && first) first.text.value = `${praise}\n\n${first.text.value}`;
    const prompt = Cell.code();
    notebook.append(...cells, prompt);
    notebook.lesson.value = number;
    this.written = undefined;
    this.feedback.value = [];
    this.answered.value = answered;
    notebook.focus.value = prompt;
    await this.runner.runOutdated();
  }
}

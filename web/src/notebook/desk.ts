// The open notebook, with all that can be done to it.

import { computed, effect, signal } from "@preact/signals";
import type { Engines } from "../engine/engines";
import type { Block, Feedback, Lesson } from "../engine/protocol";
import { download, fromBase64, slug } from "../keeping/bytes";
import type { Files } from "../keeping/files";
import { pack } from "../keeping/links";
import { attempt, notify } from "../shell/notices";
import { Cell, Notebook, type Draft } from "./model";
import { Runner } from "./runner";

let deskCount = 0;

export class Desk {
  readonly key = deskCount++;
  readonly notebook: Notebook;
  readonly runner: Runner;
  /** On the present lesson, or on the answer to the exercise. */
  readonly feedback = signal<(Feedback & { about: string }) | null>(null);
  /** The cell to bring into view. */
  readonly revealed = signal<Cell | null>(null);
  /** What is marked, and what is downloaded for the teacher. */
  readonly answer = computed(() => {
    const own = this.notebook.above().filter((cell) => !cell.isGiven);
    return own.map((cell) => `${this.notebook.runnable(cell).trimEnd()}\n`).join("\n");
  });
  private readonly stopRendering: () => void;

  constructor(
    readonly engines: Engines,
    files: Files,
    draft: Draft,
    readonly lessons: Lesson[],
    readonly isExercise: boolean,
  ) {
    this.notebook = new Notebook(draft, files.version);
    this.runner = new Runner(engines.main, this.notebook);
    const notes = computed(() => {
      const shown = (cell: Cell): string =>
        cell.kind === "note" && !cell.isEditing.value ? `${cell.key} ${cell.text.value}` : "";
      return this.notebook.cells.value.map(shown).filter(Boolean).join("\n");
    });
    this.stopRendering = effect(() => {
      if (notes.value) attempt(this.renderNotes());
    });
  }

  close(): void {
    this.runner.close();
    this.stopRendering();
  }

  /** As Shift-Enter does. */
  async enter(cell: Cell): Promise<void> {
    cell.isEditing.value = false;
    const { notebook } = this;
    const below = notebook.cells.value.slice(notebook.cells.value.indexOf(cell) + 1);
    const next = below.find((it) => it.kind === "code");
    if (next) notebook.focus.value = next;
    else if (!cell.isEmpty) this.add("code", notebook.cells.value.length);
    if (cell.kind === "code") await this.run(cell);
  }

  async run(cell: Cell): Promise<void> {
    await this.runner.run(cell);
    await this.judge(cell);
  }

  async click(cell: Cell, statement: string): Promise<void> {
    await this.runner.click(cell, statement);
    await this.judge(cell);
  }

  async follow(after: Cell | null, code: string): Promise<void> {
    const cell = await this.runner.follow(after, code);
    this.revealed.value = cell;
    await this.judge(cell);
  }

  add(kind: Block["kind"], index: number): void {
    const cell = kind === "code" ? Cell.code() : new Cell({ kind, text: "" });
    cell.isEditing.value = kind === "note";
    this.notebook.insert(index, cell);
    this.notebook.focus.value = cell;
  }

  remove(cell: Cell): void {
    const { notebook } = this;
    const index = notebook.cells.value.indexOf(cell);
    notebook.remove(cell);
    const above = notebook.cells.value.slice(0, index);
    notebook.focus.value = above.findLast((it) => it.kind === "code") ?? null;
    const undo = { label: "Undo", act: () => notebook.insert(index, cell) };
    if (!cell.isEmpty) notify("The cell was deleted.", "news", [undo]);
  }

  async skipLesson(): Promise<void> {
    const answer = this.lessons[this.notebook.lesson.value ?? -1]?.answer;
    if (!answer) return;
    this.notebook.append(Cell.code(answer));
    await this.nextLesson();
  }

  async markAnswer(): Promise<void> {
    const attempted = { path: this.notebook.origin?.path ?? "", answer: this.answer.value };
    const marks = await this.runner.aside((hear) => this.engines.main.ask("mark", attempted, hear));
    if (marks) this.feedback.value = { ...marks, about: attempted.answer };
  }

  downloadAnswer(): void {
    const name = this.notebook.origin?.path.replace(/^.*\/|\.\w+$/g, "") ?? "answer";
    download(`${name}.acp`, this.answer.value);
  }

  /** Recorded afresh, so that it replays whatever is outdated here. */
  async downloadNotebook(): Promise<void> {
    const notebook = { folder: this.notebook.folder, blocks: this.runnableBlocks() };
    const { main } = this.engines;
    const recorded = await this.runner.aside((hear) => main.ask("record", notebook, hear));
    if (!recorded) return;
    download(`${this.stem()}.md`, recorded.text);
    const offer = (name: string): { label: string; act: () => void } => ({
      label: `Download ${name}`,
      act: () => attempt(this.downloadFile(name)),
    });
    const needs = recorded.needs.map(offer);
    if (needs.length > 0) notify("This notebook needs other files beside it.", "news", needs);
  }

  async downloadScript(): Promise<void> {
    const blocks = this.runnableBlocks();
    const script = await this.engines.assistant.ask("write", { blocks, format: "script" });
    download(`${this.stem()}.acp`, script);
  }

  /** A file that the user has added, or else as it is after the cell that wrote it. */
  async downloadFile(name: string, writer?: Cell): Promise<void> {
    const get = (): Promise<string> => this.engines.main.ask("get_file", { name });
    const base64 = await (writer ? this.runner.after(writer, get) : get());
    if (base64 !== undefined) download(name.replace(/^.*\//, ""), fromBase64(base64));
  }

  async shareLink(): Promise<string> {
    const blocks = this.notebook.blocks.value;
    const markdown = await this.engines.assistant.ask("write", { blocks, format: "notebook" });
    const beside = this.notebook.origin ? `&beside=${this.notebook.origin.path}` : "";
    return `${location.href.replace(/#.*/s, "")}#share=${await pack(markdown)}${encodeURI(beside)}`;
  }

  private stem(): string {
    return slug(this.notebook.title.value) || "notebook";
  }

  private runnableBlocks(): Block[] {
    const { notebook } = this;
    return notebook.cells.value.map((cell) => {
      const block = { ...cell.block(), text: notebook.runnable(cell) };
      const outcome = notebook.isCurrent(cell) ? cell.outcome.value : null;
      const hasError = outcome?.status === "error" && outcome.finishedCode === undefined;
      return block.kind === "code" && hasError
        ? { ...block, marks: [...block.marks, "fails"] }
        : block;
    });
  }

  private async renderNotes(): Promise<void> {
    const cells = this.notebook.cells.peek();
    const notebook = { folder: this.notebook.folder, blocks: this.notebook.blocks.peek() };
    const html = await this.engines.assistant.ask("notes", notebook);
    cells.forEach((cell, index) => (cell.html.value = html[index] ?? ""));
  }

  private async judge(cell: Cell): Promise<void> {
    const lesson = this.notebook.lesson.value;
    if (lesson === null || !this.lessons[lesson]?.answer || !this.notebook.isCurrent(cell)) return;
    const ask = (): Promise<Feedback> => this.engines.main.ask("judge", { lesson });
    const feedback = await this.runner.after(cell, ask);
    if (!feedback || lesson !== this.notebook.lesson.value) return;
    this.feedback.value = { ...feedback, about: "" };
    if (feedback.has_passed) await this.nextLesson("**Well done.**");
  }

  private async nextLesson(praise?: string): Promise<void> {
    const number = (this.notebook.lesson.value ?? 0) + 1;
    const blocks = this.lessons[number]?.blocks ?? [];
    const cells = blocks.map((block) => new Cell(block));
    const first = cells[0];
    if (praise && first) first.text.value = `${praise}\n\n${first.text.value}`;
    const prompt = Cell.code();
    this.notebook.append(...cells, prompt);
    this.notebook.lesson.value = number;
    this.feedback.value = null;
    await this.runner.runOutdated();
    this.notebook.focus.value = prompt;
  }
}

// The open notebook, with all that can be done to it.

import { computed, effect, signal } from "@preact/signals";
import type { Engines } from "../engine/engines";
import type { Block } from "../engine/protocol";
import { download, fingerprint, fromBase64, slug } from "../keeping/bytes";
import { contentsOf } from "../keeping/files";
import { pack } from "../keeping/links";
import type { Provenance, Shelf } from "../shelf";
import { attempt, notify } from "../shell/notices";
import { Cell, type Notebook } from "./model";
import { Runner } from "./runner";
import { Tutor } from "./tutor";

let deskCount = 0;

export class Desk {
  readonly key = deskCount++;
  readonly runner: Runner;
  readonly tutor: Tutor;
  /** The cell to bring into view. */
  readonly revealed = signal<Cell | null>(null);
  /** The cell that has just been run in the tutorial, and did not pass. Its replies say why. */
  readonly missed = signal<Cell | null>(null);
  /** The cells that are marked and handed in, each with its number. */
  private readonly answer = computed(() => {
    const own = [...this.notebook.places.value].filter(([cell]) => !cell.isGiven);
    return own.map(([, { number, code }]): [number, string] => [number, code]);
  });
  readonly answerPrint = computed(() => fingerprint(JSON.stringify(this.answer.value)));
  private readonly effects: (() => void)[];

  constructor(
    readonly engines: Engines,
    private readonly shelf: Shelf,
    readonly notebook: Notebook,
    readonly provenance: Provenance,
  ) {
    this.runner = new Runner(engines.main, notebook);
    this.tutor = new Tutor(shelf.lessons, notebook, this.runner);
    const notes = computed(() => {
      const shown = (cell: Cell): string =>
        cell.kind === "note" && !cell.isEditing.value ? `${cell.key} ${cell.text.value}` : "";
      return notebook.cells.value.map(shown).filter(Boolean).join("\n");
    });
    const fileKeys = computed(() => JSON.stringify(notebook.files.value));
    const enter = (): void => {
      const files = fileKeys.value ? contentsOf(notebook.files.peek()) : [];
      for (const engine of [engines.main, engines.assistant])
        engine.keep("enter", { folder: notebook.folder, files });
    };
    const render = (): void => {
      if (notes.value) attempt(this.renderNotes());
    };
    this.effects = [effect(enter), effect(render)];
  }

  close(): void {
    this.runner.close();
    for (const stop of this.effects) stop();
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
    this.missed.value = null;
    if (!(await this.runner.run(cell)) || (await this.tutor.judge(cell))) return;
    if (this.notebook.lesson.value !== null) this.missed.value = cell;
  }

  async runAll(): Promise<void> {
    if (await this.runner.runAll()) await this.tutor.judgeAll();
  }

  async click(cell: Cell, statement: string): Promise<void> {
    await this.runner.click(cell, statement);
    await this.tutor.judge(cell);
  }

  /** Runs statements in a new cell, after this one or at the end. */
  async follow(after: Cell | null, code: string): Promise<void> {
    const { notebook } = this;
    const cells = after ? notebook.codeThrough(after) : notebook.codeOf(notebook.above());
    const phrased = this.engines.assistant.ask("phrase", { cells, code }).catch(() => code);
    const cell = Cell.code((await this.runner.job(() => phrased)) ?? code);
    const index = after ? notebook.cells.value.indexOf(after) : -1;
    if (after && index >= 0) this.runner.changeAfter(after, () => notebook.insert(index + 1, cell));
    else notebook.append(cell);
    await this.runner.run(cell);
    this.revealed.value = cell;
    await this.tutor.judge(cell);
  }

  add(kind: Block["kind"], index: number): void {
    const cell = kind === "code" ? Cell.code() : new Cell({ kind, text: "" });
    cell.isEditing.value = kind === "note";
    this.notebook.insert(index, cell);
    this.notebook.focus.value = cell;
  }

  remove(cell: Cell): void {
    const { notebook } = this;
    const above = notebook.cells.value.slice(0, notebook.cells.value.indexOf(cell));
    notebook.remove(cell);
    notebook.focus.value = above.findLast((it) => it.kind === "code") ?? null;
  }

  async markAnswer(): Promise<void> {
    const { notebook, runner } = this;
    const { task, isForeign, original } = this.provenance;
    if (task === null) return;
    const path = `${isForeign ? "elsewhere/" : ""}${original ?? notebook.origin?.path ?? ""}`;
    const [cells, about] = [this.answer.value, this.answerPrint.value];
    const student = notebook.origin?.variant?.id;
    const marks = await runner.job(async () =>
      runner.ask("mark", { path, task, student, script: await runner.ask("hand_in", { cells }) }),
    );
    if (marks) notebook.marks.value = { ...marks, about };
  }

  async downloadAnswer(): Promise<void> {
    const name = this.notebook.origin?.path.replace(/^.*\/|\.\w+$/g, "") ?? "answer";
    const asked = { cells: this.answer.value, student: this.notebook.origin?.variant?.id };
    const script = await this.engines.assistant.ask("hand_in", asked);
    download(`${name}.acp`, script);
  }

  /** The outdated cells are run first, where the user sees them and can stop them. */
  async downloadAs(format: "notebook" | "script"): Promise<void> {
    const { notebook, runner } = this;
    const record = (): Block[] =>
      notebook.cells.value.map((cell) => ({
        ...cell.block(),
        stopped: notebook.places.value.get(cell)?.stopped,
      }));
    const recorded =
      (await runner.runOutdated()) &&
      (await runner.job(() => runner.ask("record", { blocks: record(), format })));
    if (!recorded) throw new Error("Nothing was downloaded, since the run did not end. Try again.");
    const stem = slug(notebook.title.value) || "notebook";
    download(`${stem}.${format === "script" ? "acp" : "md"}`, recorded.text);
    const { needs, commented } = recorded;
    if (commented.length > 0) {
      const cells = `${commented.length > 1 ? "cells" : "cell"} ${commented.join(", ")}`;
      const why = format === "script" ? "failed or was stopped" : "was stopped";
      notify(
        `In ${cells}, the statement that ${why} and the rest of the cell are comments in the download.`,
        "problem",
      );
    }
    const offer = (name: string): { label: string; act: () => void } => ({
      label: `Download ${name}`,
      act: () => attempt(this.downloadFile(name)),
    });
    if (needs.length > 0)
      notify(`This ${format} needs other files beside it.`, "news", needs.map(offer));
  }

  /** As it is after the cell that wrote it, or else before the first cell. */
  async downloadFile(name: string, writer?: Cell): Promise<void> {
    const cells = writer ? this.notebook.codeThrough(writer) : [];
    const base64 = await this.runner.job(() => this.runner.ask("get_file", { cells, name }));
    if (base64 !== undefined) download(name.replace(/^.*\//, ""), fromBase64(base64));
  }

  async shareLink(): Promise<string> {
    const { blocks, origin } = this.notebook;
    const markdown = await this.engines.assistant.ask("write", { blocks: blocks.value });
    const beside = this.shelf.fieldsFor(origin, this.provenance.task);
    return `${location.href.replace(/#.*/s, "")}#share=${await pack(markdown)}${beside}`;
  }

  private async renderNotes(): Promise<void> {
    const { notebook } = this;
    const cells = notebook.cells.peek();
    const asked = { folder: notebook.folder, blocks: notebook.blocks.peek() };
    const { html, title } = await this.engines.assistant.ask("notes", asked);
    cells.forEach((cell, index) => (cell.html.value = html[index] ?? ""));
    if (title) notebook.title.value = title;
  }
}

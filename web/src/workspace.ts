// Which notebook is open, and where it is kept. The fragment of the address says which:
// `#open=PATH` one of the library, `#notebook=ID` one of the user's, `#share=…` one in the link.

import { effect, signal, untracked } from "@preact/signals";
import type { Engines } from "./engine/engines";
import type { Block, Lesson, Listed } from "./engine/protocol";
import { fingerprint, MAX_NOTEBOOK_BYTES, MEGABYTE, toBase64 } from "./keeping/bytes";
import { Files, MAX_FILE_BYTES } from "./keeping/files";
import { unpack } from "./keeping/links";
import * as storage from "./keeping/storage";
import { Desk } from "./notebook/desk";
import type { Draft } from "./notebook/model";
import { attempt, notify } from "./shell/notices";

export const WELCOME = "welcome.md";
export const TUTORIAL = "sessions/tutorial.md";
const EMPTY_CELL: Block = { kind: "code", text: "", marks: [] };
/** Each has an editor, and many more would hold up the page. */
const MAX_BLOCKS = 1000;

export function addressOf(path: string, heading = ""): string {
  const fields = new URLSearchParams({ open: path, ...(heading && { at: heading }) });
  return `#${fields.toString().replaceAll("%2F", "/")}`;
}

export class Workspace {
  readonly desk = signal<Desk | null>(null);
  readonly files: Files;
  /** The saved notebook that is open. One of the library or a link gets it at its first change. */
  readonly kept = signal<storage.Saved | null>(null);
  /** The heading to scroll to. */
  readonly heading = signal("");
  catalogue: Listed[] = [];
  private lessons: Lesson[] = [];
  private stopSaving = (): void => undefined;

  constructor(readonly engines: Engines) {
    this.files = new Files(engines);
  }

  async start(): Promise<void> {
    storage.watchStorage(() => this.followOtherTab());
    [this.catalogue] = await Promise.all([
      this.engines.assistant.ask("catalogue", {}),
      this.files.restore(),
    ]);
    addEventListener("hashchange", () => attempt(this.route()));
    addEventListener("beforeunload", (event) => {
      if (storage.hasUnstoredWork()) event.preventDefault();
    });
    await this.route();
  }

  create(): void {
    const blocks: Block[] = [{ kind: "note", text: "# A new notebook" }, EMPTY_CELL];
    this.adopt({ title: "A new notebook", blocks, origin: null, lesson: null });
  }

  delete(notebook: storage.Saved): void {
    storage.remove(notebook.id);
    if (this.kept.value?.id === notebook.id) location.hash = addressOf(this.firstPath());
    const undo = { label: "Undo", act: () => storage.save(notebook) };
    notify(`“${notebook.title}” was deleted.`, "news", [undo]);
  }

  /** The tutorial or an exercise from its start. The earlier work stays among the notebooks. */
  async startAgain(path: string): Promise<void> {
    this.adopt(await this.fromShelf(path));
  }

  /** Notebooks and scripts are opened. All but notebooks can be imported or loaded. */
  async take(files: File[]): Promise<void> {
    const isText = (file: File): boolean => /\.(md|markdown|ipynb|acp)$/i.test(file.name);
    const isNotebook = (file: File): boolean => /\.(md|markdown|ipynb)$/i.test(file.name);
    const fitting = files.filter((file) => {
      const limit = isText(file) ? MAX_NOTEBOOK_BYTES : MAX_FILE_BYTES;
      const isKnown = isText(file) || /\.(aut|pnml|pas)$/i.test(file.name);
      if (!isKnown) notify(`${file.name} is no .md, .acp, .aut, .pnml or .pas file.`, "problem");
      else if (file.size > limit) {
        notify(`${file.name} is larger than the limit of ${limit / MEGABYTE} MB.`, "problem");
      }
      return isKnown && file.size <= limit;
    });
    const bytesOf = async (file: File): Promise<Uint8Array> =>
      new Uint8Array(await file.arrayBuffer());
    for (const file of fitting.filter((it) => !isNotebook(it))) {
      await this.files.add(file.name, await bytesOf(file));
      if (!isText(file)) this.offerImport(file.name);
    }
    for (const file of fitting.some(isNotebook)
      ? fitting.filter(isNotebook)
      : fitting.filter(isText)) {
      this.adopt(await this.read(file.name, await bytesOf(file)));
    }
    if (!fitting.some(isText)) await this.desk.value?.runner.runOutdated();
  }

  importFile(name: string): void {
    const quoted = `"${name.replaceAll('"', '""')}"`;
    const stem = name.replace(/\.\w+$/, "").replace(/[^A-Za-z0-9]/g, "");
    const process = /^[a-z]/i.test(stem)
      ? stem.charAt(0).toUpperCase() + stem.slice(1)
      : "Imported";
    const code = /\.acp$/i.test(name)
      ? `load ${quoted}`
      : `${process} = import(${quoted})\nstep ${process}`;
    if (this.desk.value) attempt(this.desk.value.follow(null, code));
  }

  private offerImport(name: string): void {
    const action = { label: "Import it", act: () => this.importFile(name) };
    notify(`${name} is among your files.`, "news", [action]);
  }

  private firstPath(): string {
    return this.catalogue.find(({ path }) => path.startsWith("course/"))?.path ?? WELCOME;
  }

  private isExercise(path?: string): boolean {
    return this.catalogue.some((listed) => listed.path === path && listed.is_exercise);
  }

  private async route(): Promise<void> {
    const address = location.hash;
    const fields = new URLSearchParams(address.slice(1));
    try {
      const draft = await this.draftAt(fields);
      if (draft.lesson !== null) await this.loadLessons();
      if (address !== location.hash) return;
      this.heading.value = fields.get("at") ?? "";
      this.show(draft);
    } catch (error) {
      if (!this.desk.value) this.show(await this.fromShelf(this.firstPath()));
      throw error;
    }
  }

  private async draftAt(fields: URLSearchParams): Promise<Draft | storage.Saved> {
    const saved = storage.saved.value;
    const shared = fields.get("share");
    if (shared !== null) {
      const beside = this.catalogue.find(({ path }) => path === fields.get("beside"));
      const origin = beside ? { path: beside.path, edition: "shared" } : null;
      return { ...(await this.read("shared.md", await unpack(shared))), origin };
    }
    if (fields.has("notebook")) {
      const own = saved.find(({ id }) => id === fields.get("notebook"));
      if (own) return own;
      throw new Error("This browser has no such notebook. To pass one on, use Share.");
    }
    const isCourse = this.firstPath() !== WELCOME;
    if (!fields.has("open") && !isCourse && saved[0]) return saved[0];
    const path = fields.get("open") ?? this.firstPath();
    const draft = await this.fromShelf(path);
    const goesOn = path === TUTORIAL || this.isExercise(path) || !fields.has("open");
    const isSame = ({ origin }: storage.Saved): boolean =>
      origin?.path === path && origin.edition === draft.origin?.edition;
    return (goesOn ? saved.find(isSame) : undefined) ?? draft;
  }

  private async fromShelf(path: string): Promise<Draft> {
    const isTutorial = path === TUTORIAL;
    if (isTutorial) await this.loadLessons();
    const heading: Block = { kind: "note", text: "# Tutorial" };
    const { title, blocks } = isTutorial
      ? { title: "Tutorial", blocks: [heading, ...(this.lessons[0]?.blocks ?? [])] }
      : await this.engines.assistant.ask("open", { path });
    return {
      title,
      blocks: isTutorial || this.isExercise(path) ? [...blocks, EMPTY_CELL] : blocks,
      origin: { path, edition: fingerprint(JSON.stringify(blocks)) },
      lesson: isTutorial ? 0 : null,
    };
  }

  private async loadLessons(): Promise<void> {
    if (this.lessons.length === 0) this.lessons = await this.engines.assistant.ask("lessons", {});
  }

  private async read(name: string, bytes: Uint8Array): Promise<Draft> {
    const opened = await this.engines.assistant.ask("read", { name, base64: toBase64(bytes) });
    if (opened.blocks.length > MAX_BLOCKS) {
      throw new Error(`This notebook has more than the limit of ${MAX_BLOCKS} cells and notes.`);
    }
    return { ...opened, origin: null, lesson: null };
  }

  /** Opens it as a new notebook of the user's. */
  private adopt(draft: Draft): void {
    const own = { ...draft, id: storage.newId(), revision: storage.newId(), changed: Date.now() };
    storage.save(own);
    history.pushState(null, "", `#notebook=${own.id}`);
    this.heading.value = "";
    this.show(own);
  }

  private show(draft: Draft | storage.Saved): void {
    this.stopSaving();
    this.desk.value?.close();
    const isExercise = this.isExercise(draft.origin?.path);
    const desk = new Desk(this.engines, this.files, draft, this.lessons, isExercise);
    this.kept.value = "id" in draft ? draft : null;
    if ("id" in draft) history.replaceState(null, "", `#notebook=${draft.id}`);
    this.desk.value = desk;
    const { notebook } = desk;
    let known = JSON.stringify([notebook.blocks.value, notebook.lesson.value]);
    this.stopSaving = effect(() => {
      const now = JSON.stringify([notebook.blocks.value, notebook.lesson.value]);
      if (now !== known) untracked(() => this.save(desk));
      known = now;
    });
    attempt(desk.runner.runAll());
  }

  /** What another tab has written is never overwritten: this one goes on in a copy. */
  private save({ notebook }: Desk): void {
    const kept = this.kept.value;
    const stored = kept && !storage.hasUnstoredWork() ? storage.load(kept.id) : undefined;
    const isOvertaken = stored !== undefined && stored.revision !== kept?.revision;
    if (isOvertaken) notify("Another tab changed this notebook too. Both versions are kept.");
    const own = {
      id: kept && !isOvertaken ? kept.id : storage.newId(),
      revision: storage.newId(),
      changed: Date.now(),
      title: notebook.title.value,
      origin: notebook.origin,
      lesson: notebook.lesson.value,
      blocks: notebook.blocks.value,
    };
    storage.save(own);
    this.kept.value = own;
    if (own.id !== kept?.id) history.replaceState(null, "", `#notebook=${own.id}`);
  }

  private followOtherTab(): void {
    const kept = this.kept.value;
    const newer = storage.saved.value.find(({ id }) => id === kept?.id);
    if (!kept || !newer || newer.revision === kept.revision) return;
    const load = (): void => {
      const latest = storage.saved.value.find(({ id }) => id === kept.id);
      if (latest) this.show(latest);
    };
    const action = { label: "Show its version", act: load };
    notify("Another tab has changed this notebook.", "news", [action]);
  }
}

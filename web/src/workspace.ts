// Which notebook is open, and where it is kept. The fragment of the address says which:
// `#open=PATH` one of the library, `#notebook=ID` one of the user's, `#share=…` one in the link.
// `&student=ID` after a path opens that variant of an exercise.

import { batch, effect, signal, untracked } from "@preact/signals";
import type { Engines } from "./engine/engines";
import type { Block } from "./engine/protocol";
import { offerUndo, setInBin } from "./keeping/bin";
import { toBase64 } from "./keeping/bytes";
import { commonFiles, fetchContents, findCommonFiles } from "./keeping/files";
import { unpack } from "./keeping/links";
import * as storage from "./keeping/storage";
import type { Draft, Saved } from "./keeping/storage";
import { Desk } from "./notebook/desk";
import { Notebook } from "./notebook/model";
import { enterAddress } from "./notebook/scrolling";
import { addressOf, EMPTY_CELL, quotes, Shelf, WELCOME } from "./shelf";
import { attempt, notices, notify } from "./shell/notices";

/** Each has an editor, and many more would hold up the page. */
const MAX_BLOCKS = 1000;

export function namesFile(blocks: Block[], name: string): boolean {
  return blocks.some(({ kind, text }) => kind === "code" && quotes(text, name));
}

export class Workspace {
  readonly desk = signal<Desk | null>(null);
  readonly shelf: Shelf;
  /** The saved notebook that is open. One of the library or a link gets it at its first change. */
  readonly kept = signal<Saved | null>(null);
  /** The heading or the offset to scroll to. */
  place: string | number = "";
  /** The notebook was the user's own already when it was opened. */
  opensCopy = false;
  /** What the open notebook held when it was last saved or read. */
  private known = "";
  private stopSaving = (): void => undefined;
  /** Counts the notebooks asked for, of which only the last is to be shown. */
  private turn = 0;

  constructor(readonly engines: Engines) {
    this.shelf = new Shelf(engines);
  }

  async start(): Promise<void> {
    storage.watchStorage(() => {
      if (this.newerVersion())
        notify("Another tab has changed this notebook. You see its version.");
    });
    effect(() => {
      if (this.newerVersion()) attempt(this.followStorage());
    });
    await Promise.all([this.shelf.start(), findCommonFiles()]);
    addEventListener("hashchange", () => {
      // They were about the notebook that is left.
      notices.value = notices.value.filter(({ tone }) => tone !== "problem");
      attempt(this.route());
    });
    addEventListener("beforeunload", (event) => {
      if (storage.hasUnstoredWork()) event.preventDefault();
    });
    await this.route();
  }

  create(): Promise<void> {
    const blocks: Block[] = [{ kind: "note", text: "# A new notebook" }, EMPTY_CELL];
    return this.adopt({ title: "A new notebook", blocks, origin: null, lesson: null, files: {} });
  }

  delete({ id, title }: Saved): void {
    setInBin(id, true);
    if (this.kept.value?.id === id) location.hash = addressOf(this.shelf.firstPath);
    offerUndo(`“${title}” was deleted.`, () => setInBin(id, false));
  }

  /** The tutorial or an exercise from its start. The earlier work stays among the notebooks. */
  async startAgain(desk: Desk): Promise<void> {
    const earlier = this.kept.value;
    await this.adopt(await this.originalOf(desk));
    const back = {
      label: "Go back to it",
      act: () => (location.hash = `#notebook=${earlier?.id}`),
    };
    if (earlier) notify("Your earlier work is kept.", "news", [back]);
  }

  /** The present task, with the cells of an answer to an earlier one. That answer stays too. */
  async bringOver(desk: Desk): Promise<void> {
    const { notebook } = desk;
    const task = await this.originalOf(desk);
    const given = task.blocks.filter(({ text }) => text !== "");
    const cells = notebook.cells.value;
    const answer = cells.slice(cells.findIndex((it) => it.kind === "code" && !it.isGiven));
    const own = answer.filter(
      (it) => !it.isGiven && !it.isEmpty && !given.some(({ text }) => text === it.text.value),
    );
    const blocks = [...given, ...own.map((cell) => cell.block()), EMPTY_CELL];
    await this.adopt({ ...task, blocks, files: notebook.files.value });
  }

  async read(name: string, bytes: Uint8Array): Promise<Draft> {
    const opened = await this.engines.assistant.ask("read", { name, base64: toBase64(bytes) });
    if (opened.blocks.length > MAX_BLOCKS) {
      throw new Error(`This notebook has more than the limit of ${MAX_BLOCKS} cells and notes.`);
    }
    return { ...opened, origin: null, lesson: null };
  }

  /** Opens it as a new notebook of the user's. */
  async adopt(draft: Draft): Promise<void> {
    const own = storage.revised(draft);
    storage.save(own);
    history.pushState(null, "", `#notebook=${own.id}`);
    await this.route(false);
  }

  private async originalOf({ provenance, notebook }: Desk): Promise<Draft> {
    if (provenance.original === undefined) throw new Error("This page does not hold the task.");
    return this.shelf.open(provenance.original, notebook.origin?.variant?.id);
  }

  private async route(mayBeCopy = true): Promise<void> {
    const turn = ++this.turn;
    const fields = new URLSearchParams(location.hash.slice(1));
    const place = enterAddress() ?? fields.get("at") ?? "";
    try {
      await this.show(await this.draftAt(fields), turn, place, mayBeCopy);
    } catch (error) {
      if (!this.desk.value)
        await this.show(await this.shelf.open(this.shelf.firstPath), turn, "", false);
      throw error;
    }
  }

  private async draftAt(fields: URLSearchParams): Promise<Draft | Saved> {
    const { shelf } = this;
    const shared = fields.get("share");
    if (shared !== null) {
      return {
        ...(await this.read("shared.md", await unpack(shared))),
        origin: await shelf.originIn(fields),
      };
    }
    if (fields.has("notebook")) {
      const own = storage.find(fields.get("notebook"));
      if (own) return own;
      throw new Error("This browser has no such notebook. To pass one on, use Share.");
    }
    const latest = storage.kept.value.find((it) => !shelf.isForeign(it));
    if (!fields.has("open") && shelf.firstPath === WELCOME && latest) return latest;
    const path = fields.get("open") ?? shelf.firstPath;
    const draft = await shelf.open(path, fields.get("student") ?? undefined);
    const { edition, variant } = draft.origin ?? {};
    const student = fields.has("student") ? variant?.id : undefined;
    return fields.has("version") ? draft : (shelf.copyOf(path, edition, student) ?? draft);
  }

  private async show(
    draft: Draft | Saved,
    turn: number,
    place: string | number,
    mayBeCopy: boolean,
  ): Promise<void> {
    const usesCommon = Object.keys(commonFiles).some((name) => namesFile(draft.blocks, name));
    const files = draft.files ?? (usesCommon ? commonFiles : {});
    const [provenance] = await Promise.all([
      this.shelf.provenanceOf(draft),
      fetchContents(files),
      draft.lesson !== null && this.shelf.loadLessons(),
    ]);
    if (turn !== this.turn) return;
    this.stopSaving();
    this.desk.value?.close();
    const kept = "id" in draft ? draft : null;
    const path = provenance.isForeign ? "" : (provenance.original ?? draft.origin?.path ?? "");
    const folder = path.replace(/\/?[^/]*$/, "");
    const notebook = new Notebook({ ...draft, files }, kept?.id ?? storage.newId(), folder);
    const desk = new Desk(this.engines, this.shelf, notebook, provenance);
    this.place = place;
    this.opensCopy = mayBeCopy && kept !== null && kept.origin?.edition !== "shared";
    this.known = JSON.stringify(notebook.content.value);
    this.desk.value = desk;
    this.kept.value = kept;
    if (kept) history.replaceState(history.state, "", `#notebook=${kept.id}`);
    this.stopSaving = effect(() => {
      const now = JSON.stringify(notebook.content.value);
      const isRenamed =
        notebook.title.value !== (this.kept.peek() ?? { title: notebook.title.value }).title;
      if (now !== this.known || isRenamed) untracked(() => this.save(desk));
      this.known = now;
    });
    attempt(desk.runner.runOutdated());
  }

  /** What another tab has written at the same moment is never overwritten: this one goes on in a copy. */
  private save({ notebook, provenance }: Desk): void {
    const kept = this.kept.value;
    const stored = kept && !storage.hasUnstoredWork() ? storage.load(kept.id) : undefined;
    if (stored && stored.revision !== kept?.revision) {
      notify("Another tab changed this notebook too. Both versions are kept.");
      notebook.id = storage.newId();
    }
    const origin = notebook.origin && {
      ...notebook.origin,
      task: provenance.task ?? notebook.origin.task,
    };
    const changed = {
      ...kept,
      ...notebook.content.value,
      title: notebook.title.value,
      origin,
      isInBin: false,
    };
    const own = storage.revised(changed, notebook.id);
    batch(() => {
      storage.save(own);
      this.kept.value = own;
    });
    if (own.id !== kept?.id) history.replaceState(history.state, "", `#notebook=${own.id}`);
  }

  /** Another tab has written it, or an Undo. */
  private newerVersion(): Saved | undefined {
    const kept = this.kept.value;
    const stored = storage.find(kept?.id ?? null);
    return stored?.revision === kept?.revision ? undefined : stored;
  }

  private async followStorage(): Promise<void> {
    const newer = this.newerVersion();
    await fetchContents(newer?.files ?? {});
    const notebook = this.desk.value?.notebook;
    if (!notebook || !newer || newer !== this.newerVersion()) return;
    batch(() => {
      this.kept.value = newer;
      notebook.assign(newer);
      notebook.title.value = newer.title;
      this.known = JSON.stringify(notebook.content.value);
    });
  }
}

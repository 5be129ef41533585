// The notebooks that came with the page, and how the user's own stand to them. Pages on one disk
// or server share their storage, so a saved notebook may be from any course and any edition.

import type { Engines } from "./engine/engines";
import type { Block, Document, Lesson, Listed } from "./engine/protocol";
import { fingerprint } from "./keeping/bytes";
import { kept, type Draft, type Origin, type Saved } from "./keeping/storage";

export const WELCOME = "welcome.md";
export const TUTORIAL = "sessions/tutorial.md";
export const EMPTY_CELL: Block = { kind: "code", text: "", marks: [] };
const COURSE = "course/";
const STAMP = /\n<!-- files \S+ -->$/;

export interface Provenance {
  /** It is from another course, whose files this page does not hold. */
  isForeign: boolean;
  /** The page holds another version of it. */
  isSuperseded: boolean;
  isExercise: boolean;
  /** What its answer is marked by, if that is known. */
  task: string | null;
  /** Where the page holds the present version. */
  original?: string;
}

export function addressOf(path: string, more: Record<string, string> = {}): string {
  const fields = new URLSearchParams({ open: path, ...more });
  return `#${fields.toString().replaceAll("%2F", "/")}`;
}

/** Whether the code has a file of this name in quotes. */
export function quotes(code: string, name: string): boolean {
  return code.includes(`"${name}"`) || code.includes(`/${name}"`);
}

/** Format 2 had no numbers in the list of an exercise's checks. */
function wordsOf({ text }: Block): string {
  return text
    .replace(/^(-|\d+\.) /gm, "")
    .replace(/\s+/g, " ")
    .trim();
}

export class Shelf {
  catalogue: Listed[] = [];
  lessons: Lesson[] = [];
  private readonly course: string | undefined;

  constructor(private readonly engines: Engines) {
    this.course = engines.shelf.get("course-id");
  }

  async start(): Promise<void> {
    const catalogue = await this.engines.assistant.ask("catalogue", {});
    this.catalogue = catalogue.map((it) => ({ ...it, task: it.task && this.stamped(it.task) }));
    if (kept.value.some(({ lesson }) => lesson)) await this.loadLessons();
  }

  async loadLessons(): Promise<void> {
    if (this.lessons.length === 0) this.lessons = await this.engines.assistant.ask("lessons", {});
  }

  get lastLesson(): number {
    return this.lessons.length - 1;
  }

  get firstPath(): string {
    return this.catalogue.find(({ path }) => path.startsWith(COURSE))?.path ?? WELCOME;
  }

  listed(path?: string | null): Listed | undefined {
    return this.catalogue.find((it) => it.path === path);
  }

  async open(path: string, student?: string): Promise<Draft> {
    const isTutorial = path === TUTORIAL;
    if (isTutorial) await this.loadLessons();
    const heading: Block = { kind: "note", text: "# Tutorial" };
    const { title, blocks, variant }: Document = isTutorial
      ? { title: "Tutorial", blocks: [heading, ...(this.lessons[0]?.blocks ?? [])] }
      : await this.engines.assistant.ask("open", { path, student });
    const origin = { ...this.originOf(path, fingerprint(JSON.stringify(blocks))), variant };
    return {
      title,
      blocks: isTutorial || (origin.task && variant?.id !== "") ? [...blocks, EMPTY_CELL] : blocks,
      origin,
      lesson: isTutorial ? 0 : null,
      files: {},
    };
  }

  /** Format 2 does not say which course it was, so there the title has to tell. */
  isForeign({ origin, title }: Draft): boolean {
    if (!origin?.path.startsWith(COURSE)) return false;
    if (origin.course === undefined) return this.listed(origin.path)?.title !== title;
    const isNamed = [origin.course, this.course].every((it) => it?.startsWith("named-"));
    return origin.course !== this.course && (isNamed || origin.page !== location.pathname);
  }

  /** What it began as, which the teacher may have renamed since. */
  originalOf(draft: Draft): Listed | undefined {
    const { origin, title } = draft;
    const listed = this.listed(origin?.path);
    if (listed || !origin?.task || this.isForeign(draft)) return listed;
    const exercises = this.catalogue.filter((it) => it.task && it.path.startsWith(COURSE));
    return (
      exercises.find((it) => it.task === origin.task) ?? exercises.find((it) => it.title === title)
    );
  }

  /** The user's latest copy. An answer to the present task comes before others. */
  copyOf(path: string, edition?: string, student?: string): Saved | undefined {
    const isOlder = ({ origin }: Saved): boolean =>
      origin?.course === undefined && origin?.edition === edition;
    const copies = kept.value.filter(
      (it) =>
        this.originalOf(it)?.path === path &&
        it.origin?.edition !== "shared" &&
        (student === undefined || it.origin?.variant?.id === student) &&
        (isOlder(it) || !this.isForeign(it)),
    );
    const task = this.listed(path)?.task;
    return copies.find((it) => task && it.origin?.task === task) ?? copies[0];
  }

  async provenanceOf(draft: Draft): Promise<Provenance> {
    const { origin } = draft;
    const listed = this.originalOf(draft);
    const isIntact =
      origin?.edition !== undefined && !("id" in draft) && origin.edition !== "shared";
    const original =
      listed &&
      (isIntact ? draft : await this.open(listed.path, origin?.variant?.id).catch(() => null));
    const held = draft.blocks.map(wordsOf);
    const hasAllOf = ({ blocks }: Draft): boolean =>
      blocks.map(wordsOf).every((words) => held.some((it) => it.includes(words)));
    const isSame = original && (original.origin?.edition === origin?.edition || hasAllOf(original));
    const isForeign = this.isForeign(draft) && !(isSame && origin?.course === undefined);
    const present = isForeign ? null : (listed?.task ?? null);
    const own = (origin?.task ?? (isSame ? present : null)) || null;
    const task = own !== null && own === this.stamped(own.replace(STAMP, "")) ? own : null;
    const isOwnCourse = !isForeign && origin?.path.startsWith(COURSE) === true;
    const isRewritten = isOwnCourse && Boolean(original) && !isSame && origin.edition !== "shared";
    return {
      isForeign,
      isSuperseded: present ? task !== present : isRewritten,
      isExercise: own !== null || present !== null,
      task,
      original: isForeign ? undefined : listed?.path,
    };
  }

  /** What a link says of the notebook's origin. */
  fieldsFor(origin: Origin | null, task: string | null): string {
    if (!origin) return "";
    const fields = new URLSearchParams({ beside: origin.path });
    if (origin.course) fields.set("course", origin.course);
    if (origin.variant) fields.set("student", origin.variant.id);
    if (task !== null || origin.task === "") fields.set("task", fingerprint(task ?? ""));
    return `&${fields.toString().replaceAll("%2F", "/")}`;
  }

  async originIn(fields: URLSearchParams): Promise<Origin | null> {
    const listed = this.listed(fields.get("beside"));
    if (!listed) return null;
    if (fields.get("task") === fingerprint(listed.task ?? "-")) {
      const { origin } = await this.open(listed.path, fields.get("student") ?? undefined);
      return origin && { ...origin, edition: "shared" };
    }
    const course = fields.get("course") ?? undefined;
    return {
      path: listed.path,
      edition: "shared",
      course,
      task: fields.has("task") ? "" : undefined,
    };
  }

  /** A task with a fingerprint of the files that it names, since its checks depend on them too. */
  private stamped(task: string): string {
    const texts = new Set([task]);
    for (const text of texts) {
      for (const [path, content] of this.engines.shelf) {
        if (!/^(images|attachments)\//.test(path) && quotes(text, path.replace(/^.*\//, "")))
          texts.add(content);
      }
    }
    const files = [...texts].slice(1).sort();
    return files.length > 0 ? `${task}\n<!-- files ${fingerprint(files.join())} -->` : task;
  }

  private originOf(path: string, edition: string): Origin {
    const place = path.startsWith(COURSE) && { course: this.course ?? "", page: location.pathname };
    return { path, edition, ...place, task: this.listed(path)?.task ?? undefined };
  }
}

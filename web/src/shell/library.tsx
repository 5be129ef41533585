// The panel on the left: the user's notebooks, and all that came with the page.

import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import type { Listed } from "../engine/protocol";
import { emptyBin, setInBin } from "../keeping/bin";
import { kept, saved, type Saved } from "../keeping/storage";
import { addressOf, TUTORIAL, WELCOME, type Shelf } from "../shelf";
import { chooseFiles } from "../uploads";
import type { Workspace } from "../workspace";
import { Icon, IconButton } from "./icons";
import { attempt } from "./notices";

/** The paths of the manual's pages, for each kind of reader. The build fills it in. */
declare const MANUAL: [string, string[]][];

const BOOK_INDEX = "sessions/README.md";
/** Made when it is needed, so that loading the locale does not hold up the start. */
let dates: Intl.DateTimeFormat | undefined;

function when(time: number): string {
  dates ??= new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });
  return dates.format(time);
}

function folderOf({ path }: Listed): string {
  return path.split("/").slice(1, -1).join("/");
}

/** `2-concurrency` as `2 Concurrency`. */
function folderTitle(folder: string): string {
  return folder.replaceAll("-", " ").replace(/\p{L}/u, (letter) => letter.toUpperCase());
}

function withChapter(listed: Listed): Listed {
  const chapter = /\/(\d+)-[^/]*$/.exec(listed.path)?.[1];
  return chapter ? { ...listed, title: `${chapter} · ${listed.title}` } : listed;
}

/** How far the user has come with an exercise or the tutorial. */
function progressOf(saved: Saved, shelf: Shelf): string {
  const { marks, lesson, origin } = saved;
  const task = shelf.originalOf(saved)?.task;
  if (lesson) return lesson === shelf.lastLesson ? "✓ done" : `at lesson ${lesson + 1}`;
  if (task && origin?.task && origin.task !== task) return "the task has changed";
  return marks ? `${marks.has_passed ? "✓ solved, " : ""}${marks.points} points` : "";
}

function Progress({ shelf, path }: { shelf: Shelf; path: string }): JSX.Element | null {
  const text = useComputed(() => {
    const copy = shelf.copyOf(path);
    return copy && progressOf(copy, shelf);
  }).value;
  return text ? <small class={text.startsWith("✓") ? "solved" : ""}>{text}</small> : null;
}

/** With a number, if an older notebook has the same title. */
function labelOf(notebook: Saved): string {
  const age = (it: Saved): number => it.created ?? it.changed;
  const namesakes = kept.value.filter(({ title }) => title === notebook.title);
  const older = namesakes.filter((it) => age(it) < age(notebook)).length;
  return older > 0 ? `${notebook.title} (${older + 1})` : notebook.title;
}

function useOpenId(workspace: Workspace): string | undefined {
  return useComputed(() => workspace.kept.value?.id).value;
}

export function Library({ workspace }: { workspace: Workspace }): JSX.Element {
  const { shelf } = workspace;
  const openPath = workspace.desk.value?.notebook.origin?.path;
  const openId = useOpenId(workspace);
  const under = (prefix: string): Listed[] =>
    shelf.catalogue.filter((it) => it.path.startsWith(prefix));
  const link = (path: string, title: string): JSX.Element => (
    <li>
      <a href={addressOf(path)} aria-current={path === openPath && !openId ? "page" : undefined}>
        {title}
      </a>
      {(path === TUTORIAL || shelf.listed(path)?.task) && <Progress shelf={shelf} path={path} />}
    </li>
  );
  const list = (items: Listed[]): JSX.Element => (
    <ul>{items.map((it) => link(it.path, it.title))}</ul>
  );
  const group = (title: string, items: Listed[], body = list(items)): JSX.Element => (
    <details key={title} open={items.some((it) => it.path === openPath) || undefined}>
      <summary>{title}</summary>
      {body}
    </details>
  );
  const byFolder = (items: Listed[]): JSX.Element => (
    <>
      {list(items.filter((it) => folderOf(it) === ""))}
      {[...new Set(items.map(folderOf))].filter(Boolean).map((folder) =>
        group(
          folderTitle(folder),
          items.filter((it) => folderOf(it) === folder),
        ),
      )}
    </>
  );
  const course = under("course/");
  const exercises = under("sessions/")
    .filter((it) => it.task)
    .map(withChapter);
  const book = under("sessions/")
    .filter((it) => !it.task && it.path !== TUTORIAL && it.path.endsWith(".md"))
    .sort(
      (first, second) => Number(second.path === BOOK_INDEX) - Number(first.path === BOOK_INDEX),
    );
  return (
    <>
      {course.length > 0 && <h2>Your course</h2>}
      {course.length > 0 && byFolder(course)}
      <h2>Learn</h2>
      <ul>
        {link(WELCOME, "A first example")}
        {link(TUTORIAL, "Tutorial")}
      </ul>
      {group("The book", book, byFolder(book))}
      {group("Exercises", exercises)}
      <h2>Manual</h2>
      {MANUAL.map(([readers, paths]) =>
        group(
          readers,
          paths.flatMap((path) => shelf.listed(path) ?? []),
        ),
      )}
      <OwnNotebooks workspace={workspace} />
    </>
  );
}

function OwnNotebooks({ workspace }: { workspace: Workspace }): JSX.Element {
  const openId = useOpenId(workspace);
  const own = kept.value.filter((it) => !workspace.shelf.isForeign(it));
  const foreign = kept.value.filter((it) => !own.includes(it));
  const entry = (notebook: Saved): JSX.Element => (
    <li key={notebook.id}>
      <a
        href={`#notebook=${notebook.id}`}
        aria-current={notebook.id === openId ? "page" : undefined}
      >
        {labelOf(notebook)}
        <small>{when(notebook.changed)}</small>
      </a>
      <IconButton
        icon="bin"
        label={`Delete ${labelOf(notebook)}`}
        onClick={() => workspace.delete(notebook)}
      />
    </li>
  );
  return (
    <>
      <h2>Your notebooks</h2>
      <div class="bar">
        <button class="small" onClick={() => attempt(workspace.create())}>
          <Icon name="plus" /> New
        </button>
        <button class="small" onClick={() => chooseFiles(workspace)}>
          Open a file
        </button>
      </div>
      <ul class="own">{own.map(entry)}</ul>
      {own.length === 0 && <p class="is-dim">What you change is kept here, in this browser.</p>}
      {foreign.length > 0 && (
        <details open={foreign.some(({ id }) => id === openId) || undefined}>
          <summary>From other courses</summary>
          <ul class="own">{foreign.map(entry)}</ul>
        </details>
      )}
      <Bin />
    </>
  );
}

function Bin(): JSX.Element | null {
  const binned = saved.value.filter((it) => it.isInBin);
  if (binned.length === 0) return null;
  const empty = (): void => {
    if (confirm("Delete the notebooks in the bin for good?")) attempt(emptyBin());
  };
  return (
    <details>
      <summary>Bin ({binned.length})</summary>
      <ul class="binned">
        {binned.map(({ id, title, changed }) => (
          <li key={id}>
            <span>
              {title} <small>{when(changed)}</small>
            </span>
            <button class="small" onClick={() => setInBin(id, false)}>
              Bring back
            </button>
          </li>
        ))}
      </ul>
      <button class="small" onClick={empty}>
        Empty the bin
      </button>
    </details>
  );
}

// The panel on the left: the user's notebooks, and all that came with the page.

import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import type { Listed } from "../engine/protocol";
import { saved } from "../keeping/storage";
import { addressOf, TUTORIAL, WELCOME, type Workspace } from "../workspace";
import { Icon, IconButton } from "./icons";
import { attempt } from "./notices";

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

export function chooseFiles(workspace: Workspace): void {
  const input = document.createElement("input");
  input.type = "file";
  input.multiple = true;
  input.accept = ".md,.markdown,.ipynb,.acp,.aut,.pnml,.pas";
  input.onchange = () => attempt(workspace.take([...(input.files ?? [])]));
  input.click();
}

function useOpenId(workspace: Workspace): string | undefined {
  return useComputed(() => workspace.kept.value?.id).value;
}

export function Library({ workspace }: { workspace: Workspace }): JSX.Element {
  const openPath = workspace.desk.value?.notebook.origin?.path;
  const openId = useOpenId(workspace);
  const under = (prefix: string): Listed[] =>
    workspace.catalogue.filter((it) => it.path.startsWith(prefix));
  const link = (path: string, title: string): JSX.Element => (
    <li>
      <a href={addressOf(path)} aria-current={path === openPath && !openId ? "page" : undefined}>
        {title}
      </a>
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
    .filter((it) => it.is_exercise)
    .map(withChapter);
  const book = under("sessions/")
    .filter((it) => !it.is_exercise && it.path !== TUTORIAL && it.path.endsWith(".md"))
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
      {group("Manual", under("docs/"))}
      <OwnNotebooks workspace={workspace} />
    </>
  );
}

function OwnNotebooks({ workspace }: { workspace: Workspace }): JSX.Element {
  const openId = useOpenId(workspace);
  return (
    <>
      <h2>Your notebooks</h2>
      <div class="bar">
        <button class="small" onClick={() => workspace.create()}>
          <Icon name="plus" /> New
        </button>
        <button class="small" onClick={() => chooseFiles(workspace)}>
          Open a file
        </button>
      </div>
      <ul class="own">
        {saved.value.map((notebook) => (
          <li key={notebook.id}>
            <a
              href={`#notebook=${notebook.id}`}
              aria-current={notebook.id === openId ? "page" : undefined}
            >
              {notebook.title}
              <small>{when(notebook.changed)}</small>
            </a>
            <IconButton
              icon="bin"
              label={`Delete ${notebook.title}`}
              onClick={() => workspace.delete(notebook)}
            />
          </li>
        ))}
      </ul>
      {saved.value.length === 0 && (
        <p class="is-dim">What you change is kept here, in this browser.</p>
      )}
    </>
  );
}

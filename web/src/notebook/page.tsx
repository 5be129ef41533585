import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Icon } from "../shell/icons";
import { attempt, notify } from "../shell/notices";
import { addressOf, TUTORIAL, WELCOME, type Workspace } from "../workspace";
import { CodeView, NoteView } from "./cells";
import type { Desk } from "./desk";
import { ExerciseGuide, TutorialGuide } from "./guides";

interface PageProps {
  workspace: Workspace;
  desk: Desk;
}

function scrollTo(page: HTMLElement | null, heading: string): void {
  page?.querySelector(`.prose [id="${CSS.escape(heading)}"]`)?.scrollIntoView();
}

/** A link in a note leads to a heading, to a notebook of the library, or out of the page. */
function followLink(event: MouseEvent, { workspace, desk }: PageProps): void {
  const link = (event.target as Element).closest(".prose a");
  const target = link?.getAttribute("href");
  if (!link || !target) return;
  if (/^(https?|mailto):/i.test(target)) {
    link.setAttribute("target", "_blank");
    return link.setAttribute("rel", "noopener noreferrer");
  }
  event.preventDefault();
  const { pathname, hash } = new URL(target, `https://shelf/${desk.notebook.origin?.path ?? ""}`);
  const path = decodeURIComponent(pathname.slice(1));
  const heading = decodeURIComponent(hash.slice(1));
  if (target.startsWith("#")) return scrollTo(event.currentTarget as HTMLElement, heading);
  const { catalogue } = workspace;
  const folder = path.replace(/\/?$/, "/");
  const listed = catalogue.find((it) => it.path === path || it.path.startsWith(folder));
  if (listed) location.hash = addressOf(listed.path, heading);
  else notify(`This page does not hold ${path}.`);
}

function Invitation(): JSX.Element {
  return (
    <section class="invitation" aria-label="Welcome">
      <p>
        <b>Learn process theory by trying it.</b> Define processes, step through them, and ask why
        two differ. All of it runs in this page.
      </p>
      <a class="button primary" href={addressOf(TUTORIAL)}>
        Start the tutorial
      </a>
    </section>
  );
}

export function Page(props: PageProps): JSX.Element {
  const { workspace, desk } = props;
  const { notebook } = desk;
  const page = useRef<HTMLElement>(null);
  useEffect(() => {
    const heading = workspace.heading.peek();
    window.scrollTo(0, 0);
    if (!heading) return;
    // The replies above the heading push it down, until the reader takes over.
    const keep = new ResizeObserver(() => scrollTo(page.current, heading));
    if (page.current) keep.observe(page.current);
    const release = (): void => keep.disconnect();
    for (const name of ["wheel", "pointerdown", "keydown"])
      addEventListener(name, release, { once: true });
    return release;
  }, [desk]);
  const startAgain = (): void => attempt(workspace.startAgain(notebook.origin?.path ?? WELCOME));
  const cells = notebook.cells.value;
  return (
    <article ref={page} class="page" onClick={(event) => followLink(event, props)}>
      {notebook.origin?.path === WELCOME && <Invitation />}
      {cells.map((cell) =>
        cell.kind === "note" ? (
          <NoteView key={cell.key} desk={desk} cell={cell} />
        ) : (
          <CodeView key={cell.key} desk={desk} cell={cell} />
        ),
      )}
      {notebook.lesson.value !== null && <TutorialGuide desk={desk} startAgain={startAgain} />}
      {desk.isExercise && <ExerciseGuide desk={desk} startAgain={startAgain} />}
      <div class="bar adding">
        <button class="quiet" onClick={() => desk.add("code", cells.length)}>
          <Icon name="plus" /> Cell
        </button>
        <button class="quiet" onClick={() => desk.add("note", cells.length)}>
          <Icon name="plus" /> Note
        </button>
      </div>
    </article>
  );
}

import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { download, fromBase64 } from "../keeping/bytes";
import { addressOf, TUTORIAL, WELCOME } from "../shelf";
import { Icon } from "../shell/icons";
import { attempt, notify } from "../shell/notices";
import { CodeView, NoteView } from "./cells";
import { ExerciseGuide, TutorialGuide } from "./guides";
import { Banner, Deleted, type PageProps } from "./margins";
import { heading, hold, lastLesson } from "./scrolling";
import { IdForm } from "./variants";

/** A `%` that begins no escape stands for itself. */
function decoded(text: string): string {
  try {
    return decodeURIComponent(text.replace(/%(?![0-9a-f]{2})/gi, "%25"));
  } catch {
    return text;
  }
}

/** A link in a note leads to a heading, to a notebook or file of the library, or out of the page. */
function followLink(event: MouseEvent, { workspace, desk }: PageProps): void {
  const link = (event.target as Element).closest(".prose a");
  const target = link?.getAttribute("href");
  if (!link || !target) return;
  if (/^(https?|mailto):/i.test(target)) {
    link.setAttribute("target", "_blank");
    return link.setAttribute("rel", "noopener noreferrer");
  }
  event.preventDefault();
  const { pathname, hash } = new URL(
    target,
    "https://shelf/" + encodeURI(`${desk.notebook.folder}/`).replace(/^\//, ""),
  );
  const path = decoded(pathname.slice(1));
  const at = decoded(hash.slice(1));
  if (target.startsWith("#")) return heading(at)?.scrollIntoView();
  const { shelf, engines } = workspace;
  const folder = path.replace(/\/?$/, "/");
  const listed = shelf.listed(path) ?? shelf.catalogue.find((it) => it.path.startsWith(folder));
  const attachment = engines.shelf.get(`attachments/${path}`);
  const content = attachment === undefined ? engines.shelf.get(path) : fromBase64(attachment);
  if (listed) location.hash = addressOf(listed.path, at ? { at } : {});
  else if (content !== undefined) download(path.replace(/^.*\//, ""), content);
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
  useEffect(() => {
    const { place } = workspace;
    window.scrollTo(0, 0);
    if (typeof place === "number") return hold(() => window.scrollTo(0, place));
    if (place) return hold(() => heading(place)?.scrollIntoView());
    if (notebook.lesson.peek()) return hold(() => lastLesson()?.scrollIntoView());
  }, [desk]);
  const startAgain = (): void => attempt(workspace.startAgain(desk));
  const cells = notebook.cells.value;
  const { original, isExercise } = desk.provenance;
  const variant = notebook.origin?.variant;
  return (
    <article class="page" onClick={(event) => followLink(event, props)}>
      <Banner {...props} />
      {notebook.origin?.path === WELCOME && <Invitation />}
      {original && variant?.next === null && (
        <IdForm key={variant.id} path={original} variant={variant} />
      )}
      {cells.map((cell) =>
        cell.kind === "note" ? (
          <NoteView key={cell.key} desk={desk} cell={cell} />
        ) : (
          <CodeView key={cell.key} desk={desk} cell={cell} />
        ),
      )}
      {notebook.lesson.value !== null && <TutorialGuide desk={desk} startAgain={startAgain} />}
      {isExercise && variant?.id !== "" && <ExerciseGuide desk={desk} startAgain={startAgain} />}
      <div class="bar adding">
        <button class="quiet" onClick={() => desk.add("code", cells.length)}>
          <Icon name="plus" /> Cell
        </button>
        <button class="quiet" onClick={() => desk.add("note", cells.length)}>
          <Icon name="plus" /> Note
        </button>
      </div>
      <Deleted {...props} />
    </article>
  );
}

import { useSignal, useSignalEffect } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import { canStore } from "../keeping/storage";
import { Page } from "../notebook/page";
import type { Runner } from "../notebook/runner";
import { take } from "../uploads";
import type { Workspace } from "../workspace";
import { Header } from "./header";
import { IconButton } from "./icons";
import { Library } from "./library";
import { attempt, dismiss, notices } from "./notices";
import { textSize } from "./preferences";
import { Store } from "./store";

/** The least widths, in rem, at which the library and the store stand beside the notebook. */
const ROOM_FOR = { library: 62, store: 78 };

function Notices(): JSX.Element {
  return (
    <div class="notices" role="status">
      {notices.value.map((notice) => (
        <div class={`notice ${notice.tone}`} key={notice.subject}>
          <span>{notice.text}</span>
          {notice.actions.map(({ label, act }) => (
            <button
              class="small"
              onClick={() => {
                act();
                if (notice.actions.length === 1) dismiss(notice);
              }}
            >
              {label}
            </button>
          ))}
          <IconButton icon="cross" label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}

interface MainProps {
  runner: Runner;
  onPointerDown: () => void;
  children: ComponentChildren;
}

/** On its own, so that the start and end of each job do not render the whole page again. */
function Main({ runner, ...rest }: MainProps): JSX.Element {
  return <main tabIndex={-1} aria-busy={runner.busySince.value !== null} {...rest} />;
}

export function App({ workspace }: { workspace: Workspace }): JSX.Element {
  const desk = workspace.desk.value;
  const pixels = useSignal(innerWidth);
  const width = pixels.value / (0.16 * textSize.value);
  const hasRoom = { library: width >= ROOM_FOR.library, store: width >= ROOM_FOR.store };
  const showsLibrary = useSignal(hasRoom.library);
  const showsStore = useSignal(hasRoom.store);
  const isDropping = useSignal(false);
  const closeDrawers = (): void => {
    if (!hasRoom.library) showsLibrary.value = false;
    if (!hasRoom.store) showsStore.value = false;
  };
  useEffect(() => addEventListener("resize", () => (pixels.value = innerWidth)), []);
  useEffect(() => void (showsLibrary.value = hasRoom.library), [hasRoom.library]);
  useEffect(() => void (showsStore.value = hasRoom.store), [hasRoom.store]);
  useEffect(closeDrawers, [desk, desk?.revealed.value]);
  useSignalEffect(() => {
    document.title = `${workspace.desk.value?.notebook.title.value ?? "Starting"} · acplab`;
  });
  const hasFiles = (event: DragEvent): boolean =>
    event.dataTransfer?.types.includes("Files") === true;
  const over = (event: DragEvent): void => {
    isDropping.value = hasFiles(event);
    if (hasFiles(event)) event.preventDefault();
  };
  const drop = (event: DragEvent): void => {
    isDropping.value = false;
    if (!hasFiles(event)) return;
    event.preventDefault();
    attempt(take(workspace, [...(event.dataTransfer?.files ?? [])]));
  };
  if (!desk) return <Notices />;
  return (
    <div
      class={`app${isDropping.value ? " dropping" : ""}${width < 48 ? " narrow" : ""}`}
      onDragOver={over}
      onDragLeave={() => (isDropping.value = false)}
      onDrop={drop}
      onKeyDown={(event) => event.key === "Escape" && closeDrawers()}
    >
      <button class="skip" onClick={() => document.querySelector("main")?.focus()}>
        Skip to the notebook
      </button>
      <Header desk={desk} showsLibrary={showsLibrary} showsStore={showsStore} />
      <div class="columns">
        <nav
          class={hasRoom.library ? "side" : "side drawer"}
          aria-label="Library"
          hidden={!showsLibrary.value}
          onClick={(event) => (event.target as Element).closest("a") && closeDrawers()}
        >
          <Library workspace={workspace} />
        </nav>
        <Main runner={desk.runner} onPointerDown={closeDrawers}>
          {!canStore.value && (
            <p class="unstored" role="alert">
              This browser is not storing your work. Download the notebook before you close the
              page.
            </p>
          )}
          <Page key={desk.key} workspace={workspace} desk={desk} />
        </Main>
        <aside
          class={hasRoom.store ? "side" : "side drawer"}
          aria-label="Store"
          hidden={!showsStore.value}
        >
          <Store workspace={workspace} desk={desk} />
        </aside>
      </div>
      <Notices />
    </div>
  );
}

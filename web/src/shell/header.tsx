import { useSignal, type Signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Desk } from "../notebook/desk";
import { Icon, IconButton } from "./icons";
import { attempt } from "./notices";
import { isDark, TEXT_SIZES, textSize, theme } from "./preferences";

/** In milliseconds. Shorter work goes unannounced. */
const NOTICEABLE = 250;

function Running({ desk }: { desk: Desk }): JSX.Element {
  const { runner } = desk;
  const since = runner.busySince.value;
  const now = useSignal(0);
  useEffect(() => {
    if (since === null) return;
    const timer = setInterval(() => (now.value = performance.now()), NOTICEABLE);
    return () => clearInterval(timer);
  }, [since]);
  const elapsed = since === null ? 0 : now.value - since;
  const isBusy = elapsed >= NOTICEABLE;
  return (
    <>
      {isBusy && (
        <span class="progress">
          {runner.progress.value || "Working"}, {Math.floor(elapsed / 1000)} s
        </span>
      )}
      <button
        class={isBusy ? "danger" : ""}
        onClick={() => (isBusy ? runner.stop() : attempt(desk.runAll()))}
      >
        <Icon name={isBusy ? "stop" : "play"} />{" "}
        <span class="word">{isBusy ? "Stop" : "Run all"}</span>
      </button>
    </>
  );
}

function Downloading({ desk }: { desk: Desk }): JSX.Element {
  const item = (title: string, detail: string, act: () => Promise<void>): JSX.Element => (
    <button
      class="quiet"
      popovertarget="downloads"
      popovertargetaction="hide"
      onClick={() => attempt(act())}
    >
      {title} <small>{detail}</small>
    </button>
  );
  return (
    <>
      <button popovertarget="downloads">
        <Icon name="download" /> <span class="word">Download</span>
      </button>
      <div id="downloads" class="menu" popover="auto">
        {item("Notebook (.md)", "with its replies, for acplab test", () =>
          desk.downloadAs("notebook"),
        )}
        {item("Script (.acp)", "the statements, for acplab run", () => desk.downloadAs("script"))}
      </div>
    </>
  );
}

function Sharing({ desk }: { desk: Desk }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const link = useSignal("");
  const status = useSignal("");
  const share = async (): Promise<void> => {
    link.value = await desk.shareLink();
    status.value = "";
    dialog.current?.showModal();
  };
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(link.value);
      status.value = "Copied.";
    } catch {
      dialog.current?.querySelector("input")?.select();
      status.value = "Press Ctrl-C to copy it.";
    }
  };
  return (
    <>
      <button onClick={() => attempt(share())}>
        <Icon name="share" /> <span class="word">Share</span>
      </button>
      <dialog ref={dialog} aria-labelledby="sharing">
        <h2 id="sharing">Share this notebook</h2>
        <p>
          The link carries the notebook itself, without your files. Nothing is sent to a server.
        </p>
        {location.protocol === "file:" && (
          <p>
            This page is a file on your computer, so a reader must put the part from # on after the
            address of their own copy.
          </p>
        )}
        <input
          readOnly
          aria-label="Link"
          value={link}
          onFocus={(event) => event.currentTarget.select()}
        />
        <div class="bar">
          <button class="primary" onClick={() => attempt(copy())}>
            Copy the link
          </button>
          <button onClick={() => dialog.current?.close()}>Close</button>
          <span role="status">{status}</span>
        </div>
      </dialog>
    </>
  );
}

interface HeaderProps {
  desk: Desk;
  showsLibrary: Signal<boolean>;
  showsStore: Signal<boolean>;
}

export function Header({ desk, showsLibrary, showsStore }: HeaderProps): JSX.Element {
  const toggle = (isShown: Signal<boolean>) => () => (isShown.value = !isShown.value);
  const nextSize = TEXT_SIZES.find((size) => size > textSize.value) ?? TEXT_SIZES[0];
  return (
    <header>
      <IconButton
        icon="menu"
        label="Library"
        isExpanded={showsLibrary.value}
        onClick={toggle(showsLibrary)}
      />
      <span class="brand">acplab</span>
      <span class="title">{desk.notebook.title}</span>
      <Running desk={desk} />
      <Downloading desk={desk} />
      <Sharing desk={desk} />
      <IconButton
        icon="size"
        label={`Text size: change to ${nextSize}%`}
        onClick={() => (textSize.value = nextSize)}
      />
      <IconButton
        icon="theme"
        label={isDark.value ? "Light colours" : "Dark colours"}
        onClick={() => (theme.value = isDark.value ? "light" : "dark")}
      />
      <IconButton
        icon="store"
        label="Store"
        isExpanded={showsStore.value}
        onClick={toggle(showsStore)}
      />
    </header>
  );
}

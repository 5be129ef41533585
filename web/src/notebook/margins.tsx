// What stands above and below a notebook's cells: where it comes from, and what was deleted.

import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { bringBack, setInBin } from "../keeping/bin";
import { find } from "../keeping/storage";
import { addressOf, TUTORIAL } from "../shelf";
import { attempt } from "../shell/notices";
import type { Workspace } from "../workspace";
import type { Desk } from "./desk";

export interface PageProps {
  workspace: Workspace;
  desk: Desk;
}

export function Banner({ workspace, desk }: PageProps): JSX.Element | null {
  const { origin } = desk.notebook;
  const { isForeign, isSuperseded, isExercise, task, original } = desk.provenance;
  const isInBin = useComputed(() => find(desk.notebook.id)?.isInBin).value;
  const banner = (text: string, control?: JSX.Element): JSX.Element => (
    <section class="invitation banner" aria-label="About this notebook">
      <p>{text}</p>
      {control}
    </section>
  );
  if (isInBin) {
    const act = (): void => setInBin(desk.notebook.id, false);
    return banner("This notebook is in the bin.", <button onClick={act}>Bring it back</button>);
  } else if (isForeign) {
    return banner("This notebook is from another course. This page lacks its files and pictures.");
  } else if (!origin || origin.path === TUTORIAL) {
    return null;
  } else if (isExercise && !original) {
    return banner("This exercise is no longer in the course.");
  } else if (isExercise) {
    const text =
      task === null
        ? "The task has changed, or this answer is from another course. It cannot be checked as it is."
        : "The task has changed since you began. Here your answer is checked against the earlier task.";
    const act = (): void => attempt(workspace.bringOver(desk));
    const button = (
      <button class="primary" onClick={act}>
        Bring my answer to the new task
      </button>
    );
    return isSuperseded ? banner(text, button) : null;
  } else if (!workspace.opensCopy || !workspace.shelf.listed(origin.path)) {
    return null;
  }
  const text = `This is your own copy.${isSuperseded ? " The original has changed since you made it." : ""}`;
  const address = addressOf(origin.path, { version: "original" });
  return banner(
    text,
    <a class="button" href={address}>
      Open the original
    </a>,
  );
}

export function Deleted({ desk: { notebook } }: PageProps): JSX.Element | null {
  const deleted = notebook.deleted.value;
  if (deleted.length === 0) return null;
  return (
    <details class="deleted">
      <summary>Deleted from this notebook ({deleted.length})</summary>
      <ul class="own">
        {deleted.toReversed().map((it) => (
          <li key={it.id}>
            <pre>{"block" in it ? it.block.text : it.name}</pre>
            <button class="small" onClick={() => bringBack(notebook.id, it.id)}>
              Bring back
            </button>
          </li>
        ))}
      </ul>
    </details>
  );
}

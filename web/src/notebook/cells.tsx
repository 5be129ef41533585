// A note or a cell on the page.

import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { Editor } from "../editor/editor";
import { language } from "../editor/language";
import { IconButton } from "../shell/icons";
import { attempt } from "../shell/notices";
import { OutcomeView } from "../views/outcome";
import type { Desk } from "./desk";
import type { Cell } from "./model";
import { hold } from "./scrolling";

export interface CellProps {
  desk: Desk;
  cell: Cell;
}

function CellEditor({ desk, cell }: CellProps): JSX.Element {
  const { notebook } = desk;
  const isCode = cell.kind === "code";
  const helper = {
    assistant: desk.engines.assistant,
    above: () => notebook.codeOf(notebook.above(cell)),
    changes: notebook.places,
    slips: useComputed(() => notebook.slipsIn(cell)),
  };
  const holder = useRef<HTMLDivElement>(null);
  const wantsFocus = useComputed(() => notebook.focus.value === cell).value;
  const number = useComputed(() => notebook.places.value.get(cell)?.number).value;
  const finish = (): void =>
    isCode ? attempt(desk.run(cell)) : void (cell.isEditing.value = false);
  return (
    <div ref={holder} class="source" data-number={number}>
      <Editor
        text={cell.text}
        label={isCode ? "Statements" : "Note, in Markdown"}
        prompt={
          isCode ? "Type statements; Shift-Enter runs them" : "Write Markdown; Shift-Enter shows it"
        }
        isReadOnly={cell.isGiven}
        extensions={() => (isCode ? language(helper) : [])}
        keys={{ "Shift-Enter": () => attempt(desk.enter(cell)), "Mod-Enter": finish }}
        wantsFocus={wantsFocus}
        onFocused={() => {
          notebook.focus.value = null;
          if (!desk.tutor.answered.value) holder.current?.scrollIntoView({ block: "nearest" });
        }}
      />
      <IconButton
        icon={isCode ? "play" : "note"}
        label={isCode ? "Run this cell" : "Show this note"}
        onClick={finish}
      />
    </div>
  );
}

function Tools({ desk, cell }: CellProps): JSX.Element {
  const { notebook } = desk;
  const below = (): number => notebook.cells.value.indexOf(cell) + 1;
  return (
    <div class="cell-tools">
      {cell.kind === "note" && (
        <IconButton icon="pen" label="Edit this note" onClick={() => edit(desk, cell)} />
      )}
      <IconButton icon="code" label="Add a cell below" onClick={() => desk.add("code", below())} />
      <IconButton icon="note" label="Add a note below" onClick={() => desk.add("note", below())} />
      <IconButton icon="up" label="Move up" onClick={() => notebook.move(cell, -1)} />
      <IconButton icon="down" label="Move down" onClick={() => notebook.move(cell, 1)} />
      {!cell.isGiven && <IconButton icon="bin" label="Delete" onClick={() => desk.remove(cell)} />}
    </div>
  );
}

function edit(desk: Desk, cell: Cell): void {
  cell.isEditing.value = true;
  desk.notebook.focus.value = cell;
}

export function NoteView({ desk, cell }: CellProps): JSX.Element {
  return (
    <div class="block note">
      {cell.isEditing.value ? (
        <CellEditor desk={desk} cell={cell} />
      ) : (
        // The core has made this HTML, in which all that the author wrote is text.
        <div
          class="prose"
          onDblClick={() => edit(desk, cell)}
          dangerouslySetInnerHTML={{ __html: cell.html.value }}
        />
      )}
      <Tools desk={desk} cell={cell} />
    </div>
  );
}

export function CodeView({ desk, cell }: CellProps): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const outcome = cell.outcome.value;
  const state = cell.state.value;
  const isOutdated = useComputed(() => !desk.notebook.isCurrent(cell)).value && outcome !== null;
  const isRevealed = useComputed(() => desk.revealed.value === cell).value;
  const replies = useMemo(
    () => outcome && <OutcomeView desk={desk} cell={cell} outcome={outcome} />,
    [desk, cell, outcome],
  );
  useLayoutEffect(() => {
    if (!isRevealed) return;
    holder.current
      ?.querySelector<HTMLElement>(".choice, button.chip")
      ?.focus({ preventScroll: true });
    holder.current?.scrollIntoView({ block: "nearest" });
  }, [isRevealed]);
  const hasAnswered = useComputed(() => desk.tutor.answered.value === cell).value;
  useLayoutEffect(() => {
    if (hasAnswered) return hold(() => holder.current?.scrollIntoView());
  }, [hasAnswered]);
  const hasMissed = useComputed(() => desk.missed.value === cell).value;
  useLayoutEffect(() => {
    if (hasMissed) return hold(() => holder.current?.scrollIntoView({ block: "nearest" }));
  }, [hasMissed]);
  const isCutShort = useComputed(
    () => desk.notebook.places.value.get(cell)?.stopped !== undefined,
  ).value;
  const note = isOutdated
    ? "Outdated by an edit."
    : isCutShort && "The rest of this cell is left out.";
  return (
    <div
      ref={holder}
      class={`block cell ${state}`}
      data-status={outcome?.status}
      aria-busy={state !== "idle"}
    >
      {cell.isGiven && <p class="tag">Given</p>}
      <CellEditor desk={desk} cell={cell} />
      {note && state === "idle" && (
        <p class="outdated-note">
          {note}{" "}
          <button class="small" onClick={() => attempt(desk.run(cell))}>
            Run again
          </button>
        </p>
      )}
      <div class={isOutdated ? "replies outdated" : "replies"} inert={isOutdated}>
        {replies}
      </div>
      <Tools desk={desk} cell={cell} />
    </div>
  );
}

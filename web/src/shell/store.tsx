// The panel on the right: the definitions in force, and the notebook's files.

import type { JSX } from "preact";
import type { Defined } from "../engine/protocol";
import type { Desk } from "../notebook/desk";
import { borrow, borrowable, chooseFiles, importFile } from "../uploads";
import { Lines } from "../views/words";
import type { Workspace } from "../workspace";
import { IconButton } from "./icons";
import { attempt } from "./notices";

const SORTS = [
  ["process", "Processes"],
  ["data", "Data"],
  ["action", "Actions"],
  ["communication", "Communication"],
  ["operator", "Operators"],
  ["axiom", "Axioms"],
] as const;

function Definitions({ desk, defined }: { desk: Desk; defined: Defined[] }): JSX.Element {
  const entry = ({ name, lines, walk }: Defined): JSX.Element => (
    <div class="defined" key={name}>
      <details>
        <summary>{name}</summary>
        <Lines lines={lines} />
      </details>
      {walk && (
        <IconButton
          icon="play"
          label={`Walk through ${name}`}
          onClick={() => attempt(desk.follow(null, walk))}
        />
      )}
    </div>
  );
  const section = (sort: Defined["sort"], title: string): JSX.Element | null => {
    const own = defined.filter((it) => it.sort === sort);
    if (own.length === 0) return null;
    return (
      <div key={sort}>
        <h3>{title}</h3>
        {sort === "action" && <p class="lines is-action">{own.map((it) => it.name).join(", ")}</p>}
        {sort === "communication" && <Lines lines={own.flatMap((it) => it.lines)} />}
        {sort !== "action" && sort !== "communication" && own.map(entry)}
      </div>
    );
  };
  return <>{SORTS.map(([sort, title]) => section(sort, title))}</>;
}

export function Store({ workspace, desk }: { workspace: Workspace; desk: Desk }): JSX.Element {
  const defined = desk.runner.store.value;
  const from = (module: string | null): Defined[] => defined.filter((it) => it.module === module);
  const modules = new Set(defined.flatMap((it) => it.module ?? []));
  return (
    <>
      <h2>Store</h2>
      {defined.length === 0 && <p class="is-dim">Nothing is defined yet.</p>}
      <Definitions desk={desk} defined={from(null)} />
      {[...modules].map((module) => (
        <details class="module" key={module}>
          <summary>From {module}</summary>
          <Definitions desk={desk} defined={from(module)} />
        </details>
      ))}
      <Files workspace={workspace} desk={desk} />
    </>
  );
}

function Files({ workspace, desk }: { workspace: Workspace; desk: Desk }): JSX.Element {
  const { notebook } = desk;
  const others = borrowable(desk);
  return (
    <>
      <h2>Files</h2>
      <ul class="own">
        {Object.keys(notebook.files.value)
          .sort()
          .map((name) => (
            <li key={name}>
              <button
                class="quiet"
                title="Use it in a new cell"
                onClick={() => importFile(desk, name)}
              >
                {name}
              </button>
              <IconButton
                icon="bin"
                label={`Remove ${name}`}
                onClick={() => notebook.setFile(name)}
              />
            </li>
          ))}
      </ul>
      <p class="is-dim">Drop .aut, .pnml or .pas files on the page to import them.</p>
      <button class="small" onClick={() => chooseFiles(workspace)}>
        Add files
      </button>
      {others.length > 0 && (
        <details class="module">
          <summary>Files of other notebooks</summary>
          <ul class="own">
            {others.map((file) => (
              <li key={file.key}>
                <span>
                  {file.name} <small>from {file.owner}</small>
                </span>
                <IconButton
                  icon="plus"
                  label={`Add ${file.name} to this notebook`}
                  onClick={() => attempt(borrow(desk, file))}
                />
              </li>
            ))}
          </ul>
        </details>
      )}
    </>
  );
}

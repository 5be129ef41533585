// The panel on the right: the definitions in force, and the user's files.

import type { JSX } from "preact";
import type { Defined } from "../engine/protocol";
import type { Desk } from "../notebook/desk";
import { Lines } from "../views/words";
import type { Workspace } from "../workspace";
import { IconButton } from "./icons";
import { chooseFiles } from "./library";
import { attempt } from "./notices";

const SORTS = [
  ["process", "Processes"],
  ["data", "Data"],
  ["action", "Actions"],
  ["communication", "Communication"],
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
        {(sort === "process" || sort === "data") && own.map(entry)}
      </div>
    );
  };
  return <>{SORTS.map(([sort, title]) => section(sort, title))}</>;
}

export function Store({ workspace, desk }: { workspace: Workspace; desk: Desk }): JSX.Element {
  const defined = desk.runner.store.value;
  const from = (module: string | null): Defined[] => defined.filter((it) => it.module === module);
  const modules = new Set(defined.flatMap((it) => it.module ?? []));
  const { files } = workspace;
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
      <h2>Files</h2>
      <ul class="own">
        {files.names.value.map((name) => (
          <li key={name}>
            <button
              class="quiet"
              title="Use it in a new cell"
              onClick={() => workspace.importFile(name)}
            >
              {name}
            </button>
            <IconButton
              icon="bin"
              label={`Remove ${name}`}
              onClick={() => attempt(files.remove(name))}
            />
          </li>
        ))}
      </ul>
      <p class="is-dim">Drop .aut, .pnml or .pas files on the page to import them.</p>
      <button class="small" onClick={() => chooseFiles(workspace)}>
        Add files
      </button>
    </>
  );
}

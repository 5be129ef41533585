import { fromBase64 } from "../keeping/bytes";
import { Engine } from "./client";

/** In milliseconds. Nothing that the assistant is asked should come near it. */
const ASSISTANT_PATIENCE = 10_000;

export interface Engines {
  /** Holds the session of the notebook. */
  main: Engine;
  /** Serves the editor, the notes and the library, also while the other is busy. */
  assistant: Engine;
}

function embedded(id: string): string {
  return document.getElementById(id)?.textContent ?? "";
}

export async function startEngines(): Promise<Engines> {
  const packed = new Blob([fromBase64(embedded("engine"))]).stream();
  const bytes = new Response(packed.pipeThrough(new DecompressionStream("gzip")));
  const module = await WebAssembly.compile(await bytes.arrayBuffer());
  const engines = { main: new Engine(module), assistant: new Engine(module, ASSISTANT_PATIENCE) };
  const files = ["course", "shelf"].flatMap((id) => JSON.parse(embedded(id)) as [string, string][]);
  for (const engine of Object.values(engines)) engine.keep("shelf", "shelve", { files });
  return engines;
}

import { fromBase85 } from "./base85";
import { Engine, newWorker } from "./client";

/** In milliseconds. Nothing that the assistant is asked should come near it. */
const ASSISTANT_PATIENCE = 10_000;

export interface Engines {
  /** Holds the session of the notebook. */
  main: Engine;
  /** Serves the editor, the notes and the library, also while the other is busy. */
  assistant: Engine;
  /** The texts that came with the page, by their paths. */
  shelf: Map<string, string>;
}

function embedded(id: string): string {
  return document.getElementById(id)?.textContent ?? "";
}

function unpacked(id: string): Response {
  const packed = new Response(fromBase85(embedded(id))).body;
  return new Response(packed?.pipeThrough(new DecompressionStream("gzip")));
}

/** The script stands before the engine's text, and runs while the browser is still loading that. */
export async function startEngines(): Promise<Engines> {
  const workers = [newWorker(), newWorker()] as const;
  const [module, shelf] = await new Promise<[WebAssembly.Module, string]>((resolve, reject) => {
    for (const worker of workers) worker.onerror = () => reject(new Error("it starts no worker"));
    addEventListener("DOMContentLoaded", () => {
      const compiled = unpacked("engine")
        .arrayBuffer()
        .then((bytes) => WebAssembly.compile(bytes));
      Promise.all([compiled, unpacked("shelf").text()]).then(resolve, reject);
    });
  });
  const engines = {
    main: new Engine(module, workers[0]),
    assistant: new Engine(module, workers[1], ASSISTANT_PATIENCE),
  };
  const files = [embedded("course"), shelf].flatMap(
    (json) => JSON.parse(json) as [string, string][],
  );
  const needed = files.filter(([path]) => !path.startsWith("attachments/"));
  for (const engine of Object.values(engines)) engine.keep("shelve", { files: needed });
  return { ...engines, shelf: new Map(files) };
}

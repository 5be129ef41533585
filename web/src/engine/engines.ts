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

async function compiled(): Promise<WebAssembly.Module> {
  const packed = new Response(fromBase85(embedded("engine"))).body;
  const bytes = new Response(packed?.pipeThrough(new DecompressionStream("gzip")));
  return WebAssembly.compile(await bytes.arrayBuffer());
}

/** The script stands before the engine's text, and runs while the browser is still loading that. */
export async function startEngines(): Promise<Engines> {
  const workers = [newWorker(), newWorker()] as const;
  const module = await new Promise<WebAssembly.Module>((resolve, reject) => {
    for (const worker of workers) worker.onerror = () => reject(new Error("it starts no worker"));
    addEventListener("DOMContentLoaded", () => void compiled().then(resolve, reject));
  });
  const engines = {
    main: new Engine(module, workers[0]),
    assistant: new Engine(module, workers[1], ASSISTANT_PATIENCE),
  };
  const files = ["course", "shelf"].flatMap((id) => JSON.parse(embedded(id)) as [string, string][]);
  const needed = files.filter(([path]) => !path.startsWith("attachments/"));
  for (const engine of Object.values(engines)) engine.keep("shelve", { files: needed });
  return { ...engines, shelf: new Map(files) };
}

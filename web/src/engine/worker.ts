// Runs in a worker. Its first message is the compiled engine, and each later one a request.

import type { Cause, Message } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  serve: (length: number) => void;
}

let engine: Promise<Exports> | undefined;
let memory: WebAssembly.Memory;
let request = new Uint8Array();
let hasPanicked = false;

/** Addresses above 2 GB arrive as negative numbers. */
function bytesAt(address: number, length: number): Uint8Array {
  return new Uint8Array(memory.buffer, address >>> 0, length);
}

async function instantiate(module: WebAssembly.Module): Promise<Exports> {
  const page = {
    milliseconds: () => performance.now(),
    receive: (address: number) => bytesAt(address, request.length).set(request),
    send: (address: number, length: number) =>
      postMessage(new TextDecoder().decode(bytesAt(address, length))),
    panicked: () => (hasPanicked = true),
  };
  const exports = (await WebAssembly.instantiate(module, { page })).exports as unknown as Exports;
  memory = exports.memory;
  return exports;
}

/** Rust aborts without a panic only when an allocation fails. */
function causeOf(error: unknown): Cause {
  if (hasPanicked) return "panic";
  if (/call stack|recursion|out of bounds/i.test(String(error))) return "depth";
  return "memory";
}

async function serve(text: string): Promise<void> {
  try {
    const exports = await engine;
    request = new TextEncoder().encode(text);
    exports?.serve(request.length);
  } catch (error) {
    postMessage(JSON.stringify({ type: "lost", content: causeOf(error) } satisfies Message));
  }
}

onmessage = ({ data }: MessageEvent<WebAssembly.Module | string>) => {
  if (typeof data === "string") void serve(data);
  else engine = instantiate(data);
};

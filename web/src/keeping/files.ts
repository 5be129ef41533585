// The files that the user has added for `import` and `load`. They may be large, so they are kept
// in IndexedDB.

import { signal } from "@preact/signals";
import { createStore, del, entries, set, type UseStore } from "idb-keyval";
import type { Engines } from "../engine/engines";
import { notify } from "../shell/notices";
import { MEGABYTE, toBase64 } from "./bytes";

export const MAX_FILE_BYTES = 32 * MEGABYTE;

export class Files {
  readonly names = signal<string[]>([]);
  /** Grows when a file comes, goes or changes. */
  readonly version = signal(0);
  private store: UseStore | undefined;

  constructor(private readonly engines: Engines) {}

  async restore(): Promise<void> {
    try {
      this.store = createStore("acplab", "files");
      for (const [name, base64] of await entries<string, string>(this.store))
        this.give(name, base64);
    } catch {
      // The user is told when there is a file to lose.
    }
  }

  async add(name: string, bytes: Uint8Array): Promise<void> {
    const base64 = toBase64(bytes);
    this.give(name, base64);
    try {
      await set(name, base64, this.store);
    } catch {
      notify(`This browser will not store ${name}. Add it again after a reload.`, "problem");
    }
  }

  async remove(name: string): Promise<void> {
    const { main, assistant } = this.engines;
    for (const engine of [main, assistant]) engine.keep(`file ${name}`, "remove_file", { name });
    this.names.value = this.names.value.filter((other) => other !== name);
    this.version.value++;
    await del(name, this.store);
  }

  private give(name: string, base64: string): void {
    const { main, assistant } = this.engines;
    for (const engine of [main, assistant])
      engine.keep(`file ${name}`, "put_file", { name, base64 });
    this.names.value = [...new Set([...this.names.value, name])].sort();
    this.version.value++;
  }
}

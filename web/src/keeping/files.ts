// The contents of the notebooks' files. They may be large, so they are kept in IndexedDB, each
// under a key that never gets another content.

import { createStore, delMany, get, keys, set, type UseStore } from "idb-keyval";
import { notify } from "../shell/notices";
import { toBase64 } from "./bytes";
import { newId, type FileKeys } from "./storage";

/** Begins the key of a file from format 2, in which all notebooks had the same files. */
const COMMON = "common:";

const contents = new Map<string, string>();
let ownStore: UseStore | undefined;
let commonStore: UseStore | undefined;

export const commonFiles: FileKeys = {};

function own(): UseStore {
  return (ownStore ??= createStore("acplab-contents", "contents"));
}

export async function findCommonFiles(): Promise<void> {
  try {
    commonStore = createStore("acplab", "files");
    for (const name of await keys<string>(commonStore)) commonFiles[name] = COMMON + name;
  } catch {
    // The user is told when there is a file to lose.
  }
}

/** Gives the key. */
export async function keepContent(file: File): Promise<string> {
  const key = newId();
  const base64 = toBase64(new Uint8Array(await file.arrayBuffer()));
  contents.set(key, base64);
  try {
    await set(key, base64, own());
  } catch {
    notify(`This browser will not store ${file.name}. Add it again after a reload.`, "problem");
  }
  return key;
}

/** Must come before `contentsOf`. */
export async function fetchContents(files: FileKeys): Promise<void> {
  for (const [name, key] of Object.entries(files).filter(([, key]) => !contents.has(key))) {
    const read = async (): Promise<string | undefined> =>
      key.startsWith(COMMON) ? get(key.slice(COMMON.length), commonStore) : get(key, own());
    const base64 = await read().catch(() => undefined);
    if (base64 === undefined) notify(`This browser has lost ${name}. Add it again.`, "problem");
    else contents.set(key, base64);
  }
}

export function contentsOf(files: FileKeys): [name: string, base64: string][] {
  return Object.entries(files).flatMap(([name, key]) => {
    const base64 = contents.get(key);
    return base64 === undefined ? [] : [[name, base64]];
  });
}

export function discardContents(unused: string[]): Promise<void> {
  return delMany(unused, own());
}

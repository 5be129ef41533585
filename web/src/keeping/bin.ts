// Takes deletions back. It works on what is stored, so the notebook need not be open.

import { notify } from "../shell/notices";
import { discardContents } from "./files";
import * as storage from "./storage";

/** Of one notebook. */
const MAX_DELETIONS = 200;

/** What was deleted in this tab, the latest last. */
const offers: { text: string; undo: () => void }[] = [];

function offerLatest(): void {
  const offer = offers.at(-1);
  if (!offer) return;
  const act = (): void => {
    offers.splice(offers.indexOf(offer), 1);
    offer.undo();
    offerLatest();
  };
  notify(offer.text, "news", [{ label: "Undo", act }], "deletion");
}

/** Each Undo offers the one before it. */
export function offerUndo(text: string, undo: () => void): void {
  offers.push({ text, undo });
  offerLatest();
}

export function withDeletion(
  deleted: storage.Deletion[],
  deletion: storage.Deletion,
): storage.Deletion[] {
  return [...deleted, deletion].slice(-MAX_DELETIONS);
}

/** A file that has taken its name goes among the deleted ones in its place. */
export function bringBack(notebookId: string, id: string): void {
  const notebook = storage.find(notebookId);
  const deletion = notebook?.deleted?.find((it) => it.id === id);
  if (!notebook || !deletion) return;
  const deleted = [...(notebook.deleted ?? [])];
  const at = deleted.indexOf(deletion);
  deleted.splice(at, 1);
  let { blocks, files } = notebook;
  if ("block" in deletion) {
    // Each later deletion counted its place without this one.
    let { index } = deletion;
    for (const [place, later] of deleted.entries()) {
      if (place < at || !("block" in later)) continue;
      if (later.index < index) index--;
      else deleted[place] = { ...later, index: later.index + 1 };
    }
    blocks = blocks.toSpliced(index, 0, deletion.block);
  } else {
    const key = files?.[deletion.name];
    if (key) deleted.push({ id: storage.newId(), name: deletion.name, key });
    files = { ...files, [deletion.name]: deletion.key };
  }
  storage.save(storage.revised({ ...notebook, blocks, files, deleted }));
}

export function setInBin(id: string, isInBin: boolean): void {
  const notebook = storage.find(id);
  if (notebook) storage.save({ ...notebook, isInBin });
}

export async function emptyBin(): Promise<void> {
  const keysOf = ({ files = {}, deleted = [] }: storage.Saved): string[] => [
    ...Object.values(files),
    ...deleted.flatMap((it) => ("key" in it ? it.key : [])),
  ];
  const binned = storage.saved.value.filter((it) => it.isInBin);
  for (const { id } of binned) storage.remove(id);
  const used = new Set(storage.saved.value.flatMap(keysOf));
  await discardContents(binned.flatMap(keysOf).filter((key) => !used.has(key)));
}

// The files that the user drops on the page or chooses. Each joins one notebook.

import { MEGABYTE } from "./keeping/bytes";
import { commonFiles, fetchContents, keepContent } from "./keeping/files";
import { kept, type FileKeys } from "./keeping/storage";
import type { Desk } from "./notebook/desk";
import { attempt, notify } from "./shell/notices";
import { namesFile, type Workspace } from "./workspace";

const MAX_FILE_BYTES = 32 * MEGABYTE;

export interface Borrowable {
  name: string;
  key: string;
  /** The title of a notebook that has it. */
  owner: string;
}

function isNotebook({ name }: File): boolean {
  return /\.(md|markdown|ipynb)$/i.test(name);
}

function isScript({ name }: File): boolean {
  return /\.acp$/i.test(name);
}

function fits(file: File): boolean {
  if (!isNotebook(file) && !/\.(acp|aut|pnml|pas)$/i.test(file.name)) {
    notify(`${file.name} is not a .md, .ipynb, .acp, .aut, .pnml or .pas file.`, "problem");
  } else if (file.size > MAX_FILE_BYTES) {
    notify(`${file.name} is larger than the limit of ${MAX_FILE_BYTES / MEGABYTE} MB.`, "problem");
  } else {
    return true;
  }
  return false;
}

export function chooseFiles(workspace: Workspace): void {
  const input = document.createElement("input");
  input.type = "file";
  input.multiple = true;
  input.accept = ".md,.markdown,.ipynb,.acp,.aut,.pnml,.pas";
  input.onchange = () => attempt(take(workspace, [...(input.files ?? [])]));
  input.click();
}

/**
 * Notebooks are opened, or else the scripts that the open notebook does not name. The other files
 * go with what is opened, or else to the open notebook.
 */
export async function take(workspace: Workspace, all: File[]): Promise<void> {
  const fitting = all.filter(fits);
  const desk = workspace.desk.value;
  const isNamed = ({ name }: File): boolean => namesFile(desk?.notebook.blocks.value ?? [], name);
  const opened = fitting.some(isNotebook)
    ? fitting.filter(isNotebook)
    : fitting.filter((file) => isScript(file) && !isNamed(file));
  const files: FileKeys = {};
  for (const file of fitting.filter((it) => !isNotebook(it)))
    files[file.name] = await keepContent(file);
  for (const file of opened) {
    const draft = await workspace.read(file.name, new Uint8Array(await file.arrayBuffer()));
    await workspace.adopt({ ...draft, files });
    if (workspace.desk.value) offerNamedFiles(workspace.desk.value);
  }
  if (opened.length > 0 || !desk) return;
  for (const [name, key] of Object.entries(files)) {
    desk.notebook.setFile(name, key);
    const action = { label: "Import it", act: () => importFile(workspace.desk.value, name) };
    notify(`${name} is among this notebook's files.`, "news", [action]);
  }
  await desk.runner.runOutdated();
}

export function importFile(desk: Desk | null, name: string): void {
  const quoted = `"${name.replaceAll('"', '""')}"`;
  const stem = name.replace(/\.\w+$/, "").replace(/[^A-Za-z0-9]/g, "");
  const process = /^[a-z]/i.test(stem) ? stem.charAt(0).toUpperCase() + stem.slice(1) : "Imported";
  const code = /\.acp$/i.test(name)
    ? `load ${quoted}`
    : `${process} = import(${quoted})\nstep ${process}`;
  if (desk) attempt(desk.follow(null, code));
}

/** The files of other notebooks. */
export function borrowable({ notebook }: Desk): Borrowable[] {
  const owners = [...kept.value, { title: "an earlier visit", files: commonFiles }];
  const seen = new Set(Object.values(notebook.files.value));
  return owners.flatMap(({ title, files = {} }) =>
    Object.entries(files)
      .filter(([, key]) => !seen.has(key) && seen.add(key))
      .map(([name, key]) => ({ name, key, owner: title })),
  );
}

export async function borrow(desk: Desk, { name, key }: Borrowable): Promise<void> {
  await fetchContents({ [name]: key });
  desk.notebook.setFile(name, key);
  await desk.runner.runOutdated();
}

function offerNamedFiles(desk: Desk): void {
  const { files, blocks } = desk.notebook;
  for (const file of borrowable(desk)) {
    if (file.name in files.value || !namesFile(blocks.value, file.name)) continue;
    const action = { label: "Use that one", act: () => attempt(borrow(desk, file)) };
    notify(`This notebook lacks ${file.name}. There is one from ${file.owner}.`, "news", [action]);
  }
}

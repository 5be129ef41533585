// The licences of the libraries in what we ship. Run by itself, it prints those of the program.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

interface Crate {
  name: string;
  version: string;
  license: string | null;
  authors: string[];
  manifest_path: string;
}

export interface Library {
  name: string;
  folder: string;
  /** What to say if the folder holds no licence. */
  terms?: string;
}

/** The libraries that are compiled into the crate in this folder. */
export function cratesIn(folder: string, target: string): Library[] {
  const cargo = (...words: string[]): string =>
    execFileSync("cargo", words, { cwd: folder, encoding: "utf8", maxBuffer: Infinity });
  const edges = ["--edges", "normal,no-proc-macro"];
  const used = cargo("tree", "--target", target, ...edges, "--prefix", "none").split(/\r?\n/);
  const metadata = cargo("metadata", "--format-version", "1", "--filter-platform", target);
  return (JSON.parse(metadata) as { packages: Crate[] }).packages
    .filter(({ name, version }) => used.includes(`${name} v${version}`))
    .map(({ name, license, authors, manifest_path }) => ({
      name,
      folder: dirname(manifest_path),
      terms: `Licensed under ${license ?? "its own terms"} by ${authors.join(", ") || "its authors"}.`,
    }));
}

/** Each text stands once, after the names of the libraries that have it. */
export function licences(libraries: Library[]): string {
  const holders = new Map<string, string[]>();
  for (const { name, folder, terms = "See its source." } of libraries) {
    const texts = readdirSync(folder, { withFileTypes: true })
      .filter((file) => file.isFile() && /^(licen[cs]e|copying)/i.test(file.name))
      .map((file) => readFileSync(join(folder, file.name), "utf8"));
    for (const text of texts.length > 0 ? texts : [`${terms}\n`])
      holders.set(text, [...(holders.get(text) ?? []), name]);
  }
  return [...holders].map(([text, names]) => `${names.join(", ")}\n\n${text}`).join("\n");
}

if (process.argv[1] === import.meta.filename) {
  console.log(licences(cratesIn(join(import.meta.dirname, "../.."), "host-tuple")));
}

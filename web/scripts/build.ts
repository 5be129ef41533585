// Makes dist/acplab.html. `--quick` compiles the engine with little optimisation, and
// `--page-only` takes the engine as it was last compiled.

import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { buildSync, type BuildOptions } from "esbuild";
import { toBase85 } from "../src/engine/base85";
import { compileEngine, crateFolders, modulePath } from "./engine";

const WEB = join(import.meta.dirname, "..");
const MAX_BYTES = 5_000_000;
/** For those who work on acplab, and of no use inside the page. */
const NOT_IN_THE_MANUAL = ["architecture.md", "performance.md"];

const packages = new Set<string>();

function read(...path: string[]): string {
  return readFileSync(join(WEB, ...path), "utf8");
}

function bundle(entry: string, options: BuildOptions = {}): string {
  const { outputFiles, metafile } = buildSync({
    ...options,
    absWorkingDir: WEB,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    target: "es2023",
    write: false,
    metafile: true,
  });
  for (const input of Object.keys(metafile.inputs)) {
    const folder = /^node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (folder) packages.add(folder);
  }
  return outputFiles.map((file) => file.text).join("");
}

/** In the order of the README's table. */
function manual(): [string, string][] {
  const readme = read("../README.md");
  const place = (name: string): number => readme.lastIndexOf(`](docs/${name})`) >>> 0;
  return readdirSync(join(WEB, "../docs"))
    .filter((name) => name.endsWith(".md") && !NOT_IN_THE_MANUAL.includes(name))
    .sort((first, second) => place(first) - place(second))
    .map((name) => [`docs/${name}`, read("../docs", name)]);
}

function licences(): string {
  const folders = crateFolders();
  for (const folder of packages)
    folders.set(folder.replace("node_modules/", ""), join(WEB, folder));
  const holders = new Map<string, string[]>();
  for (const [name, folder] of [...folders].sort()) {
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying)/i.test(file));
    for (const text of files.map((file) => readFileSync(join(folder, file), "utf8")))
      holders.set(text, [...(holders.get(text) ?? []), name]);
    if (files.length === 0) holders.set(`See the source of ${name}.\n`, [name]);
  }
  const notices = [...holders].map(([text, names]) => `${names.join(", ")}\n\n${text}`);
  return notices.join("\n").replaceAll("--", "- -");
}

function page(engine: Buffer): string {
  const worker = bundle("src/engine/worker.ts");
  const script = bundle("src/main.tsx", { define: { WORKER_SOURCE: JSON.stringify(worker) } });
  const shelf = [["welcome.md", read("src/welcome.md")], ...manual()];
  const parts: Record<string, string> = {
    hash: createHash("sha256").update(script).digest("base64"),
    style: `${bundle("src/styles/all.css")}.prose{${bundle("../src/session/render/prose.css")}}`,
    shelf: JSON.stringify(shelf).replaceAll("<", "\\u003c"),
    engine: toBase85(gzipSync(engine, { level: 9 })),
    script,
    licences: licences(),
  };
  return read("src/page.html.in").replace(/\{\{(\w+)\}\}/g, (_, name: string) => parts[name] ?? "");
}

const { values } = parseArgs({
  options: { quick: { type: "boolean" }, "page-only": { type: "boolean" } },
});
const profile = values.quick ? "quick" : "release";
if (!values["page-only"]) compileEngine(profile);
const html = page(readFileSync(modulePath(profile)));
const bytes = Buffer.byteLength(html);
if (bytes > MAX_BYTES && !values.quick) {
  throw new Error(`The page has ${bytes} bytes, and may have ${MAX_BYTES}.`);
}
mkdirSync(join(WEB, "dist"), { recursive: true });
writeFileSync(join(WEB, "dist/acplab.html"), html);
console.log(`dist/acplab.html: ${(bytes / 1e6).toFixed(2)} MB`);

// Makes dist/acplab.html. `--quick` compiles the engine with little optimisation, and
// `--page-only` takes the engine as it was last compiled.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { buildSync, type BuildOptions } from "esbuild";
import { toBase85 } from "../src/engine/base85";
import { compileEngine, CRATE, modulePath, TARGET } from "./engine";
import { cratesIn, licences } from "./licences";

const WEB = join(import.meta.dirname, "..");
const MAX_BYTES = 5_000_000;
/** Of no use inside the page, which has neither the source nor the benchmarks. */
const NOT_IN_THE_MANUAL = /architecture|building|performance/;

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
    const name = /^node_modules\/((@[^/]+\/)?[^/]+)/.exec(input)?.[1];
    if (name) packages.add(name);
  }
  return outputFiles.map((file) => file.text).join("");
}

/** The pages for each kind of reader, as the README lists them under its headings. */
function manual(): [string, string[]][] {
  const sections = read("../README.md").split("\n### ").slice(1);
  return sections
    .map((section): [string, string[]] => [
      section.slice(0, section.indexOf("\n")),
      (section.match(/docs\/\w+\.md/g) ?? []).filter((path) => !NOT_IN_THE_MANUAL.test(path)),
    ])
    .filter(([, paths]) => paths.length > 0);
}

function packed(content: Buffer | string): string {
  return toBase85(gzipSync(content, { level: 9 }));
}

function page(engine: Buffer): string {
  const worker = bundle("src/engine/worker.ts");
  const define = { WORKER_SOURCE: JSON.stringify(worker), MANUAL: JSON.stringify(manual()) };
  const script = bundle("src/main.tsx", { define });
  const pages = manual().flatMap(([, paths]) => paths.map((path) => [path, read("..", path)]));
  const shelf = [["welcome.md", read("src/welcome.md")], ...pages];
  const bundled = [...packages].map((name) => ({ name, folder: join(WEB, "node_modules", name) }));
  const parts: Record<string, string> = {
    hash: createHash("sha256").update(script).digest("base64"),
    style: `${bundle("src/styles/all.css")}.prose{${bundle("../src/session/render/prose.css")}}`,
    shelf: packed(JSON.stringify(shelf)),
    engine: packed(engine),
    script,
    licences: licences([...bundled, ...cratesIn(CRATE, TARGET)]).replaceAll("--", "- -"),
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

// What the tests and the benchmark share.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { deflateSync } from "node:zlib";

export const ROOT = join(import.meta.dirname, "../..");
export const PAGE = join(ROOT, "web/dist/acplab.html");

function onPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export const LAUNCH = {
  executablePath: process.env.CHROMIUM ?? onPath("chromium", "chromium-browser", "google-chrome"),
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
};

/** The native program: the one that `ACPLAB` names, or else one that is built now. */
export function program(profile: "dev" | "release"): string {
  if (process.env.ACPLAB) return process.env.ACPLAB;
  execFileSync("cargo", ["build", "--profile", profile], { cwd: ROOT, stdio: "inherit" });
  const target = process.env.CARGO_TARGET_DIR ?? join(ROOT, "target");
  return join(target, profile === "dev" ? "debug" : profile, "acplab");
}

/** The fragment of a link that carries this notebook. */
export function sharing(markdown: string): string {
  return `#share=${deflateSync(markdown).toString("base64url")}`;
}

export function notebookOf(...cells: string[]): string {
  return `# A test\n\n${cells.map((code) => `\`\`\`acp\n${code}\n\`\`\`\n`).join("\n")}`;
}

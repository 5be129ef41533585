// Compiles the Rust core to WebAssembly, with whichever toolchain can.

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";

export const TARGET = "wasm32-unknown-unknown";
export const CRATE = join(import.meta.dirname, "../engine");
const DEBIAN = { cargo: "/usr/bin/cargo", rustc: "/usr/bin/rustc" };

interface Toolchain {
  cargo: string;
  flags: string[];
  environment: Record<string, string>;
}

function printed(rustc: string, ...flags: string[]): string {
  const result = spawnSync(rustc, flags, { encoding: "utf8" });
  return result.status === 0 ? result.stdout.trim() : "";
}

function withTarget(): Toolchain | undefined {
  const has = (): boolean =>
    existsSync(printed("rustc", "--print", "target-libdir", "--target", TARGET));
  if (!has()) spawnSync("rustup", ["target", "add", TARGET], { stdio: "ignore" });
  return has() ? { cargo: "cargo", flags: [], environment: {} } : undefined;
}

/** Debian ships the standard library's source, from which cargo can build the target's. */
function fromSource(): Toolchain | undefined {
  const sysroot = printed(DEBIAN.rustc, "--print", "sysroot");
  if (!sysroot || !existsSync(join(sysroot, "lib/rustlib/src/rust/library"))) return undefined;
  const linker = readdirSync("/usr/bin").findLast((name) => name.startsWith("wasm-ld"));
  if (!linker) return undefined;
  return {
    cargo: DEBIAN.cargo,
    flags: ["-Zbuild-std=std,panic_abort"],
    environment: {
      RUSTC: DEBIAN.rustc,
      RUSTC_BOOTSTRAP: "1",
      CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: linker,
    },
  };
}

export function modulePath(profile: string): string {
  return join(CRATE, "target", TARGET, profile, "acplab_engine.wasm");
}

export function compileEngine(profile: string): void {
  const toolchain = fromSource() ?? withTarget();
  if (!toolchain) {
    throw new Error(
      `Rust cannot build for ${TARGET} here. Run \`rustup target add ${TARGET}\`, ` +
        "or on Debian install rustc-web, cargo-web, rust-web-src and lld-22.",
    );
  }
  const flags = ["--target", TARGET, "--target-dir", "target", "--profile", profile];
  execFileSync(toolchain.cargo, ["build", ...flags, ...toolchain.flags], {
    cwd: CRATE,
    env: { ...process.env, ...toolchain.environment },
    stdio: "inherit",
  });
}

// The page as a test uses it. Every test fails if the page throws, or asks the network for anything.

import { spawnSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { test as base, expect, type Locator, type Page } from "@playwright/test";
import { notebookOf, PAGE, sharing } from "../scripts/browser";

export const MACHINES = `act coin, tea, coffee
Machine = coin . (tea + coffee) . Machine
Moody = coin . tea . Moody + coin . coffee . Moody`;

export const ENDLESS = "len({i for i in 1..9999, j in 1..9999, k in 1..9999, i + j + k < 0})";

export function cellsOf(text: string) {
  const blocks = text.matchAll(
    /^(`{3,})acp(.*)\n([^]*?)^\1\n(?:\s*^(`{3,})output.*\n([^]*?)^\4$)?/gm,
  );
  return [...blocks].map(([, , marks = "", code = "", , output]) => ({ marks, code, output }));
}

/**
 * The page breaks lines at its own width, and says where an error is. A recorded comment that was
 * broken repeats its `#`.
 */
export function unwrapped(text: string): string {
  return text
    .replace(/^ *((-->|:::) .*|\d* *\|)/gm, "")
    .replace(/\n +# /g, " ")
    .replace(/\s+/g, " ")
    .trim();
}

export class Bench {
  constructor(
    readonly page: Page,
    readonly address: string,
  ) {}

  async open(fragment = ""): Promise<void> {
    await this.page.goto("about:blank");
    await this.page.goto(this.address + fragment);
    await this.idle();
  }

  async openCells(...cells: string[]): Promise<void> {
    await this.open(sharing(notebookOf(...cells)));
  }

  async idle(): Promise<void> {
    await this.page.locator("main[aria-busy=false]").waitFor({ timeout: 100_000 });
  }

  /** A picture learns its size a frame after it appears, and the notes above it come later. */
  async laidOut(): Promise<void> {
    await this.page.getByRole("heading", { name: "A test" }).waitFor();
    await this.nextFrames();
  }

  async nextFrames(): Promise<void> {
    await this.page.evaluate(
      () => new Promise((painted) => requestAnimationFrame(() => requestAnimationFrame(painted))),
    );
  }

  /** Only quick cells run again after a click. With a slow clock they are quick on any machine. */
  async slowClock(): Promise<void> {
    await this.page.addInitScript(() => {
      const now = performance.now.bind(performance);
      performance.now = () => now() / 100;
    });
  }

  /** Runs the code and then an endless statement, and waits until that one has its turn. */
  async runEndlessly(index: number, code: string): Promise<void> {
    await this.write(index, `${code}\n6 * 707\n${ENDLESS}`);
    await this.editor(index).press("Control+Enter");
    await expect(this.cell(index).locator(".replies:not(.outdated)")).toContainText("4242");
  }

  cell(index: number): Locator {
    return this.page.locator(".cell").nth(index);
  }

  editor(index: number): Locator {
    return this.cell(index).locator(".cm-content");
  }

  /** By keys, since the editor may reset the selection that `fill` makes, and keep the old text. */
  async write(index: number, code: string): Promise<void> {
    await this.editor(index).press("ControlOrMeta+a");
    await (code ? this.page.keyboard.insertText(code) : this.page.keyboard.press("Delete"));
  }

  shown() {
    return this.page.locator(".cell").evaluateAll((all) =>
      all.map((cell) => ({
        code: [...cell.querySelectorAll(".cm-line")].map((it) => it.textContent).join("\n"),
        status: cell.getAttribute("data-status"),
        isCurrent: cell.hasAttribute("data-status") && !cell.querySelector(".outdated"),
        output: [...cell.querySelectorAll(":not(.aside) > .said :is(pre, .line)")]
          .map((it) => it.textContent)
          .join("\n"),
      })),
    );
  }

  async expectCells(...codes: string[]): Promise<void> {
    await expect.poll(async () => (await this.shown()).map(({ code }) => code)).toEqual(codes);
  }

  /** One of the buttons that show when the pointer is over a cell. */
  async tool(index: number, name: string): Promise<Locator> {
    await this.editor(index).hover();
    return this.cell(index).getByRole("button", { name, exact: true });
  }

  async press(name: string, within: Locator | Page = this.page): Promise<void> {
    await within.getByRole("button", { name, exact: true }).click();
    await this.idle();
  }

  async enter(index: number, code: string): Promise<void> {
    await this.write(index, code);
    await this.editor(index).press("Shift+Enter");
    await this.idle();
  }

  /** Gives the path of the file that the action downloads. */
  async download(action: () => Promise<unknown>): Promise<string> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    const path = base.info().outputPath(download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  downloadAs(item: RegExp): Promise<string> {
    return this.download(async () => {
      await this.press("Download");
      await this.page.getByRole("button", { name: item }).click();
    });
  }

  async expectToReplay(): Promise<void> {
    const { status, said } = acplab("test", await this.downloadAs(/^Notebook/));
    expect(status, said).toBe(0);
  }

  async drop(files: Record<string, string>): Promise<void> {
    const dataTransfer = await this.page.evaluateHandle((texts) => {
      const transfer = new DataTransfer();
      for (const [name, text] of Object.entries(texts)) transfer.items.add(new File([text], name));
      return transfer;
    }, files);
    await this.page.dispatchEvent("main", "drop", { dataTransfer });
  }
}

export function acplab(...words: string[]): { status: number | null; said: string } {
  const { status, stdout, stderr } = spawnSync(process.env.ACPLAB ?? "", words, {
    encoding: "utf8",
  });
  return { status, said: stdout + stderr };
}

export const test = base.extend<{ bench: Bench }>({
  bench: async ({ page, context }, use, { project }) => {
    const served = process.env.SERVED_PAGE ?? "";
    const address = project.name === "file" ? pathToFileURL(PAGE).href : served;
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(error.error().stack ?? ""));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("request", (request) => {
      if (!/^(blob|data|file):/.test(request.url()) && request.url() !== served)
        faults.push(request.url());
    });
    await use(new Bench(page, address));
    expect(faults).toEqual([]);
  },
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { notebookOf, ROOT, sharing } from "../scripts/browser";
import { acplab, Bench, test } from "./harness";

test("work survives a reload, a closed tab, and two tabs at once", async ({
  bench,
  page,
  context,
}) => {
  await bench.open();
  await bench.write(1, "step Machine # first");
  await page.reload();
  await expect(bench.editor(1)).toContainText("first");
  const other = new Bench(await context.newPage(), bench.address);
  await other.open();
  await other.write(1, "step Machine # second");
  await expect(page.getByText("Another tab has changed")).toBeVisible();
  await expect(bench.editor(1)).toContainText("second");
  await other.drop({ "one.aut": 'des (0, 1, 1)\n(0, "tick", 0)\n' });
  await expect(page.getByRole("button", { name: "one.aut", exact: true })).toBeVisible();
  await bench.enter(1, 'states(import("one.aut")) # third');
  await expect(bench.cell(1).locator(".said")).toHaveText("1");
  await other.page.close();
  await bench.open();
  await expect(bench.editor(1)).toContainText("third");
  await expect(page.locator("nav .own a")).toHaveCount(1);
});

test("the page says when the browser will not store", async ({ bench, page }) => {
  await page.addInitScript(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await bench.open();
  await bench.enter(1, "1 + 1");
  await expect(page.getByRole("alert")).toContainText("not storing your work");
  await expect(bench.cell(1).locator(".said")).toHaveText("2");
});

test("a link carries a notebook, and leaves the reader's own alone", async ({ bench, page }) => {
  await bench.open();
  await bench.write(1, "step Machine # sent");
  await bench.press("Share");
  await expect(page.getByRole("dialog")).toBeVisible();
  const link = await page.getByRole("dialog").getByLabel("Link").inputValue();
  await bench.press("Close");
  await bench.write(1, "step Machine # mine");
  await bench.open(new URL(link).hash);
  await expect(bench.editor(1)).toContainText("sent");
  await bench.write(1, "step Machine # changed");
  await page.locator("nav .own a").nth(1).click();
  await expect(bench.editor(1)).toContainText("mine");
});

test("a stranger's text stays text, and has a limit", async ({ bench, page }) => {
  const markup = "<img src=x onerror=document.title='owned'>";
  const notes = `${markup}\n\n[go](javascript:document.title='owned') ![x](x.png)\n\n`;
  await bench.open(sharing(notes + notebookOf(`act "${markup}"\nstep "${markup}"`)));
  await expect(page.locator(".prose").first()).toContainText(markup);
  await expect(page.locator("main img, main script, main [href^=javascript]")).toHaveCount(0);
  await bench.open(sharing("x".repeat(20_000_000)));
  await expect(page.locator(".notice")).toContainText("at most 1 MB");
  await bench.open(sharing(notes).slice(0, -9));
  await expect(page.locator(".notice")).toContainText("damaged");
  await bench.drop({ "large.md": "x".repeat(34_000_000) });
  await expect(page.getByText("larger than the limit of 32 MB")).toBeVisible();
  const output = `\n\`\`\`output\n${"a long reply\n".repeat(100_000)}\`\`\`\n`;
  await bench.drop({ "own.md": notebookOf("1 + 1") + output });
  await expect(bench.cell(0).locator(".said")).toHaveText("2");
});

test("a notebook of Jupyter's opens, and runs", async ({ bench, page }) => {
  const cells = [
    { cell_type: "markdown", metadata: {}, source: ["# From Jupyter"] },
    { cell_type: "code", metadata: {}, outputs: [], source: ["act a\n", "check a ~ a + a"] },
  ];
  await bench.open();
  await bench.drop({ "lab.ipynb": JSON.stringify({ nbformat: 4, metadata: {}, cells }) });
  await expect(page.getByRole("heading", { name: "From Jupyter" })).toBeVisible();
  await expect(bench.cell(0)).toContainText("true:");
});

test("dropped systems are imported, and scripts opened and downloaded", async ({ bench, page }) => {
  await bench.open();
  await bench.drop({
    "ring.aut": 'des (0, 2, 2)\n(0, "ping", 1)\n(1, "pong", 0)\n',
    "weights.pnml": readFileSync(join(ROOT, "tests/files/weights.pnml"), "utf8"),
    "copy.pas": "PROGRAM copy; VAR x: 0..1; BEGIN read(x); write(x) END.",
  });
  await expect(page.locator(".notice")).toHaveCount(3);
  await page.reload();
  for (const [index, name] of ["ring.aut", "weights.pnml", "copy.pas"].entries()) {
    await bench.press(name);
    await expect(
      bench
        .cell(2 + index)
        .locator(".choice")
        .first(),
    ).toBeVisible();
  }
  await bench.drop({ "mine.acp": 'act a\nX = a . X\nexport X to "x.aut"\nassert X ~ a^w' });
  const written = await bench.download(() => bench.press("x.aut"));
  expect(readFileSync(written, "utf8")).toContain('"a"');
  expect(acplab("run", await bench.downloadAs(/^Script/)).status).toBe(0);
});

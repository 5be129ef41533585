import { expect } from "@playwright/test";
import { MACHINES, test } from "./harness";

test("an edit outdates the replies below it, until they run again", async ({ bench, page }) => {
  await bench.openCells("act a, b\nX = a", "check X ~ a");
  await expect(bench.cell(1)).toContainText("true:");
  await bench.enter(0, "act a, b\nX = b");
  await expect(bench.cell(1)).toContainText("Outdated");
  await page.keyboard.press("Shift+Enter");
  await expect(bench.cell(1)).toContainText("false:");
  await expect(page.locator(".outdated")).toHaveCount(0);
  await bench.enter(2, "assert X ~ a");
  await bench.enter(3, "check Nothing ~ a");
  await bench.expectToReplay();
});

test("the editor colours, completes, explains and underlines", async ({ bench, page }) => {
  await bench.openCells(MACHINES, "");
  await expect(bench.editor(0).locator(".is-keyword").first()).toHaveText("act");
  await bench.editor(1).pressSequentially("step Mac");
  const list = page.locator(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)");
  await expect(list.getByRole("option", { name: "Machine" })).toBeVisible();
  // The editor ignores keys while a list is new.
  await page.keyboard.press("ArrowDown", { delay: 200 });
  await page.keyboard.press("Tab");
  await expect(bench.editor(1)).toHaveText("step Machine");
  await page.keyboard.press("F1");
  await expect(page.getByRole("tooltip")).toContainText("Machine = coin");
  await page.keyboard.type(" + Mody ");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("Mody");
});

test("Stop keeps the definitions, also those of the cell itself", async ({ bench, page }) => {
  await bench.openCells("act a, b", "", "");
  await bench.runEndlessly(1, "X = a . X");
  await expect(page.locator(".progress")).toBeVisible();
  await bench.press("Stop");
  await expect(bench.cell(1)).toContainText("interrupted");
  await bench.enter(2, "check X ~ a^w");
  await expect(bench.cell(2)).toContainText("true:");
  await bench.expectToReplay();
});

test("deep recursion works, and limits are errors that the page outlives", async ({ bench }) => {
  await bench.openCells(
    "act a\nlet count(n) = if n == 0 then 0 else 1 + count(n - 1)\ncount(1000)",
    `${"(".repeat(100_000)}a${")".repeat(100_000)}`,
    "set max_memory 16\nC(n) = a . C(n + 1)\nlen({(i, j) for i in 1..900, j in 1..900})",
    "count(7)",
  );
  await expect(bench.cell(0).locator(".said")).toHaveText("1000");
  await expect(bench.cell(1).locator(".error")).toContainText(/nest/);
  await expect(bench.cell(2).locator(".error")).toContainText("16 MB of memory");
  await expect(bench.cell(3).locator(".said")).toHaveText("7");
});

test("a walk needs the keyboard alone", async ({ bench, page }) => {
  await bench.openCells(`${MACHINES}\nstep Machine`);
  const focused = page.locator(".choice:focus");
  for (let count = 0; count < 80 && (await focused.count()) === 0; count++)
    await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(focused).toContainText("--tea-->");
  await page.keyboard.press("Enter");
  await expect(bench.editor(0)).toContainText("do coin; do tea");
});

test("a trap on a step that is not taken costs the walk nothing", async ({ bench, page }) => {
  await bench.openCells(`act a, b, c
Deep(n) = if n == 0 then a else (Deep(n - 1) || a)
C(n) = a . C(n + 1) + b . b . a . Deep(90000) + when n == 0: sum i in 1..90: c(i) . c(i)
step C(0)`);
  const current = page.locator(".node.current title");
  await page.locator(".choice").first().click();
  await expect(current).toHaveText("C(1)");
  await expect.poll(() => page.workers().length).toBe(1);
  await page.locator(".choice").first().click();
  await expect(current).toHaveText("C(2)");
  await expect(page.locator(".error")).toHaveCount(0);
});

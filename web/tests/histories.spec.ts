import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { notebookOf } from "../scripts/browser";
import { acplab, cellsOf, ENDLESS, MACHINES, test, unwrapped, type Bench } from "./harness";

const CODE = [
  "chek P ~ P",
  "check P ~ q\nQ = b . Q",
  "check P ~ Q",
  "Q = a . Q",
  "check coffee ~ tea",
  "game tea + coffee, tea",
  "step tea + coffee + back . P",
  "step P || Q",
  ":random",
  "check deadlock_free(a . b . delta)",
  "step path",
  "goal L: a + a = a",
  "prove b . (a + a) = b . a by L",
];

/** Each reply that is not greyed must be the one that the native program records. */
async function expectFresh(bench: Bench): Promise<void> {
  await bench.idle();
  const cells = (await bench.shown()).filter(
    ({ status, code }) => status ?? !code.startsWith("Type "),
  );
  const path = test.info().outputPath("fresh.md");
  const codes = cells.map(({ code }) => code.replace(ENDLESS, "#"));
  writeFileSync(path, notebookOf(...codes).replaceAll("```acp", "```acp fails"));
  acplab("test", "--update", path);
  const recorded = cellsOf(readFileSync(path, "utf8"));
  for (const [index, { isCurrent, output, code }] of cells.entries()) {
    const said = code.includes(ENDLESS) ? output.replace(/error: interrupted[^]*/, "") : output;
    if (isCurrent)
      expect(unwrapped(said), codes.join("\n--\n")).toBe(unwrapped(recorded[index]?.output ?? ""));
  }
}

for (const seed of [1, 2, 3]) {
  test(`random history ${seed} shows what the native program prints`, async ({ bench, page }) => {
    let state = seed * 7919;
    const below = (count: number): number => (state = (state * 48271) % 0x7fffffff) % count;
    const code = (): string => CODE[below(CODE.length)] ?? "";
    const first = "act a, b, tea, coffee, back\nP = a . P\nQ = a . Q + b . P";
    await bench.openCells(first, code(), CODE[4 + seed] ?? "", code(), code(), "step Q");
    for (let step = 0; step < 14; step++) {
      const index = 1 + below((await page.locator(".cell").count()) - 1);
      const moves = page
        .locator(".replies:not(.outdated) .activity")
        .locator(
          "button.choice, button[title=back][aria-disabled=false], button[title=random][aria-disabled=false]",
        );
      const kind = step === 7 ? "stop" : below(10);
      if (kind === "stop") {
        await bench.runEndlessly(index, "check P ~ Q");
        await page.getByRole("button", { name: "Stop" }).click();
      } else if (kind < 4 && (await moves.count()) > 0) {
        await moves.nth(below(await moves.count())).click();
      } else if (kind === 4 || kind === 5) {
        await bench.write(index, code());
      } else if (kind === 6) {
        await (await bench.tool(index, step > 10 ? "Delete" : "Move down")).click();
      } else if (kind === 7) {
        await page.reload();
      } else {
        const last = page.locator(".cell", { hasNotText: ENDLESS }).last();
        await last.getByRole("button", { name: "Run this cell" }).click();
      }
      await expectFresh(bench);
    }
  });
}

test("a typo above hangs nothing", async ({ bench, page }) => {
  await bench.openCells("act a\nP = a . P", "chek P ~ P", "check P ~ P)", "check deadlock_free(P)");
  await bench.press("Run this cell", bench.cell(3));
  await expect(bench.cell(3)).toContainText("true");
  await bench.write(3, "check deadl");
  await expect(page.getByRole("option", { name: "deadlock_free" })).toBeVisible();
});

test("a click plays the move that it names, also after a reload", async ({ bench, page }) => {
  await bench.slowClock();
  await bench.openCells(
    "act tea, coffee; check coffee ~ tea",
    "game tea + coffee, tea",
    "step tea",
  );
  await bench.cell(1).locator(".choice", { hasText: "coffee" }).click();
  await expect(bench.cell(1)).toContainText("You win");
  await expectFresh(bench);
  await expect(page.locator(".outdated")).toHaveCount(0);
  await page.reload();
  await expect(bench.cell(1)).toContainText("You win");
});

test("a click greys the cells whose replies it changes", async ({ bench }) => {
  await bench.slowClock();
  await bench.openCells("act a, b\ngoal L: a + a = a", "prove b . (a + a) = b . a by L");
  await expect(bench.cell(1)).toHaveAttribute("data-status", "error");
  await bench.press("Hint");
  await expect(bench.cell(1)).not.toContainText("Outdated");
  await bench.press("Follow the hint");
  await bench.press("Run again");
  await expect(bench.cell(1)).toHaveAttribute("data-status", "ok");
});

test("a stopped cell stays stopped through edits, downloads and reloads", async ({
  bench,
  page,
}) => {
  await bench.openCells(MACHINES, "", "check X ~ tea");
  await bench.runEndlessly(1, "X = tea");
  await page.getByRole("button", { name: "Stop" }).dblclick();
  await bench.idle();
  await bench.write(0, "act tea");
  await bench.expectToReplay();
  await expect(page.locator(".notice")).toContainText("In cell 2");
  await page.reload();
  await expect(bench.cell(2)).toContainText("true:");
  await expect(bench.cell(1)).toContainText("interrupted");
});

test("a cell that is mended while it runs gives way", async ({ bench, page }) => {
  await bench.openCells("act a", "");
  await bench.write(1, ENDLESS);
  await page.keyboard.press("Control+Enter");
  await expect(bench.cell(1)).toHaveClass(/running/);
  await bench.enter(1, "check a ~ a");
  await expect(bench.cell(1).locator(".said")).toContainText("true");
});

test("no button asks about definitions that have changed since", async ({ bench, page }) => {
  await bench.openCells("act a, b; P = a; Q = b\ncheck P ~ Q\nQ = a");
  await bench.press("Play the game");
  await expect(page.locator(".notice")).toContainText("a cell of its own");
  await expect(page.locator(".cell")).toHaveCount(1);
});

test("a slip is underlined in its own cell, until it is mended", async ({ bench, page }) => {
  await bench.openCells("act a\nP(n) = a . P(n) + when n > 0: a . P(n, n)", "");
  await bench.enter(1, "info P(0)");
  await expect(bench.cell(0).locator(".cm-lintRange-warning")).toHaveText(["P(n, n)"]);
  await bench.write(0, "act a\nP(n) = a . P(n)");
  await expect(page.locator(".cm-lintRange-warning")).toHaveCount(0);
});

test("an underline goes when its cause is mended above", async ({ bench, page }) => {
  await bench.openCells("act a", "");
  await bench.write(1, "check a ~ b");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("b");
  await page.keyboard.press("Control+Shift+M");
  await expect(page.locator(".cm-panel-lint")).toContainText("unknown name");
  await bench.write(0, "act a, b");
  await expect(page.locator(".cm-lintRange-error")).toHaveCount(0);
});

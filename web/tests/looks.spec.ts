import { AxeBuilder } from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { sharing } from "../scripts/browser";
import { MACHINES, test } from "./harness";

const EVERY_VIEW = [
  `${MACHINES}\ncheck Machine ~ Moody`,
  "step Machine || Moody\n1; why 1",
  "rounds Machine, Moody",
  "game strong Machine, Moody",
  "goal (coin + coin) . tea = coin . tea",
  "check deadlock_free(coin . delta || tea)",
  "check Mody ~ Machine",
];

for (const [colorScheme, width] of [
  ["light", 1366],
  ["dark", 375],
] as const) {
  test(`axe finds nothing serious, and nothing overflows: ${colorScheme}, ${width}`, async ({
    bench,
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    const examine = async () => {
      const { violations } = await new AxeBuilder({ page }).analyze();
      const serious = violations.filter(
        ({ impact }) => impact === "serious" || impact === "critical",
      );
      expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual(
        [],
      );
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
        width,
      );
    };
    await bench.openCells(...EVERY_VIEW);
    await bench.press("Path");
    await bench.press("Components");
    await page.locator(".board .chip").first().click();
    await bench.idle();
    await examine();
    for (const path of [
      "welcome",
      "sessions/tutorial",
      "sessions/exercises/1-lift",
      "docs/workbench",
    ]) {
      await bench.open(`#open=${path}.md`);
      await examine();
    }
  });
}

test("a note sets its formulas, and names what it cannot set", async ({ bench, page }) => {
  const deepest = `${"\\begin{matrix}".repeat(99)}x${"\\end{matrix}".repeat(99)}`;
  const formulas = [
    "\\def\\go#1{\\xrightarrow{#1}}",
    "p \\not\\go{a}",
    deepest,
    "\\def\\a{\\a}\\a",
  ];
  await bench.open(sharing(formulas.map((latex) => `$$${latex}$$\n\n`).join("")));
  await expect(page.locator(".prose math")).toHaveCount(2);
  await expect(page.locator(".note-fault")).toContainText("more than 200000 symbols");
});

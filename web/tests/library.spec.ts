import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "@playwright/test";
import { notebookOf, PAGE, ROOT, sharing } from "../scripts/browser";
import { acplab, Bench, cellsOf, test, unwrapped } from "./harness";

const SESSIONS = readdirSync(join(ROOT, "sessions"), { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: readFileSync(join(ROOT, "sessions", path), "utf8") }));

function isExercise(text: string): boolean {
  return cellsOf(text).some(({ marks }) => marks.includes("check"));
}

test("every notebook gives its recorded output", async ({ bench, page }) => {
  test.slow();
  await bench.open();
  for (const { path, text } of SESSIONS.filter((it) => !isExercise(it.text))) {
    const fragment = path === "tutorial.md" ? sharing(text) : `#open=sessions/${path}`;
    const shown = await page.locator("article").elementHandle();
    await page.goto(bench.address + fragment);
    await shown.waitForElementState("hidden");
    await bench.idle();
    const cells = await bench.shown();
    const recorded = cellsOf(text);
    expect(cells.length, path).toBe(recorded.length);
    recorded.forEach(({ marks, code, output }, index) => {
      expect.soft(cells[index]?.status !== "ok", `${path}\n${code}`).toBe(marks.includes("fails"));
      if (output === undefined) return;
      expect
        .soft(unwrapped(cells[index]?.output ?? ""), `${path}\n${code}`)
        .toBe(unwrapped(output));
    });
  }
});

test("every exercise passes its solution", async ({ bench, page }) => {
  test.slow();
  await bench.open();
  // The solution of a drill is no text that a student could type: it picks from the reference.
  const fixed = SESSIONS.filter((it) => isExercise(it.text) && !it.text.includes("given drill"));
  for (const { path, text } of fixed) {
    const shown = await page.locator("article").elementHandle();
    await page.goto(`${bench.address}#open=sessions/${path}`);
    await shown.waitForElementState("hidden");
    await bench.write(-1, cellsOf(text).find((it) => it.marks.includes("solution"))?.code ?? "");
    await bench.press("Check my answer");
    await expect(page.locator(".guide.passed"), path).toBeVisible();
  }
});

test("an exercise gives feedback, and its download gets the same marks", async ({
  bench,
  page,
}) => {
  await bench.open("#open=sessions/exercises/1-lift.md");
  await expect(page.locator("main")).not.toContainText(/Wanted|ajar/);
  await bench.enter(-1, "Lift = up . down . Lift");
  await bench.press("Check my answer");
  await expect(page.locator(".guide")).toContainText(
    /failed +It behaves as described[^]*0 of 4 points/,
  );
  const answer = await bench.download(() => bench.press("Download my answer"));
  expect(acplab("grade", "1-lift", answer).said).toContain(",failed,0,4,");
});

test("the tutorial checks each lesson, and is taken up again", async ({ bench, page }) => {
  await bench.open();
  await page.getByRole("link", { name: "Start the tutorial" }).click();
  const guide = page.locator(".guide");
  await expect(guide).toContainText("Lesson 1 of");
  await bench.enter(-1, "act coin, tea, coffee");
  await expect(guide).toContainText("Lesson 2 of");
  await bench.enter(-1, "Once = coin . tea");
  await expect(guide).toContainText("Not yet");
  await bench.press("Hint");
  await expect(guide).toContainText("Three actions");
  await bench.press("Skip");
  await bench.open("#open=sessions/tutorial.md");
  const count = Number(await guide.locator("progress").getAttribute("max"));
  for (let lesson = 3; lesson <= count; lesson++) {
    await expect(guide).toContainText(`Lesson ${lesson} of`);
    await bench.idle();
    await bench.press("Answer");
    await page.keyboard.press("Shift+Enter");
  }
  await expect(guide).toContainText("You have finished");
  await bench.expectToReplay();
});

test("links lead through the book and the manual", async ({ bench, page }) => {
  await bench.open("#open=sessions/README.md");
  await page.locator("main").getByRole("link", { name: "A calculator" }).click();
  await expect(page.getByRole("heading", { name: "A calculator" })).toBeInViewport();
  await page.locator("nav").getByText("Reference", { exact: true }).click();
  await page.locator("nav").getByRole("link", { name: "Commands" }).click();
  await expect(page.getByRole("heading", { name: "Commands", level: 1 })).toBeVisible();
});

test("a teacher's course opens on its first notebook", async ({ bench, page }, info) => {
  const folder = info.outputPath("course");
  mkdirSync(folder, { recursive: true });
  const first = notebookOf('load "shared.acp"\ncheck X ~ a^w');
  writeFileSync(join(folder, "1-first.md"), `![Two machines](machines.svg)\n\n${first}`);
  copyFileSync(join(ROOT, "docs/machines.svg"), join(folder, "machines.svg"));
  writeFileSync(join(folder, "shared.acp"), "act a; X = a . X");
  copyFileSync(join(ROOT, "sessions/exercises/1-lift.md"), join(folder, "2-lift.md"));
  const made = info.outputPath("course.html");
  expect(acplab("render", folder, "--workbench", PAGE, "-o", made).said).toContain(
    "cannot be secret",
  );
  expect(/id="course">.*/.exec(readFileSync(made, "utf8"))?.[0]).not.toContain("ajar");
  await new Bench(page, pathToFileURL(made).href).open();
  await expect(bench.cell(0)).toContainText("true:");
  await expect(page.getByAltText("Two machines")).not.toHaveJSProperty("naturalWidth", 0);
  await page.locator("nav").getByRole("link", { name: "A lift" }).first().click();
  await expect(page.locator(".guide")).toBeVisible();
  await bench.enter(-1, "Lift = up . down . Lift");
  await bench.press("Check my answer");
  await expect(page.locator(".guide")).toContainText("0 of 4 points");
});

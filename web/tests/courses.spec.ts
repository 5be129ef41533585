import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, type Page } from "@playwright/test";
import { notebookOf, PAGE } from "../scripts/browser";
import { acplab, Bench, test } from "./harness";

function exercise(wanted: string, given = "act a, b"): string {
  const cells = { given, answers: "P", check: `# It is right\nassert P ~ ${wanted}` };
  const fenced = Object.entries(cells).map(
    ([role, code]) => `\`\`\`acp ${role}\n${code}\n\`\`\`\n`,
  );
  return `# The task\n\n${fenced.join("\n")}`;
}

function course(page: Page, name: string, files: Record<string, string>): Bench {
  const folder = test.info().outputPath(name);
  mkdirSync(folder, { recursive: true });
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  expect(acplab("render", folder, "--workbench", PAGE, "-o", `${folder}.html`).status).toBe(0);
  return new Bench(page, pathToFileURL(`${folder}.html`).href);
}

test("an answer keeps its task through a second edition and another course", async ({ page }) => {
  const guide = page.locator(".guide");
  const bench = course(page, "ours", { "exercise.md": exercise("a") });
  await bench.open();
  await bench.enter(-1, "P = a");
  await bench.press("Check my answer");
  await bench.open();
  await expect(guide).toContainText(/1 of 1 point(?!s)/);
  await expect(page.locator("nav")).toContainText("solved");

  const other = course(page, "theirs", { "exercise.md": exercise("a . a") });
  await other.open();
  await expect(page.locator("main")).not.toContainText("P = a");
  await expect(page.locator("nav")).not.toContainText("solved");
  await page.getByText("From other courses").click();
  await page.locator("nav .own a").click();
  await expect(other.editor(1)).toHaveText("P = a");
  await other.enter(1, "P = a . a");
  await other.press("Check my answer");
  await expect(guide).toContainText(/0 of 1 point(?!s)/);
  await other.enter(1, "P = a");
  await other.press("Check my answer");
  await expect(guide).toContainText(/1 of 1 point(?!s)/);

  await course(page, "ours", { "exercise.md": exercise("b") }).open();
  await expect(page.locator(".banner")).toContainText("The task has changed");
  await bench.press("Check my answer");
  await expect(guide).toContainText(/1 of 1 point(?!s)/);
  await bench.press("Bring my answer to the new task");
  await expect(page.locator(".banner")).toHaveCount(0);
  await expect(bench.editor(1)).toHaveText("P = a");
  await bench.press("Check my answer");
  await expect(guide).toContainText(/0 of 1 point(?!s)/);
});

test("an answer follows a renamed task, and is never checked against a changed model", async ({
  page,
}) => {
  const task = exercise("M", 'act a, b\nM = import("m.aut")');
  const model = (action: string) => `des (0, 1, 1)\n(0, "${action}", 0)\n`;
  const bench = course(page, "moving", { "first.md": task, "m.aut": model("a") });
  await bench.open();
  await bench.enter(-1, "P = a . P");
  rmSync(test.info().outputPath("moving", "first.md"));
  await course(page, "moving", { "second.md": task }).open();
  await bench.press("Check my answer");
  await expect(page.locator(".guide")).toContainText(/1 of 1 point(?!s)/);
  await course(page, "moving", { "m.aut": model("b") }).open();
  await expect(page.getByRole("button", { name: "Check my answer" })).toBeDisabled();
  await bench.press("Bring my answer to the new task");
  await bench.press("Check my answer");
  await expect(page.locator(".guide")).toContainText(/0 of 1 point(?!s)/);
});

test("links lead to the student's copy and to the course's files, and Back to the place", async ({
  page,
}) => {
  const bench = course(page, "linked", {
    "1.md": `${notebookOf("1")}${"Prose.\n\n".repeat(60)}[Next](100%.md)`,
    "100%.md":
      "---\ntitle: All of it\n---\n\n[First](1.md) [Model](m.aut) [Sheet](s.pdf)\n\n```acp\n# no title\n```\n",
    "m.aut": "des (0, 0, 1)\n",
    "s.pdf": "%PDF",
  });
  const link = (name: string) => page.locator("main").getByRole("link", { name });
  await bench.open("#open=course/1.md");
  await bench.write(0, "2");
  await link("Next").click();
  await expect(page).toHaveTitle(/All of it/);
  for (const [name, start] of Object.entries({ Model: "des", Sheet: "%PDF" })) {
    expect(readFileSync(await bench.download(() => link(name).click()), "utf8")).toContain(start);
  }
  await page.goBack();
  await expect(link("Next")).toBeInViewport();
  await link("Next").click();
  await link("First").click();
  await bench.expectCells("2");
  await link("Open the original").click();
  await bench.expectCells("1");
});

test("the page and the grader read an answer alike", async ({ bench, page }) => {
  await bench.open("#open=sessions/exercises/1-lift.md");
  await bench.enter(-1, "acp> Lift = open(0) . close . open(1) . close . open(2)");
  await bench.enter(-1, "+ up . Lift");
  await bench.press("Check my answer");
  await expect(page.locator(".guide")).toContainText(/Line 1 of cell 3[^]*1 of 4 points/);
  const answer = await bench.download(() => bench.press("Download my answer"));
  for (const file of [answer, await bench.downloadAs(/^Notebook/)]) {
    expect(acplab("grade", "1-lift", file).said).toContain(",1,4,");
  }
});

test("the tutorial keeps in view what is to be read next", async ({ bench, page }) => {
  await page.setViewportSize({ width: 1280, height: 800 });
  await bench.open("#open=sessions/tutorial.md");
  const guide = page.locator(".guide");
  for (let lesson = 1; lesson < 7; lesson++) await bench.press("Skip");
  await bench.enter(-1, "check Machine ~ Moody");
  await expect(guide.getByText("Not yet")).toBeInViewport();
  const overlap = async () => {
    const [cell, bar] = [await bench.cell(-2).boundingBox(), await guide.boundingBox()];
    return cell && bar && cell.y + cell.height - bar.y;
  };
  await expect.poll(overlap).toBeLessThanOrEqual(0);
  await bench.enter(-1, "Machine = tea\ncheck Machine ~_tr Moody");
  await expect(guide).toContainText("Machine = coin");
  await bench.press("Answer");
  await bench.press("Run all");
  await expect(guide).toContainText("Lesson 8");
  await expect(page.getByText("true:").last()).toBeInViewport();
  await bench.open("#open=sessions/tutorial.md");
  await expect(page.getByRole("heading", { name: "A finer question" })).toBeInViewport();
  await expect(page.locator("nav")).toContainText("at lesson 8");
});

test("the tutorial offers to read on only while there is more below", async ({ bench, page }) => {
  await page.setViewportSize({ width: 1280, height: 500 });
  await bench.open("#open=sessions/tutorial.md");
  for (let lesson = 1; lesson < 5; lesson++) await bench.press("Skip");
  await bench.enter(-1, "step Machine");
  const onward = page.getByRole("button", { name: "Read on" });
  await expect(onward).toBeVisible();
  await page.setViewportSize({ width: 1280, height: 1500 });
  await expect(onward).toBeHidden();
  await page.setViewportSize({ width: 1280, height: 500 });
  await bench.cell(-2).locator(".choice").click();
  await expect(page.locator(".guide")).toContainText("no coffee");
  await onward.focus();
  await bench.nextFrames();
  await expect(onward).toBeFocused();
  // A locator's click would scroll first, which a hand does not.
  const { x, y } = (await onward.boundingBox()) ?? { x: 0, y: 0 };
  await page.mouse.click(x + 9, y + 9);
  await expect(page.getByRole("heading", { name: "Taking steps" })).toBeInViewport();
  await expect(bench.editor(-1)).toBeFocused();
});

test("the bars take the focus without scrolling, and Answer shows its cell", async ({
  bench,
  page,
}) => {
  await page.setViewportSize({ width: 1280, height: 500 });
  await bench.open("#open=sessions/tutorial.md");
  const expectToStay = async () => {
    const named = (name: string) => page.getByRole("button", { name, exact: true });
    for (const part of [named("Run all"), page.locator(".guide .feedback"), named("Answer")]) {
      const distance = await part.evaluate((element) => {
        const before = scrollY;
        element.focus();
        return scrollY - before;
      });
      expect(distance, String(part)).toBe(0);
    }
  };
  for (let lesson = 1; lesson < 5; lesson++) await bench.press("Skip");
  await bench.press("Hint");
  await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
  await expectToStay();
  await bench.enter(-1, "step Machine");
  await expect(page.getByRole("heading", { name: "Taking steps" })).toBeAttached();
  await bench.nextFrames();
  await expectToStay();
  await page.keyboard.press("Enter");
  await expect(bench.editor(-1)).toContainText("do ");
  await expect(bench.editor(-1)).toBeInViewport();
  await bench.press("Skip");
  await bench.enter(-1, "check Machine ~ Moody");
  await bench.press("Hint");
  await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
  await expectToStay();
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true });

  test("the drawer closes, and a finger fits on each button", async ({ bench, page }) => {
    await bench.open("#open=welcome.md");
    await bench.press("Library");
    await page.getByRole("link", { name: "A first example" }).click();
    await expect(page.locator("nav")).toBeHidden();
    const sizes = await page
      .locator("button:visible")
      .evaluateAll((all) =>
        all.map((it) => it.getBoundingClientRect()).map((it) => Math.min(it.width, it.height)),
      );
    expect(Math.min(...sizes)).toBeGreaterThanOrEqual(44);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  });
});

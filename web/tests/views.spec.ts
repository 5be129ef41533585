import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { MACHINES, test } from "./harness";

test("the first screen has a verdict and the way to the tutorial", async ({ bench, page }) => {
  await bench.open();
  await expect(page.getByText("Machine and Moody are not strongly bisimilar")).toBeInViewport();
  await expect(page.getByRole("link", { name: "Start the tutorial" })).toBeInViewport();
  await expect(page.getByRole("complementary", { name: "Store" })).toContainText("Moody");
});

test("a walk goes by steps and arrows, and replays", async ({ bench, page }) => {
  await bench.slowClock();
  await bench.openCells(MACHINES, "step Moody", "check Machine ~_tr Moody");
  const walk = bench.cell(1);
  const current = walk.locator(".node.current title");
  await walk.locator(".choice").nth(1).click();
  await expect(current).toHaveText("coffee . Moody");
  await walk.locator(".label[data-choice]").click();
  await expect(current).toHaveText("Moody");
  await bench.press("Why step 1");
  await expect(walk.locator(".aside")).toContainText("choice");
  await bench.press("Path");
  await bench.press("coffee . Moody", walk.locator(".path"));
  await expect(bench.editor(1)).toHaveText("step Moody2; do coffee; why 1; back");
  await expect(page.locator(".outdated")).toHaveCount(0);
  await bench.expectToReplay();
});

test("the picture of an infinite system grows, and follows the walk", async ({ bench, page }) => {
  await bench.openCells("act up\nC(n) = up . C(n + 1)\nstep C(0)");
  await expect(page.locator(".node")).toHaveCount(2);
  for (let count = 1; count <= 20; count++) {
    await page.locator(".choice").click();
    await expect(page.locator(".node.current title")).toHaveText(`C(${count})`);
    if (count === 5) await expect(page.locator(".node")).toHaveCount(7);
  }
  await expect(page.locator(".node.current")).toBeInViewport({ ratio: 0.9 });
});

test("a picture is dragged, panned, zoomed and downloaded", async ({ bench, page }) => {
  await bench.openCells(`${MACHINES}\ndraw Moody`);
  await bench.laidOut();
  const box = async (index: number) =>
    (await page.locator(".node").nth(index).boundingBox()) ?? { x: 0, y: 0, width: 0 };
  const pull = async (x: number, y: number, by: number) => {
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + by, y, { steps: 3 });
    await page.mouse.up();
  };
  const [first, second] = [await box(0), await box(1)];
  await pull(first.x + 20, first.y + 15, 30);
  expect([(await box(0)).x - first.x, (await box(1)).x - second.x].map(Math.round)).toEqual([
    30, 0,
  ]);
  const canvas = await page.locator(".canvas").boundingBox();
  await pull((canvas?.x ?? 0) + 5, (canvas?.y ?? 0) + 5, 60);
  expect((await box(1)).x - second.x).toBeCloseTo(60, 0);
  await bench.press("Zoom in");
  expect((await box(1)).width / second.width).toBeCloseTo(1.3, 1);
  const svg = readFileSync(await bench.download(() => bench.press("SVG")), "utf8");
  expect(svg).toMatch(/^<svg xmlns=.*coffee \. Moody/);
  const png = readFileSync(await bench.download(() => bench.press("PNG")));
  expect(png.readUInt32BE(16)).toBe(2 * Number(/width="(\d+)"/.exec(svg)?.[1]));
});

test("a pinch zooms the picture", async ({ bench, page, context }) => {
  await bench.openCells(`${MACHINES}\ndraw Moody`);
  await bench.laidOut();
  const width = async () => (await page.locator(".node").first().boundingBox())?.width ?? 0;
  const before = await width();
  const { x, y } = (await page.locator(".canvas").boundingBox()) ?? { x: 0, y: 0 };
  const screen = await context.newCDPSession(page);
  const fingers = (apart: number) => [0, 1].map((id) => ({ id, x: x + 9 + id * apart, y: y + 9 }));
  await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(100) });
  await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(150) });
  await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await expect.poll(async () => (await width()) / before).toBeCloseTo(1.5, 1);
});

test("the game of a formula is played on its picture", async ({ bench, page }) => {
  await bench.openCells(`${MACHINES}\ngame Moody |= [coin]<tea>true`);
  await page.locator(".node[data-choice]", { hasText: "coffee . Moody" }).click();
  await expect(page.locator(".activity")).toContainText("You win.");
  await bench.expectToReplay();
});

test("a net shows its tokens, and a network its components", async ({ bench }) => {
  await bench.slowClock();
  const net = "net N {\n  init {p}\n  {p} --a--> {q}\n  {q} --b--> {p}\n}\nstep N";
  await bench.openCells("act a, b", net, "X = a . b . X; Y = b . Y\nstep X || Y");
  const marked = bench.cell(1).locator('[data-tokens="1"] title');
  await expect(marked).toHaveText("p");
  await bench.cell(1).locator(".node[data-choice]").click();
  await expect(marked).toHaveText("q");
  await bench.press("Components");
  await bench.cell(2).locator(".choice").first().click();
  await expect(bench.cell(2).locator(".components .is-mark")).toHaveText("b . X");
});

test("a failed comparison tells its story, and its game is played on the pictures", async ({
  bench,
  page,
}) => {
  await bench.openCells(`${MACHINES}\ncheck Machine ~ Moody`);
  await bench.press("Next move");
  await bench.press("Next move");
  await expect(page.locator(".node.current title")).toHaveText([
    "(tea + coffee) . Machine",
    "tea . Moody",
  ]);
  await bench.press("Next move");
  await expect(page.locator(".narration")).toContainText("can do coffee, but the right cannot");
  await bench.press("Play the game");
  const sides = bench.cell(1).locator(".panel");
  await sides.nth(1).locator(".node[data-choice]", { hasText: "tea . Moody" }).click();
  await sides.nth(0).locator(".label[data-choice]", { hasText: "coffee" }).click();
  await expect(bench.cell(1).locator(".activity")).toContainText("You win.");
  await bench.expectToReplay();
});

test("a true comparison shows its classes, and the rounds play", async ({ bench, page }) => {
  await bench.openCells("act a, b\nX = a . b . X; Y = a . b . a . b . Y\ncheck X ~ Y");
  const classes = (index: number) =>
    bench
      .cell(index)
      .locator(".node")
      .evaluateAll((all) => all.map((it) => it.getAttribute("data-class")).join(""));
  expect(await classes(0)).toMatch(/^(01){3}$|^(10){3}$/);
  await bench.press("Rounds");
  expect(await classes(1)).toBe("000000");
  await bench.press("Play");
  await expect(page.getByText("round 1 of 1")).toBeVisible();
  expect(await classes(1)).toMatch(/^(01){3}$|^(10){3}$/);
});

test("the states that satisfy a formula are marked, and its rounds play", async ({
  bench,
  page,
}) => {
  await bench.openCells(
    "act a, b\ndraw a . a . b |= <a>true",
    "rounds a . a . b |= mu X: <b>true or <a>X",
  );
  const marked = (index: number) =>
    bench.cell(index).locator(".node", { hasText: "✓" }).locator("title");
  await expect(marked(0)).toHaveText(["a . a . b", "a . b"]);
  await expect(page.getByText("round 0 of 3")).toBeVisible();
  await expect(marked(1)).toHaveCount(0);
  await bench.press("Next round");
  await expect(marked(1)).toHaveText(["b"]);
  await bench.press("Play");
  await expect(marked(1)).toHaveText(["a . a . b", "a . b", "b"]);
});

test("a path of evidence becomes the walk, or a chart", async ({ bench, page }) => {
  await bench.openCells("act a, b\nX = a . delta; Y = b\ncheck deadlock_free(X || Y)");
  await bench.press("Draw it as a chart");
  await expect(page.locator(".image img")).toBeVisible();
  await bench.press("Walk this path");
  await expect(bench.cell(1).locator(".activity")).toContainText("deadlock");
  await bench.expectToReplay();
});

test("an equation is proved by clicking subterms", async ({ bench, page }) => {
  await bench.openCells("act a, b, c\ngoal (a + a) . b + delta = a . b");
  await page.locator(".subterm", { hasText: "delta" }).click();
  await page.locator(".rewrite", { hasText: "A6" }).click();
  await expect(page.locator(".equation")).not.toContainText("delta");
  await page.locator(".subterm", { hasText: "a" }).first().click();
  await page.locator(".rewrite", { hasText: "A3" }).click();
  await expect(page.locator(".board")).toContainText("Both sides are now the same");
  await bench.expectToReplay();
});

test("a goal takes back a choice of places, and is proved by its hints", async ({
  bench,
  page,
}) => {
  await bench.openCells("act a\nX = a . X; Z = a . a . Z\ngoal X = Z");
  const back = page.getByRole("button", { name: "Back", exact: true });
  await page.getByLabel("Axiom to apply").selectOption("A3");
  for (const cancel of [() => bench.press("Cancel"), () => page.keyboard.press("Escape")]) {
    await bench.press("Apply backwards");
    await expect(page.locator(".rewrite .is-code")).toHaveText(["1", "2"]);
    await cancel();
    await expect(page.locator(".rewrite")).toHaveCount(0);
    await expect(back).toBeDisabled();
  }
  await bench.press("Apply RSP");
  await expect(back).toBeEnabled();
  // Either equation that RSP may ask for needs X unfolded twice.
  for (let count = 0; count < 2; count++) {
    await bench.press("Hint");
    await bench.press("Follow the hint");
  }
  await expect(page.locator(".board")).toContainText("Both sides are now the same");
});

test("a walk shows all that is enabled, and why", async ({ bench, page }) => {
  await bench.openCells(
    "act a; net N { init {p, q}; {p} --a--> {p}; {q} --a--> {q} }; step N",
    "step sum i in 1..30: a(i)",
  );
  await expect(bench.cell(0).locator(".node[data-choice]")).toHaveCount(2);
  await bench.press("Path", bench.cell(1));
  await bench.press("Why step 1", bench.cell(1));
  await expect(bench.cell(1).locator(".aside")).toBeInViewport({ ratio: 0.9 });
  await expect(page.locator(".answer + .evidence")).toBeVisible();
});

test("an operator and an axiom of one's own are listed, walked and cited", async ({ bench }) => {
  await bench.openCells(
    "act a, tick\noperator later(x) { later(x) --tick--> x }\naxiom Wait: later(x) = tick . x",
    "step later(later(a))",
    "goal later(a) = tick . a",
  );
  await bench.cell(2).getByLabel("Axiom to apply").selectOption("Wait");
  await bench.press("Apply", bench.cell(2));
  await expect(bench.cell(2).locator(".proved")).toContainText("rests on Wait");
  await expect(bench.cell(1)).toContainText("later(a)");
  await expect(bench.page.locator(".defined summary")).toHaveText(["later", "Wait"]);
  await bench.expectToReplay();
});

import { readFileSync } from "node:fs";
import { expect, type Locator, type Page } from "@playwright/test";
import { MACHINES, test } from "./harness";

async function boxOf(part: Locator) {
  return (await part.boundingBox()) ?? { x: NaN, y: NaN, width: NaN, height: NaN };
}

async function drag(page: Page, node: Locator, right: number, down: number): Promise<void> {
  await node.hover();
  const { x, y, width, height } = await boxOf(node);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + right, y + height / 2 + down, { steps: 2 });
  await page.mouse.up();
}

test("every state has the number of its class, at a size that can be read", async ({
  bench,
  page,
}) => {
  // A cycle of 18 different actions has 18 classes, and the unrolled cycle has each twice.
  await bench.openCells(`act a
X(n) = a(n) . X((n + 1) % 18); Y(n) = a(n % 18) . Y((n + 1) % 36)
check X(0) ~ Y(0)`);
  const numbers = await page.locator(".badge").allTextContents();
  const badgeOf = (state: string) =>
    page.locator(".node", { hasText: state }).locator(".badge").textContent();
  expect([numbers.length, new Set(numbers).size]).toEqual([54, 18]);
  expect(await badgeOf("Y(35)")).toBe(await badgeOf("X(17)"));
  for (const camera of await page.locator(".camera").all()) {
    const scale = /scale\((.*)\)/.exec((await camera.getAttribute("transform")) ?? "")?.[1];
    expect(Number(scale)).toBeGreaterThanOrEqual(0.8);
  }
  await page.locator(".canvas").last().scrollIntoViewIfNeeded();
  await expect(page.locator(".node", { hasText: "Y(0)" })).toBeInViewport();
});

test("the number of a class hides no label", async ({ bench, page }) => {
  await bench.openCells(
    "use buffers; check hide({pass}, BufferChain({0, 1}, 2)) ~_b Buffer({0, 1}, 2)",
  );
  await bench.laidOut();
  const boxes = (parts: Locator) =>
    parts.evaluateAll((all) => all.map((it) => it.getBoundingClientRect()));
  const badges = await boxes(page.locator(".badge text"));
  const labels = await boxes(page.locator(".camera").getByText(/^(add|rem)/));
  // Two cells that are empty or hold a bit, and the sequences of up to two bits.
  expect([badges.length, labels.length]).toEqual([9 + 7, 12 + 12]);
  const meet = (p: DOMRect, q: DOMRect) =>
    p.left < q.right && q.left < p.right && p.top < q.bottom && q.top < p.bottom;
  expect(badges.filter((badge) => labels.some((label) => meet(badge, label)))).toEqual([]);
});

test("a download is as the statement or the reader asks", async ({ bench, page }) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await bench.openCells(
    "act a, b; Left = a . b; draw b . Left, b . a . b",
    "draw b . Left, b . a . b as dark without title, legend",
    "path = a; check a . a || b ~_tr Left || a",
  );
  const svg = async (cell: number) =>
    readFileSync(await bench.download(() => bench.press("SVG", bench.cell(cell))), "utf8");
  const paper = (text: string) => /^<svg[^>]*><rect [^>]*fill="(#\w+)"/.exec(text)?.[1];
  const words = (text: string) =>
    [/font-weight="bold">b \. Left</, /class number/].map((it) => it.test(text));
  const [usual, bare] = [await svg(0), await svg(1)];
  expect([paper(usual), ...words(usual)]).toEqual(["#ffffff", true, true]);
  expect([paper(bare), ...words(bare)]).toEqual(["#171b22", false, false]);
  await bench.cell(0).getByLabel("Background of a download").selectOption("transparent, for white");
  expect(paper(await svg(0))).toBeUndefined();

  await page.getByText("The paths").click();
  await bench.press("Draw it as a chart", page.locator(".evidence").nth(1));
  const chart = page.getByAltText(/chart of Left/);
  expect(decodeURIComponent((await chart.getAttribute("src")) ?? "")).toContain('fill="#171b22"');
  expect(await svg(3)).toContain('fill="#ffffff"');
});

test("a dragged state stays in its frame, and where it was put", async ({ bench, page }) => {
  await bench.openCells(`${MACHINES}\ndraw Moody`);
  const stored = () =>
    page.evaluate(() => Object.keys(localStorage).filter((it) => it.includes("arrangement")));
  await page.evaluate(() => {
    for (let old = 0; old < 60; old++) localStorage.setItem(`acplab:arrangement:${old}`, "{");
  });
  const node = page.locator(".node").first();
  const place = () => node.locator("rect").evaluate((it) => it.outerHTML.match(/ [xy]="[^"]*"/g));
  const before = await place();
  await drag(page, node, -600, 300);
  const [frame, dragged] = [await boxOf(page.locator(".canvas")), await boxOf(node)];
  expect(dragged.x).toBeGreaterThan(frame.x);
  expect(dragged.y + dragged.height).toBeLessThan(frame.y + frame.height);
  const after = await place();
  expect(after).not.toEqual(before);
  expect(await stored()).toHaveLength(50);
  await page.reload();
  await expect.poll(place).toEqual(after);
  await bench.press("Reset");
  expect(await place()).toEqual(before);
  expect(await stored()).toHaveLength(49);
});

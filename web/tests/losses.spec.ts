import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { notebookOf, ROOT } from "../scripts/browser";
import { acplab, MACHINES, test } from "./harness";

const ring = (size: number): string =>
  `des (0, ${size}, ${size})\n` +
  Array.from({ length: size }, (_, at) => `(${at}, "a", ${(at + 1) % size})\n`).join("");

test("deletions are undone several deep, and after leaving", async ({ bench, page }) => {
  await bench.openCells("1", "2", "3", "4");
  await (await bench.tool(1, "Delete")).dblclick();
  await bench.expectCells("1", "3", "4");
  await (await bench.tool(1, "Delete")).click();
  await (await bench.tool(1, "Delete")).click();
  await bench.press("Undo");
  await bench.expectCells("1", "4");
  await page.getByRole("link", { name: "A first example" }).click();
  await bench.press("Undo");
  await page.goBack();
  await bench.expectCells("1", "3", "4");
  await page.reload();
  await page.getByText("Deleted from this notebook").click();
  await bench.press("Bring back");
  await bench.expectCells("1", "2", "3", "4");
});

test("deleted cells come back in their places, in any order", async ({ bench, page }) => {
  await bench.openCells("1", "2", "3", "4", "5");
  for (const index of [3, 0, 1]) await (await bench.tool(index, "Delete")).click();
  await page.getByText("Deleted from this notebook").click();
  for (const text of ["4", "1", "3"])
    await bench.press("Bring back", page.locator(".deleted li").filter({ hasText: text }));
  await bench.expectCells("1", "2", "3", "4", "5");
});

test("notebooks of one title are told apart, and come back from the bin", async ({
  bench,
  page,
}) => {
  await bench.open();
  await page.getByRole("button", { name: "New" }).dblclick();
  await bench.press("New");
  await bench.press("New");
  const own = page.locator("nav .own a");
  await expect(own).toContainText(["(3)", "(2)", "A new notebook"]);
  await page.getByRole("button", { name: "Delete A new notebook (3)" }).dblclick();
  await bench.press("Delete A new notebook (2)");
  await expect(own).toHaveCount(1);
  await bench.press("Undo");
  await page.reload();
  await page.getByText("Bin (1)").click();
  await bench.press("Bring back");
  await expect(own).toHaveCount(3);
});

test("a double click makes one move", async ({ bench, page }) => {
  await bench.openCells(`${MACHINES}\nstep Machine`);
  await page.locator(".choice").first().dblclick({ delay: 150 });
  await bench.idle();
  await bench.expectCells(`${MACHINES}\nstep Machine\ndo coin`);
});

test("a file belongs to its notebook", async ({ bench, page }) => {
  const notebook = notebookOf('states(import("ring.aut"))');
  const said = bench.cell(0).locator(".said");
  await bench.open();
  await bench.drop({ "one.md": notebook, "ring.aut": ring(2) });
  await expect(said).toHaveText("2");
  await bench.drop({ "two.md": notebook });
  await bench.press("Use that one");
  await expect(said).toHaveText("2");
  await bench.drop({ "ring.aut": ring(3) });
  await expect(said).toHaveText("3");
  await page.goBack();
  await expect(said).toHaveText("2");
  await page.goForward();
  await expect(said).toHaveText("3");
  await bench.press("Undo");
  await bench.press("Run again");
  await expect(said).toHaveText("2");
});

test("a script says which statements it makes comments", async ({ bench, page }) => {
  await bench.openCells("act a", "P = a . P\nchek P ~ P", "assert P ~ a^w");
  const script = await bench.downloadAs(/^Script/);
  await expect(page.locator(".notice")).toContainText("In cell 2");
  expect(acplab("run", script).status).toBe(0);
});

// The sample was written by the page of format 2, and is never made again.
test("what the released page stored still opens", async ({ bench, page }) => {
  const sample = readFileSync(join(ROOT, "tests/frozen/workbench-2.json"), "utf8");
  const { links } = JSON.parse(sample) as { links: { notes: string; exercise: string } };
  await bench.open();
  await page.evaluate(`new Promise((done) => {
    const { localStorage: items, files } = ${sample};
    Object.assign(localStorage, items);
    indexedDB.open("acplab").onsuccess = ({ target }) => {
      const change = target.result.transaction("files", "readwrite");
      for (const name in files) change.objectStore("files").put(files[name], name);
      change.oncomplete = () => done();
    };
  })`);
  for (const fragment of ["#notebook=1iflygc1kb1l2n", links.notes]) {
    await bench.open(fragment);
    await expect(bench.cell(0).locator(".said")).toHaveText("2");
    await expect(bench.editor(1)).toContainText("do coffee; do tea");
    await expect(page.locator(".node.current title")).toHaveText("tea");
    await expect(page.getByRole("button", { name: "spare.aut", exact: true })).toBeVisible();
  }
  await bench.open("#open=sessions/tutorial.md");
  await expect(page.locator(".guide")).toContainText("Lesson 3 of");
  for (const fragment of ["#open=sessions/exercises/1-lift.md", links.exercise]) {
    await bench.open(fragment);
    await expect(bench.editor(1)).toHaveText("Lift = up . down . Lift");
    await bench.press("Check my answer");
    await expect(page.locator(".guide")).toContainText("0 of 4 points");
  }
  await page.getByText("From other courses").click();
  await page.locator("nav details .own a").click();
  await expect(bench.editor(1)).toHaveText("Lift = down . up . Lift");
});

import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect } from "@playwright/test";
import { PAGE } from "../scripts/browser";
import { acplab, Bench, test } from "./harness";

const COUNTER = `# A counter

Count up to {{N}}.

\`\`\`acp given
act up
let N = pick(2..9)
\`\`\`

\`\`\`acp answers
P
\`\`\`

\`\`\`acp check
assert P ~ (seq i in 1..N: up)
\`\`\`
`;

test("the page asks for the id, and gives the variant that the program gives", async ({ page }) => {
  const [file, built] = [test.info().outputPath("e.md"), test.info().outputPath("course.html")];
  writeFileSync(file, COUNTER);
  expect(acplab("render", file, "--workbench", PAGE, "-o", built).status).toBe(0);
  const bench = new Bench(page, pathToFileURL(built).href);
  const [main, id] = [page.locator("main"), page.getByLabel("Your id")];
  await bench.open();
  await expect(main).toContainText("Each student gets a variant");
  await expect(main).not.toContainText("Count up");
  await id.fill(" S1");
  await id.press("Enter");
  await expect(main).toContainText("Count up to 4.");
  await bench.enter(-1, "P = up . up . up . up");
  await bench.press("Check my answer");
  await expect(page.locator(".guide.passed")).toBeVisible();

  const download = page.waitForEvent("download");
  await bench.press("Download my answer");
  const answer = await (await download).path();
  expect(readFileSync(answer, "utf8")).toContain("# student: s1");
  expect(acplab("exercise", file, answer).status).toBe(0);

  await id.fill("s2");
  await id.press("Enter");
  await expect(main).toContainText("Count up to 6.");
  await expect(main).not.toContainText("P = up");
  await bench.open();
  await expect(main).toContainText("P = up . up . up . up");
  await expect(main).toContainText("the variant for the id “s1”");
  await expect(page.locator(".banner")).toHaveCount(0);
});

test("a drill has a button for the next one, and goes on where it was left", async ({
  bench,
  page,
}) => {
  const task = (number: number): string =>
    /P = .*/.exec(acplab("exercise", "drill-formula", "--student", `${number}`).said)?.[0] ?? "?";
  const main = page.locator("main");
  await bench.open("#open=sessions/exercises/drill-formula.md");
  await expect(main).toContainText(task(1));
  await page.getByRole("link", { name: "Next one" }).click();
  await expect(main).toContainText(task(2));
  await bench.enter(-1, "formula Tell = true");
  await bench.press("Check my answer");
  await expect(page.locator(".guide")).toContainText("0 of 2 points");
  await bench.open("#open=sessions/exercises/drill-formula.md");
  await expect(main).toContainText(task(2));
});

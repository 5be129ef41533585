// Measures the page that has been built: each figure is the median of five runs.

import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { chromium, type Page } from "@playwright/test";
import { LAUNCH, notebookOf, PAGE, program, ROOT, sharing } from "./browser";

const RUNS = 5;
const CLICKS = 30;
/** The milliseconds for which a browser is still busy after opening or closing a window. */
const SETTLING = 1500;
const WALKS = {
  protocol: `${readFileSync(join(ROOT, "sessions/2-concurrency/abp.acp"), "utf8")}\nstep Protocol`,
  workcell: `${readFileSync(join(ROOT, "sessions/5-recursion/workcell.acp"), "utf8")}\nstep Cell`,
};
const SLOW = `${readFileSync(join(ROOT, "benches/models/scheduler.acp"), "utf8")}
check System ~ System + System`;
const EXPLORED = ["scheduler", "chain"];
const QUESTION = "states(System)";

const native = program("release");
const browser = await chromium.launch(LAUNCH);

function median(values: number[]): number {
  return values.toSorted((first, second) => first - second)[values.length >> 1] ?? NaN;
}

async function typical(measure: () => Promise<number> | number): Promise<number> {
  const values = [];
  for (let run = 0; run < RUNS; run++) values.push(await measure());
  return Math.round(median(values));
}

/** In a profile of its own, so that nothing is cached or stored. */
async function visit<Result>(
  fragment: string,
  work: (page: Page) => Promise<Result>,
): Promise<Result> {
  const page = await browser.newPage({ viewport: { width: 1366, height: 850 } });
  await page.addInitScript(`
    window.seen = {};
    addEventListener("pointerup", () => (seen.click = performance.now()), true);
    addEventListener("keydown", () => (seen.key = performance.now()), true);
    // A frame has been painted when a timer runs, or the next begins. A gliding picture holds timers up.
    window.painted = () => new Promise((done) => requestAnimationFrame(() => {
      for (const after of [setTimeout, requestAnimationFrame]) after(() => done(performance.now()));
    }));
    window.until = (test) => new Promise((done) => {
      const watch = new MutationObserver(() => test() && (watch.disconnect(), done(painted())));
      watch.observe(document, { subtree: true, childList: true });
    });
    seen.verdict = until(() => document.querySelector("[data-verdict]"));`);
  await setTimeout(SETTLING);
  await page.goto(pathToFileURL(PAGE).href + fragment);
  await page.locator("main[aria-busy=false]").waitFor({ timeout: 100_000 });
  return work(page).finally(() => page.close());
}

/** The milliseconds from an event to the frame that shows one more reply. */
async function answered(page: Page, event: string, act: () => Promise<void>): Promise<number> {
  await page.evaluate(`{
    const count = () => document.querySelectorAll(".said").length, before = count();
    seen.answer = until(() => count() > before);
  } 0`);
  await act();
  return page.evaluate<number>(`seen.answer.then((time) => time - seen.${event})`);
}

console.log(`size: ${(statSync(PAGE).size / 1e6).toFixed(2)} MB (at most 5)`);
const first = await typical(() => visit("", (page) => page.evaluate<number>("seen.verdict")));
console.log(`from opening the file to the first verdict: ${first} ms (under 1,000)`);

async function measureClicks(where: string, page: Page): Promise<void> {
  const times = [];
  for (let click = 0; click < CLICKS; click++) {
    const choices = page.locator(".choice");
    const choice = choices.nth(click % (await choices.count()));
    times.push(await answered(page, "click", () => choice.click()));
    await page.waitForTimeout(300);
  }
  const [usual, worst] = [median(times), Math.max(...times)].map(Math.round);
  console.log(`a click in ${where}: ${usual} ms, the slowest of ${CLICKS} ${worst} ms (50)`);
}

for (const [name, code] of Object.entries(WALKS)) {
  await visit(sharing(notebookOf(code)), (page) => measureClicks(`the ${name}`, page));
}

const fillers = Array.from(
  { length: 38 },
  (_, at) => `X${at} = request(${at}) . X${at}\nstates(X${at})`,
);
await visit(sharing(notebookOf(SLOW, ...fillers, WALKS.protocol)), async (page) => {
  await measureClicks("the protocol, as the last of 40 cells", page);
  // Each new text has one more reply than the one before.
  const rerun = async (index: number, code: string): Promise<number> => {
    await page.locator(".cm-content").nth(index).fill(code);
    await page.locator("main[aria-busy=false]").waitFor();
    return Math.round(await answered(page, "key", () => page.keyboard.press("Control+Enter")));
  };
  const kept = await rerun(1, `${fillers[0]}\n1`);
  const replayed = await rerun(0, `${SLOW}\n1`);
  console.log(`an edit below the slow cell: ${kept} ms; the slow cell: ${replayed} ms`);
});

for (const name of EXPLORED) {
  const model = readFileSync(join(ROOT, `benches/models/${name}.acp`), "utf8");
  let states = "";
  const natively: number[] = [];
  // In turns, since a machine's speed drifts.
  const inside = await typical(async () => {
    await setTimeout(SETTLING);
    const start = performance.now();
    states = execFileSync(native, ["-e", `${model}\n${QUESTION}`], {
      encoding: "utf8",
      stdio: "pipe",
    }).trim();
    natively.push(performance.now() - start);
    return visit(sharing(notebookOf(model, "")), async (page) => {
      await page.locator(".cm-content").last().fill(QUESTION);
      const time = await answered(page, "key", () => page.keyboard.press("Control+Enter"));
      const said = await page.locator(".said .line").last().textContent();
      if (said !== states)
        throw new Error(`The page counts ${said ?? "no"} states, not ${states}.`);
      return time;
    });
  });
  const outside = Math.round(median(natively));
  const ratio = (inside / outside).toFixed(2);
  console.log(
    `exploring the ${name}, ${states} states: ${inside} ms, natively ${outside} ms: ${ratio}× (2)`,
  );
}
await browser.close();

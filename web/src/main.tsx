import { render } from "preact";
import { startEngines } from "./engine/engines";
import { App } from "./shell/app";
import { ignoreSecondClicks } from "./shell/clicks";
import { attempt } from "./shell/notices";
import { Workspace } from "./workspace";

async function main(root: HTMLElement): Promise<void> {
  try {
    const workspace = new Workspace(await startEngines());
    const started = workspace.start();
    attempt(started);
    // The first cell is sent off before the first drawing, and runs beside it.
    await Promise.allSettled([started]);
    await new Promise((resolve) => setTimeout(resolve));
    ignoreSecondClicks();
    root.replaceChildren();
    render(<App workspace={workspace} />, root);
  } catch (error) {
    const line = root.querySelector("p") ?? root;
    line.textContent = `acplab cannot start in this browser: ${String(error)}`;
  }
}

void main(document.getElementById("app") ?? document.body);

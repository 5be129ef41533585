// Where the page stands. Replies and notes arrive late and push the text down, so a place is held
// until the reader takes over.

/** How far each entry of the browser's history was scrolled. */
const offsets = new Map<unknown, number>();
let entry: unknown;
let release = (): void => undefined;

export function lastLesson(): Element | undefined {
  return [...document.querySelectorAll(".page .note h2")].at(-1);
}

export function heading(id: string): Element | null {
  return document.querySelector(`.page .prose [id="${CSS.escape(id)}"]`);
}

/** To be called when the address has changed. Gives the offset, if the user has been here. */
export function enterAddress(): number | undefined {
  history.scrollRestoration = "manual";
  if (entry !== undefined) offsets.set(entry, scrollY);
  if (history.state === null) history.replaceState(Math.random(), "");
  entry = history.state;
  return offsets.get(entry);
}

export function hold(scroll: () => void): () => void {
  release();
  const observer = new ResizeObserver(scroll);
  observer.observe(document.querySelector(".page") ?? document.body);
  const listening = new AbortController();
  const end = (): void => {
    observer.disconnect();
    listening.abort();
  };
  for (const name of ["wheel", "pointerdown", "keydown", "beforeinput"])
    addEventListener(name, end, { signal: listening.signal, capture: true });
  return (release = end);
}

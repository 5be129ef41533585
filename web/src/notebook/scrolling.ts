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

/** A click may add a line to the cell's text. The button that was clicked should not move down. */
export function keepUnderPointer(activity: Element): () => void {
  const source = activity.closest(".cell")?.querySelector(".source");
  let top: number | undefined;
  const note = (): void => void (top = activity.getBoundingClientRect().top);
  const observer = new ResizeObserver(() => {
    if (top !== undefined && activity.matches(":hover, :focus-within"))
      scrollBy(0, activity.getBoundingClientRect().top - top);
    top = undefined;
  });
  const listening = new AbortController();
  activity.addEventListener("click", note, { signal: listening.signal, capture: true });
  addEventListener("scroll", () => (top = undefined), { signal: listening.signal });
  if (source) observer.observe(source);
  return () => {
    observer.disconnect();
    listening.abort();
  };
}

/** How much of the window's top and bottom the header and the tutorial's bar cover, in pixels. */
export function covered(): { top: number; bottom: number } {
  const { scrollPaddingTop, scrollPaddingBottom } = getComputedStyle(document.documentElement);
  return { top: parseFloat(scrollPaddingTop), bottom: parseFloat(scrollPaddingBottom) };
}

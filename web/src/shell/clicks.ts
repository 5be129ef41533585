/**
 * Drops the second click of a double click, which would hit whatever the first has put under the
 * pointer. In a walk, game or goal, and on Undo, someone who goes on clicking means it.
 */
export function ignoreSecondClicks(): void {
  const guard = (event: MouseEvent): void => {
    const target = event.target as Element;
    const isActivity = target.closest(".activity") !== null;
    const isSecond =
      isActivity || target.closest(".notices") ? event.detail === 2 : event.detail >= 2;
    const acts = isActivity || target.closest("button, a") !== null;
    if (!isSecond || !acts || target.closest("[data-repeats]")) return;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener("click", guard, { capture: true });
}

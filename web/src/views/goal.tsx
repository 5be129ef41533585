// A proof: click a subterm, and choose an axiom for it.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type {
  Bytes,
  Calculation,
  GoalMove,
  GoalScene,
  MarkedTerm,
  Words,
} from "../engine/protocol";
import { BackAndHint, Move, type ActivityProps } from "./activities";
import { Lines } from "./words";

/** A subterm. The summands that an axiom takes need not stand together. */
type Site = Pick<GoalMove, "side" | "pieces">;

function keyOf(site: Site | null): string {
  return JSON.stringify([site?.side, site?.pieces]);
}

function covers(site: Site | null, side: string, { start, end }: Bytes): boolean {
  return site?.side === side && site.pieces.some((it) => it.start <= start && end <= it.end);
}

function sizeOf(site: Site): number {
  return site.pieces.reduce((sum, { start, end }) => sum + end - start, 0);
}

/** The text, cut wherever one of the ranges begins or ends. */
function cut(text: string, ranges: Bytes[]): (Bytes & { text: string })[] {
  const bytes = new TextEncoder().encode(text);
  const ends = new Set([0, bytes.length, ...ranges.flatMap(({ start, end }) => [start, end])]);
  const cuts = [...ends].sort((first, second) => first - second);
  return cuts.slice(1).map((end, index) => {
    const start = cuts[index] ?? 0;
    return { start, end, text: new TextDecoder().decode(bytes.subarray(start, end)) };
  });
}

function marked({ text, changed }: MarkedTerm): Words {
  const isChanged = (piece: Bytes): boolean =>
    covers({ side: "left", pieces: changed }, "left", piece);
  return cut(text, changed).map((piece) => [isChanged(piece) ? "mark" : "state", piece.text]);
}

function History({ calculation }: { calculation: Calculation }): JSX.Element {
  const steps = calculation.lines.map(({ term, by }): Words => [
    ["plain", "= "],
    ...marked(term),
    ["dim", `   by ${by.join(", ")}`],
  ]);
  return (
    <Lines lines={steps.length > 0 ? [[["state", `  ${calculation.start}`]], ...steps] : []} />
  );
}

function Board({ scene: { goal, progress }, act }: ActivityProps<GoalScene>): JSX.Element {
  const chosen = useSignal<Site | null>(null);
  const hovered = useSignal<Site | null>(null);
  const sites = [
    ...new Map(goal.moves.map((move): [string, Site] => [keyOf(move), move])).values(),
  ];
  const pointing = (site: Site | null): Record<string, () => unknown> => ({
    onPointerEnter: () => (hovered.value = site),
    onPointerLeave: () => (hovered.value = null),
    onFocus: () => (hovered.value = site),
    onBlur: () => (hovered.value = null),
  });
  // A second click on a piece takes the next larger subterm around it.
  const term = (side: Site["side"]): JSX.Element[] => {
    const own = sites.filter((site) => site.side === side).sort((p, q) => sizeOf(p) - sizeOf(q));
    return cut(
      goal[side],
      own.flatMap((site) => site.pieces),
    ).map((piece) => {
      const around = own.filter((site) => covers(site, side, piece));
      const next = around[around.findIndex((it) => keyOf(it) === keyOf(chosen.value)) + 1] ?? null;
      const classes = [
        around.length > 0 && "subterm",
        covers(chosen.value, side, piece) && "chosen",
        covers(hovered.value, side, piece) && "hovered",
      ];
      const choose = (): void => {
        chosen.value = next;
        hovered.value = null;
      };
      return (
        <span
          class={classes.filter(Boolean).join(" ")}
          data-repeats
          onClick={choose}
          {...pointing(next)}
        >
          {piece.text}
        </span>
      );
    });
  };
  const textOf = (site: Site): string => {
    const pieces = cut(goal[site.side], site.pieces).filter((it) => covers(site, site.side, it));
    return pieces.map((piece) => piece.text).join(" … ");
  };
  const isOffered = (move: GoalMove): boolean =>
    move.statement === progress.hint ||
    (chosen.value ? keyOf(move) === keyOf(chosen.value) : goal.only !== null);
  return (
    <>
      <p class="equation" aria-live="polite">
        <span>{term("left")}</span>
        <span class="is-dim">{"  =  "}</span>
        <span>{term("right")}</span>
      </p>
      <div class="bar" role="group" aria-label="Subterms">
        <span class="is-dim">
          {goal.only !== null
            ? `Choose where to apply ${goal.only}:`
            : sites.length > 0
              ? "Click a subterm:"
              : "No axiom fits from left to right."}
        </span>
        {sites.map((site) => (
          <button
            class="chip"
            aria-pressed={keyOf(site) === keyOf(chosen.value)}
            onClick={() => (chosen.value = site)}
            {...pointing(site)}
          >
            {textOf(site)}
          </button>
        ))}
        {goal.only !== null && (
          <Move act={act} statement="goal">
            Cancel
          </Move>
        )}
      </div>
      <div class="rewrites">
        {goal.moves.filter(isOffered).map((move) => (
          <button
            class={move.statement === progress.hint ? "choice rewrite hovered" : "choice rewrite"}
            title={move.statement}
            onClick={() => act(move.statement)}
            {...pointing(move)}
          >
            <span class="is-code">{move.number}</span>
            <span class="is-keyword">
              {move.axiom}
              {move.backward && " backwards"}
            </span>
            <span class="is-dim">{move.equation}</span>
            <Lines lines={[marked(move.result)]} />
          </button>
        ))}
      </div>
    </>
  );
}

export function Goal(props: ActivityProps<GoalScene>): JSX.Element {
  const { scene, lines, act, aside } = props;
  const { goal } = scene;
  const isProved = goal.proof !== null;
  const axiom = useSignal(scene.axioms[0] ?? "");
  const waiting = goal.waiting.at(-1);
  const hasNames = goal.moves.some((move) => move.axiom === "DEF");
  const cancel = (event: KeyboardEvent): void => {
    if (event.key === "Escape" && goal.only !== null && !event.repeat) act("goal");
  };
  // A click on a subterm gives the board the focus, so that it still hears Escape.
  return (
    <>
      <div class={isProved ? "board proved" : "board"} tabIndex={-1} onKeyDown={cancel}>
        {isProved && <Lines lines={lines} />}
        {!isProved && waiting && <p class="is-dim">For {waiting.join(" = ")}, RSP needs this:</p>}
        {!isProved && <Board key={JSON.stringify([goal.left, goal.right, goal.only])} {...props} />}
        {!isProved && (
          <div class="history">
            {goal.history.map((it) => (
              <History calculation={it} />
            ))}
          </div>
        )}
        <div class="bar">
          <BackAndHint act={act} progress={scene.progress} isOver={isProved} />
          {hasNames && (
            <Move act={act} statement="apply RSP">
              Apply RSP
            </Move>
          )}
          <span class="tools">
            <select
              aria-label="Axiom to apply"
              onChange={(event) => (axiom.value = event.currentTarget.value)}
            >
              {scene.axioms.map((name) => (
                <option>{name}</option>
              ))}
            </select>
            <Move act={act} statement={`apply ${axiom.value}`} isOff={isProved}>
              Apply
            </Move>
            <Move
              act={act}
              statement={`apply ${axiom.value} backwards`}
              isOff={isProved || axiom.value === "RSP"}
            >
              Apply backwards
            </Move>
          </span>
        </div>
      </div>
      {aside}
    </>
  );
}

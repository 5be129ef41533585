import type { JSX } from "preact";
import type { Words } from "../engine/protocol";
import type { Play } from "../picture/pictures";

const MAX_HANG = 12;

function Pieces({ words }: { words: Words }): JSX.Element {
  return (
    <>
      {words.map(([style, text]) =>
        style === "plain" ? text : <span class={`is-${style}`}>{text}</span>,
      )}
    </>
  );
}

/** A line that is too long goes on under its own beginning, and a little further in. */
function hanging(words: Words): string {
  const margin = /^ */.exec(words[0]?.[1] ?? "")?.[0].length ?? 0;
  return `--hang: ${Math.min(margin, MAX_HANG) + 2}ch`;
}

export function Lines({ lines }: { lines: Words[] }): JSX.Element {
  return (
    <div class="lines">
      {lines.map((words) => (
        <div class="line" style={hanging(words)}>
          <Pieces words={words} />
        </div>
      ))}
    </div>
  );
}

/** The number that a line offers to type. */
function numberOf(words: Words): number | null {
  const [style, text] = words.find(([, piece]) => piece.trim() !== "") ?? [];
  return style === "code" && /^\s*\d+\s*$/.test(text ?? "") ? Number(text) : null;
}

interface OptionsProps {
  lines: Words[];
  play: Play;
  /** Asks for the derivation of the step with this number. */
  why?: (number: number) => void;
}

/** A reply as the terminal words it, with a button for each numbered line. */
export function Options({ lines, play, why }: OptionsProps): JSX.Element {
  const row = (words: Words, index: number): JSX.Element => {
    const number = numberOf(words);
    const statement = number === null ? undefined : play.choices[number - 1]?.statement;
    if (number === null || statement === undefined) {
      return (
        <div class="line" key={`line ${index}`} style={hanging(words)}>
          <Pieces words={words} />
        </div>
      );
    }
    const enter = (): unknown => (play.hovered.value = statement);
    const leave = (): unknown => (play.hovered.value = null);
    return (
      <div class="option" key={number}>
        <button
          class={play.hovered.value === statement ? "line choice hovered" : "line choice"}
          onClick={() => play.choose(statement)}
          onPointerEnter={enter}
          onPointerLeave={leave}
          onFocus={enter}
          onBlur={leave}
        >
          <Pieces words={words} />
        </button>
        {why && (
          <button
            class="quiet small"
            aria-label={`Why step ${number}`}
            title="Derive this step from the rules"
            onClick={() => why(number)}
          >
            Why?
          </button>
        )}
      </div>
    );
  };
  return (
    <div class="lines" aria-live="polite">
      {lines.map(row)}
    </div>
  );
}

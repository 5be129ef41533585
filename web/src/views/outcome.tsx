// What a cell gave: each reply in the terminal's words, with a view where there is one.

import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Reply, Scene } from "../engine/protocol";
import type { Desk } from "../notebook/desk";
import type { Cell, Outcome } from "../notebook/model";
import { keepUnderPointer } from "../notebook/scrolling";
import { Icon } from "../shell/icons";
import { attempt, notify } from "../shell/notices";
import { Game, Walk, type ActivityProps } from "./activities";
import { Comparison } from "./comparison";
import { Drawn } from "./drawn";
import { Goal } from "./goal";
import { Evidence } from "./path";
import { Lines } from "./words";

function isSilent({ lines, warnings, error }: Reply): boolean {
  return lines.length === 0 && warnings.length === 0 && error === null;
}

function Warnings({ reply }: { reply: Reply }): JSX.Element {
  return (
    <>
      {reply.warnings.map((warning) => (
        <pre class="diagnostic warning">{warning}</pre>
      ))}
    </>
  );
}

/** A walk keeps all its replies, and each click adds one. */
function Text({ reply }: { reply: Reply }): JSX.Element {
  const text = (): JSX.Element => (
    <div class="said">
      <Warnings reply={reply} />
      {reply.error && <pre class="diagnostic error">{reply.error}</pre>}
      <Lines lines={reply.lines} />
    </div>
  );
  return useMemo(text, [reply]);
}

interface ReplyProps {
  reply: Reply;
  /** Runs statements in a new cell. */
  follow: (code: string) => void;
  /** Its paths are what `path` means after the cell. */
  isLast: boolean;
}

function ReplyView({ reply, follow, isLast }: ReplyProps): JSX.Element {
  const { scene, paths } = reply;
  const followPath = (code: string): void => follow(isLast ? code : `${reply.input}\n${code}`);
  const evidence = <Evidence paths={paths} follow={followPath} />;
  return (
    <div class="reply" data-verdict={reply.verdict}>
      <Text reply={reply} />
      {scene?.type === "comparison" && <Comparison scene={scene} follow={follow} />}
      {(scene?.type === "drawing" || scene?.type === "image") && <Drawn scene={scene} />}
      {paths.length > 0 && scene && (
        <details>
          <summary>{paths.length === 1 ? "The path" : "The paths"}</summary>
          {evidence}
        </details>
      )}
      {!scene && evidence}
    </div>
  );
}

function Activity({ scene, ...rest }: ActivityProps<Scene>): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const hadFocus = holder.current?.contains(document.activeElement) === true;
  // The button that was pressed may be gone, and the keyboard should stay here.
  useLayoutEffect(() => {
    const own = holder.current;
    if (!hadFocus || !own || own.contains(document.activeElement)) return;
    const first =
      own.querySelector<HTMLElement>(".choice, button.chip") ?? own.querySelector("button");
    first?.focus({ preventScroll: true });
  });
  useEffect(() => (holder.current ? keepUnderPointer(holder.current) : undefined), []);
  return (
    <div ref={holder} class={`activity ${scene.type}`}>
      {scene.type === "walk" && <Walk scene={scene} {...rest} />}
      {scene.type === "game" && <Game scene={scene} {...rest} />}
      {scene.type === "goal" && <Goal scene={scene} {...rest} />}
    </div>
  );
}

interface OutcomeProps {
  desk: Desk;
  cell: Cell;
  outcome: Outcome;
}

export function OutcomeView({ desk, cell, outcome }: OutcomeProps): JSX.Element | null {
  const { activity, written, unshown, refusal, has_quit } = outcome;
  const replies = [...outcome.replies, ...outcome.tail];
  if (!has_quit && replies.every(isSilent) && written.length === 0) return null;
  // The replies that the live view stands for are folded away under it.
  const afterOthers = replies.findLastIndex((reply) => reply.part === "none") + 1;
  const start = Math.max(
    afterOthers,
    replies.findLastIndex((reply) => reply.part === "start"),
  );
  const position = replies.slice(start).findLast((reply) => reply.part !== "aside");
  const first = activity && position ? start : replies.length;
  const folded = replies.slice(first);
  const last = refusal ?? folded.at(-1);
  const follower =
    ({ generation }: Reply) =>
    (code: string): void =>
      generation === outcome.replies.at(-1)?.generation
        ? attempt(desk.follow(cell, code))
        : notify("Definitions change later in this cell. Give the question a cell of its own.");
  const act = (statement: string): void => attempt(desk.click(cell, statement));
  const tips = activity || written.length > 0 ? [] : (replies.at(-1)?.tips ?? []);
  const aside = last && (
    <div class="aside" aria-live="polite">
      {last === position ? <Warnings reply={last} /> : <Text reply={last} />}
    </div>
  );
  return (
    <div class="outcome">
      {replies
        .slice(0, first)
        .map(
          (reply, index) =>
            !isSilent(reply) && (
              <ReplyView
                key={index}
                reply={reply}
                follow={follower(reply)}
                isLast={reply === replies.at(-1)}
              />
            ),
        )}
      {activity && position ? (
        <Activity key="activity" scene={activity} lines={position.lines} act={act} aside={aside} />
      ) : (
        aside
      )}
      {folded.length > 0 && (
        <details class="transcript" key="transcript">
          <summary>
            {folded.length === 1 ? "The reply as text" : `All ${folded.length} replies as text`}
          </summary>
          {folded.map((reply) => (
            <Text reply={reply} />
          ))}
        </details>
      )}
      {unshown > 0 && <p class="is-dim">… and {unshown} more replies. A download has them all.</p>}
      {has_quit && (
        <p class="is-dim">
          Nothing runs after <code>quit</code>.
        </p>
      )}
      {tips.length > 0 && (
        <div class="tips">
          <Lines lines={tips} />
        </div>
      )}
      {written.length > 0 && (
        <div class="bar">
          {written.map((name) => (
            <button class="small" onClick={() => attempt(desk.downloadFile(name, cell))}>
              <Icon name="download" /> {name}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}

import type { JSX } from "preact";
import type { Path } from "../engine/protocol";

interface PathProps {
  path: Path;
  /** Goes back to the state that is this many steps before the end. */
  back?: (count: number) => void;
}

export function PathView({ path, back }: PathProps): JSX.Element {
  const state = (name: string, position: number, shown = name): JSX.Element => {
    const count = path.length - position;
    const kind = position === path.loop_start ? "chip looping" : "chip";
    return back && count > 0 ? (
      <button class={kind} title={`Go back to ${name}`} onClick={() => back(count)}>
        {shown}
      </button>
    ) : (
      <span class={count === 0 ? `${kind} last` : kind} title={name}>
        {shown}
      </span>
    );
  };
  const byChanges = path.telling === "changes";
  return (
    <ol class="path" aria-label="Path">
      <li>{state(path.start, 0)}</li>
      {path.steps.map((step, index) => {
        const gap = step.number - (path.steps[index - 1]?.number ?? 0) - 1;
        const changes = step.movers.map((mover) => mover.to).join(", ");
        return (
          <>
            {gap > 0 && <li class="is-dim">… {gap} more …</li>}
            <li>
              <span class="step is-action">{step.hidden ? `τ: ${step.hidden}` : step.action}</span>
              {state(step.target, step.number, (byChanges && changes) || step.target)}
            </li>
          </>
        );
      })}
      {path.loop_start !== null && <li class="is-dim">and round again from the dashed state</li>}
    </ol>
  );
}

/** The paths in an answer, each with the statements that go on from it. */
export function Evidence({
  paths,
  follow,
}: {
  paths: Path[];
  follow: (code: string) => void;
}): JSX.Element {
  return (
    <>
      {paths.map((path, index) => {
        // Without its number, `path` might be a name of the user's.
        const name = `path ${index + 1}`;
        return (
          <div class="evidence">
            <PathView path={path} />
            <div class="bar">
              <button class="small" onClick={() => follow(`step ${name}`)}>
                Walk this path
              </button>
              {path.components.length > 1 && (
                <button class="small" onClick={() => follow(`draw ${name}`)}>
                  Draw it as a chart
                </button>
              )}
            </div>
          </div>
        );
      })}
    </>
  );
}

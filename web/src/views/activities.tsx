// The walk and the game, in which each click is a move.

import { useSignal, type Signal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Component, GameScene, Progress, WalkScene, Words } from "../engine/protocol";
import { Pictures } from "../picture/pictures";
import { PathView } from "./path";
import { Options } from "./words";

export interface ActivityProps<Scene> {
  scene: Scene;
  /** The reply that led here. */
  lines: Words[];
  /** Adds a statement to the cell. */
  act: (statement: string) => void;
  /** The answer to `why` or `hint`, or why a move was refused. */
  aside: JSX.Element | undefined;
}

interface MoveProps {
  act: (statement: string) => void;
  statement: string;
  isOff?: boolean;
  children: string;
}

export function Move({ act, statement, isOff, children }: MoveProps): JSX.Element {
  return (
    <button
      class="small"
      title={statement}
      aria-disabled={isOff}
      onClick={() => isOff || act(statement)}
    >
      {children}
    </button>
  );
}

interface HelpProps {
  act: (statement: string) => void;
  progress: Progress;
  isOver: boolean;
}

/** The buttons that a game and a goal share. */
export function BackAndHint({ act, progress, isOver }: HelpProps): JSX.Element {
  return (
    <>
      <Move act={act} statement="back" isOff={progress.moves_made === 0}>
        Back
      </Move>
      <Move act={act} statement="hint" isOff={isOver}>
        Hint
      </Move>
      {progress.hint !== null && (
        <Move act={act} statement={progress.hint}>
          Follow the hint
        </Move>
      )}
    </>
  );
}

function Components({ components }: { components: Component[] }): JSX.Element {
  return (
    <table class="components">
      <thead>
        <tr>
          <th>Component</th>
          <th>State</th>
          <th>Offers</th>
        </tr>
      </thead>
      <tbody>
        {components.map(({ name, state, offers, has_moved }) => (
          <tr>
            <td>{name}</td>
            <td>
              <span class={has_moved ? "is-mark" : "is-state"}>{state}</span>
            </td>
            <td class="is-action">{offers.join(", ") || <span class="is-dim">nothing</span>}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Walk({ scene, lines, act, aside }: ActivityProps<WalkScene>): JSX.Element {
  const play = { choices: scene.choices, hovered: useSignal<string | null>(null), choose: act };
  const showsPath = useSignal(false);
  const showsComponents = useSignal(false);
  const { path, components } = scene;
  const back = (count: number): void => act(count === 1 ? "back" : `back ${count}`);
  // Under a long list of steps, the answer would be below the screen.
  const answer = useRef<HTMLDivElement>(null);
  const hasAsked = useRef(false);
  useLayoutEffect(() => {
    if (hasAsked.current) answer.current?.scrollIntoView({ block: "nearest" });
    hasAsked.current = false;
  }, [scene]);
  const why = (number: number): void => {
    hasAsked.current = true;
    act(`why ${number}`);
  };
  const toggle = (label: string, isOn: Signal<boolean>): JSX.Element => (
    <button class="small" aria-pressed={isOn.value} onClick={() => (isOn.value = !isOn.value)}>
      {label}
    </button>
  );
  return (
    <>
      <Pictures stages={[scene.stage]} marks={[scene.marks]} play={play}>
        <>
          <Move act={act} statement="back" isOff={path.length === 0}>
            Back
          </Move>
          <Move act={act} statement={`back ${path.length}`} isOff={path.length === 0}>
            Restart
          </Move>
          <Move act={act} statement="random" isOff={scene.choices.length === 0}>
            Random
          </Move>
          {toggle("Path", showsPath)}
          {components.length > 1 && toggle("Components", showsComponents)}
        </>
      </Pictures>
      <Options lines={lines} play={play} why={why} />
      <div ref={answer} class="answer">
        {aside}
      </div>
      {showsPath.value && (
        <div class="evidence">
          <PathView path={path} back={back} />
        </div>
      )}
      {showsComponents.value && components.length > 1 && <Components components={components} />}
    </>
  );
}

export function Game({ scene, lines, act, aside }: ActivityProps<GameScene>): JSX.Element {
  const play = { choices: scene.choices, hovered: useSignal<string | null>(null), choose: act };
  return (
    <>
      <Pictures stages={scene.stages} marks={scene.marks} play={play}>
        <BackAndHint act={act} progress={scene.progress} isOver={scene.choices.length === 0} />
      </Pictures>
      <Options lines={lines} play={play} />
      {aside}
    </>
  );
}

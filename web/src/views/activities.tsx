// The walk and the game, in which each click is a move.

import { useSignal, type Signal } from "@preact/signals";
import type { JSX } from "preact";
import type { Words } from "../engine/protocol";
import type { Component, GameScene, WalkScene } from "../engine/scenes";
import { Pictures } from "../picture/pictures";
import { PathView } from "./path";
import { Options } from "./words";

export interface ActivityProps<Scene> {
  scene: Scene;
  /** The reply that led here. */
  lines: Words[];
  /** Adds a statement to the cell. */
  act: (statement: string) => void;
  /** There may be a move to take back. */
  hasMoved: boolean;
}

interface MoveProps {
  act: (statement: string) => void;
  statement: string;
  isOff: boolean;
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

export function Walk({ scene, lines, act }: ActivityProps<WalkScene>): JSX.Element {
  const play = { choices: scene.choices, hovered: useSignal<string | null>(null), choose: act };
  const showsPath = useSignal(false);
  const showsComponents = useSignal(false);
  const { path, components } = scene;
  const back = (count: number): void => act(count === 1 ? "back" : `back ${count}`);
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
      <Options lines={lines} play={play} why={(number) => act(`why ${number}`)} />
      {showsPath.value && (
        <div class="evidence">
          <PathView path={path} back={back} />
        </div>
      )}
      {showsComponents.value && components.length > 1 && <Components components={components} />}
    </>
  );
}

export function Game({ scene, lines, act, hasMoved }: ActivityProps<GameScene>): JSX.Element {
  const play = { choices: scene.choices, hovered: useSignal<string | null>(null), choose: act };
  return (
    <>
      <Pictures stages={scene.stages} marks={scene.marks} play={play}>
        <>
          <Move act={act} statement="back" isOff={!hasMoved}>
            Back
          </Move>
          <Move act={act} statement="hint" isOff={scene.choices.length === 0}>
            Hint
          </Move>
        </>
      </Pictures>
      <Options lines={lines} play={play} />
    </>
  );
}

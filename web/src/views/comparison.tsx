// Two systems, with a story to step through, their classes, or the rounds that split those; or one,
// with the rounds of a fixpoint.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { ComparisonScene } from "../engine/protocol";
import { Pictures } from "../picture/pictures";
import { IconButton } from "../shell/icons";
import { Lines } from "./words";

const MILLISECONDS_PER_FRAME = 1400;

interface ComparisonProps {
  scene: ComparisonScene;
  follow: (code: string) => void;
}

export function Comparison({ scene, follow }: ComparisonProps): JSX.Element {
  const position = useSignal(0);
  const isPlaying = useSignal(false);
  const last = scene.frames.length - 1;
  const at = Math.min(position.value, last);
  useEffect(() => {
    if (!isPlaying.value) return;
    const timer = setTimeout(() => {
      position.value = at + 1;
      isPlaying.value = at + 1 < last;
    }, MILLISECONDS_PER_FRAME);
    return () => clearTimeout(timer);
  }, [isPlaying.value, at]);
  const go = (to: number): void => {
    position.value = to;
    isPlaying.value = false;
  };
  const play = (): void => {
    if (at === last) position.value = 0;
    isPlaying.value = !isPlaying.value;
  };
  const noun = scene.shows === "rounds" ? "round" : "move";
  const { marks = [], lines = [] } = scene.frames[at] ?? {};
  const { game, rounds } = scene;
  const note =
    scene.shows === "story"
      ? null
      : lines
          .flat()
          .map(([, text]) => text)
          .join("");
  const narration = (
    <div class="narration" aria-live="polite" hidden={lines.length === 0}>
      <Lines lines={lines} />
    </div>
  );
  return (
    <div class={`comparison ${scene.shows}`}>
      <Pictures stages={scene.stages} marks={marks} note={note} narration={narration}>
        <>
          {last > 0 && (
            <span class="player">
              <IconButton
                icon="left"
                label={`Previous ${noun}`}
                repeats
                isOff={at === 0}
                onClick={() => go(at - 1)}
              />
              <IconButton
                icon={isPlaying.value ? "pause" : "play"}
                label={isPlaying.value ? "Pause" : "Play"}
                onClick={play}
              />
              <IconButton
                icon="right"
                label={`Next ${noun}`}
                repeats
                isOff={at === last}
                onClick={() => go(at + 1)}
              />
              <span class="count">
                {noun} {at} of {last}
              </span>
            </span>
          )}
          {game && (
            <button class="small" title={game} onClick={() => follow(game)}>
              Play the game
            </button>
          )}
          {rounds && (
            <button class="small" title={rounds} onClick={() => follow(rounds)}>
              Rounds
            </button>
          )}
        </>
      </Pictures>
    </div>
  );
}

// What stands under the tutorial and under an exercise.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { Icon } from "../shell/icons";
import { attempt } from "../shell/notices";
import { Lines } from "../views/words";
import type { Desk } from "./desk";
import { Cell } from "./model";

interface GuideProps {
  desk: Desk;
  startAgain: () => void;
}

export function TutorialGuide({ desk, startAgain }: GuideProps): JSX.Element {
  const { notebook, lessons } = desk;
  const number = notebook.lesson.value ?? 0;
  const hinted = useSignal<number | null>(null);
  const { hint = "", answer = null } = lessons[number] ?? {};
  const count = lessons.length - 1;
  const fillIn = (): void => {
    const cell = Cell.code(answer ?? "");
    notebook.append(cell);
    notebook.focus.value = cell;
  };
  return (
    <section class="guide" aria-label="Tutorial">
      <div aria-live="polite">
        <Lines lines={desk.feedback.value?.lines ?? []} />
        {hinted.value === number && (
          <div class="prose" dangerouslySetInnerHTML={{ __html: hint }} />
        )}
      </div>
      <div class="bar">
        <b>{answer ? `Lesson ${number + 1} of ${count}` : "You have finished the tutorial."}</b>
        <progress max={count} value={number} aria-label="Lessons done" />
        {answer && (
          <>
            <button onClick={() => (hinted.value = number)}>Hint</button>
            <button onClick={fillIn}>Answer</button>
            <button onClick={() => attempt(desk.skipLesson())}>Skip</button>
          </>
        )}
        <button class="quiet" onClick={startAgain}>
          Start again
        </button>
      </div>
    </section>
  );
}

export function ExerciseGuide({ desk, startAgain }: GuideProps): JSX.Element {
  const marks = desk.feedback.value;
  const isOutdated = marks !== null && marks.about !== desk.answer.value;
  return (
    <section
      class={marks?.has_passed && !isOutdated ? "guide passed" : "guide"}
      aria-label="Exercise"
    >
      <div class="bar">
        <button class="primary" onClick={() => attempt(desk.markAnswer())}>
          Check my answer
        </button>
        <button onClick={() => desk.downloadAnswer()}>
          <Icon name="download" /> Download my answer
        </button>
        <button class="quiet" onClick={startAgain}>
          Start again
        </button>
      </div>
      <div aria-live="polite">
        {isOutdated && <p class="outdated-note">Your answer has changed since this check.</p>}
        <Lines lines={marks?.lines ?? []} />
      </div>
    </section>
  );
}

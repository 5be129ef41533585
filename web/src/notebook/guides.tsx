// What stands under the tutorial and under an exercise.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Icon } from "../shell/icons";
import { attempt } from "../shell/notices";
import { Lines } from "../views/words";
import type { Desk } from "./desk";
import { lastLesson } from "./scrolling";
import { NextOfDrill } from "./variants";

interface GuideProps {
  desk: Desk;
  startAgain: () => void;
}

export function TutorialGuide({ desk, startAgain }: GuideProps): JSX.Element {
  const { notebook, tutor } = desk;
  const number = notebook.lesson.value ?? 0;
  const hinted = useSignal<number | null>(null);
  const { hint = "", has_answer = false } = tutor.lessons[number] ?? {};
  const count = tutor.lessons.length - 1;
  const holder = useRef<HTMLElement>(null);
  // What is scrolled to must stay clear of the bar, which grows with its feedback.
  useLayoutEffect(() => {
    document.documentElement.style.setProperty("--guide", `${holder.current?.offsetHeight}px`);
  });
  // With the page's end in view there is nothing to go on to.
  const isAtEnd = useSignal(false);
  useLayoutEffect(() => {
    const observer = new IntersectionObserver((entries) => {
      isAtEnd.value = entries.at(-1)?.isIntersecting ?? false;
    });
    const end = document.querySelector(".page > .adding");
    if (end) observer.observe(end);
    return () => observer.disconnect();
  }, [isAtEnd]);
  const goOn = (): void => {
    tutor.answered.value = null;
    lastLesson()?.scrollIntoView();
    [...document.querySelectorAll<HTMLElement>(".cm-content")]
      .at(-1)
      ?.focus({ preventScroll: true });
  };
  return (
    <section ref={holder} class="guide sticky" aria-label="Tutorial">
      <div class="feedback" aria-live="polite" tabIndex={0}>
        <Lines lines={tutor.feedback.value} />
        {hinted.value === number && (
          <div class="prose" dangerouslySetInnerHTML={{ __html: hint }} />
        )}
      </div>
      <div class="bar">
        <b>{has_answer ? `Lesson ${number + 1} of ${count}` : "You have finished the tutorial."}</b>
        <progress max={count} value={number} aria-label="Lessons done" />
        {tutor.answered.value && !isAtEnd.value && (
          <button class="primary" onClick={goOn}>
            Read on <Icon name="down" />
          </button>
        )}
        {has_answer && (
          <>
            <button onClick={() => (hinted.value = number)}>Hint</button>
            <button onClick={() => attempt(tutor.writeAnswer())}>Answer</button>
            <button onClick={() => attempt(tutor.skip())}>Skip</button>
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
  const marks = desk.notebook.marks.value;
  const { task, isSuperseded, original } = desk.provenance;
  const variant = desk.notebook.origin?.variant;
  const isOutdated = marks !== null && marks.about !== desk.answerPrint.value;
  const holder = useRef<HTMLElement>(null);
  const check = async (): Promise<void> => {
    await desk.markAnswer();
    requestAnimationFrame(() => holder.current?.scrollIntoView({ block: "nearest" }));
  };
  return (
    <section
      ref={holder}
      class={marks?.has_passed && !isOutdated ? "guide passed" : "guide"}
      aria-label="Exercise"
    >
      <div class="bar">
        <button class="primary" disabled={task === null} onClick={() => attempt(check())}>
          Check my answer
        </button>
        <button onClick={() => attempt(desk.downloadAnswer())}>
          <Icon name="download" /> Download my answer
        </button>
        {original && variant && <NextOfDrill path={original} variant={variant} />}
        {original && (
          <button class="quiet" onClick={startAgain}>
            Start again
          </button>
        )}
      </div>
      <div aria-live="polite">
        {isSuperseded && (
          <p class="outdated-note">
            This is an answer to another version of the task; see the top of the page.
          </p>
        )}
        {isOutdated && <p class="outdated-note">Your answer has changed since this check.</p>}
        <Lines lines={marks?.lines ?? []} />
      </div>
    </section>
  );
}

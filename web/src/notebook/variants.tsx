// Whose variant of an exercise is open, and the way to another.

import type { JSX } from "preact";
import type { ShownVariant } from "../engine/protocol";
import { kept } from "../keeping/storage";
import { addressOf } from "../shelf";

interface VariantProps {
  path: string;
  variant: ShownVariant;
}

/** The id that the student has last worked under. */
function lastId(): string {
  const variants = kept.value.map(({ origin }) => origin?.variant);
  return variants.find((it) => it?.id && it.next === null)?.id ?? "";
}

export function IdForm({ path, variant: { id } }: VariantProps): JSX.Element {
  const open = (event: SubmitEvent): void => {
    event.preventDefault();
    const student = (event.currentTarget as HTMLFormElement).querySelector("input")?.value.trim();
    if (student) location.hash = addressOf(path, { student });
  };
  return (
    <form class="invitation variant" aria-label="Your variant" onSubmit={open}>
      <p>
        {id
          ? `This is the variant for the id “${id}”.`
          : "Each student gets a variant of this exercise. Type the id that your teacher goes by."}
      </p>
      <input aria-label="Your id" required autoComplete="off" defaultValue={id || lastId()} />
      <button class={id ? "" : "primary"}>{id ? "Change the id" : "Show my task"}</button>
    </form>
  );
}

export function NextOfDrill({ path, variant: { id, next } }: VariantProps): JSX.Element | null {
  if (next === null) return null;
  return (
    <>
      <span>Number {id}</span>
      <a class="button" href={addressOf(path, { student: next })}>
        Next one
      </a>
    </>
  );
}

import { signal } from "@preact/signals";

const SHOWN_FOR = 8000;
const MAX_NOTICES = 3;

export interface Notice {
  text: string;
  /** It replaces an earlier notice on this subject. */
  subject: string;
  /** A problem stays until it is dismissed. */
  tone: "news" | "problem";
  actions: { label: string; act: () => void }[];
}

export const notices = signal<Notice[]>([]);

export function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice);
}

export function notify(
  text: string,
  tone: Notice["tone"] = "news",
  actions: Notice["actions"] = [],
  subject = text,
): void {
  const notice = { text, subject, tone, actions };
  const others = notices.value.filter((other) => other.subject !== subject);
  notices.value = [...others, notice].slice(-MAX_NOTICES);
  const time = actions.length > 0 ? 3 * SHOWN_FOR : SHOWN_FOR;
  if (tone === "news") setTimeout(() => dismiss(notice), time);
}

/** Starts the work, and tells the user if it fails. */
export function attempt(work: Promise<unknown>): void {
  work.catch((error: unknown) => {
    const text = error instanceof Error ? error.message : String(error);
    const sentence = text.replace(
      /^[a-z]+(?=\s)/,
      (it) => it.charAt(0).toUpperCase() + it.slice(1),
    );
    notify(sentence, "problem");
  });
}

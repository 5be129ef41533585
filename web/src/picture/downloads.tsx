import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Look } from "../engine/protocol";
import { slug } from "../keeping/bytes";
import { attempt } from "../shell/notices";
import { downloadPicture } from "./export";

/** What a download may be drawn on. A statement says the same with `as` and `without`. */
const PAPERS = [
  { name: "on white", is_dark: false, has_background: true },
  { name: "on dark", is_dark: true, has_background: true },
  { name: "transparent, for white", is_dark: false, has_background: false },
  { name: "transparent, for dark", is_dark: true, has_background: false },
];

interface DownloadsProps {
  caption: string;
  /** As the statement asked for the picture. */
  look: Look;
  svg: (look: Look) => string;
}

export function Downloads({ caption, look, svg }: DownloadsProps): JSX.Element {
  const chosen = useSignal<number | null>(null);
  const index =
    chosen.value ??
    PAPERS.findIndex(
      (it) => it.is_dark === look.is_dark && it.has_background === look.has_background,
    );
  const save = (format: "svg" | "png"): Promise<void> =>
    downloadPicture(slug(caption) || "picture", svg({ ...look, ...PAPERS[index] }), format);
  return (
    <>
      {(["svg", "png"] as const).map((format) => (
        <button
          class="quiet small"
          title={`Download as ${format.toUpperCase()}`}
          onClick={() => attempt(save(format))}
        >
          {format.toUpperCase()}
        </button>
      ))}
      <select
        aria-label="Background of a download"
        title="Background of a download"
        value={PAPERS[index]?.name}
        onChange={(event) => (chosen.value = event.currentTarget.selectedIndex)}
      >
        {PAPERS.map(({ name }) => (
          <option value={name}>{name}</option>
        ))}
      </select>
    </>
  );
}

// Pictures as files: as they are arranged on the page, and whole.

import { render } from "preact";
import type { Look, Marks, Stage } from "../engine/protocol";
import { download } from "../keeping/bytes";
import { Drawing, FONTS } from "./drawing";
import { bounds, COLUMN_WIDTH, FONT_SIZE } from "./geometry";
import { DARK, LIGHT } from "./palette";

const MARGIN = 24;
const LINE_HEIGHT = 20;
/** Browsers refuse a much larger canvas. */
const MAX_PIXELS_ACROSS = 8000;

/** The `note` stands under all of the pictures. */
export function svgOf(stages: Stage[], marks: Marks[], look: Look, note?: string | null): string {
  const palette = look.is_dark ? DARK : LIGHT;
  let width = 0;
  let height = 0;
  const panels = stages.map((stage, index) => {
    const { placed } = stage;
    const { centre, half } = bounds(placed);
    const title = look.has_title ? [stage.caption, ...(stage.note ? [stage.note] : [])] : [];
    const lines = look.has_legend ? placed.legend : [];
    const columns = Math.max(0, ...[...title, ...lines].map((line) => line.length));
    const across = Math.max(2 * half[0], columns * COLUMN_WIDTH);
    const left = width + MARGIN;
    const top = MARGIN + (title.length > 0 ? title.length + 1 : 0) * LINE_HEIGHT;
    const below = top + 2 * half[1] + LINE_HEIGHT;
    width = left + across + MARGIN;
    height = Math.max(height, below + lines.length * LINE_HEIGHT + MARGIN / 2);
    const own = marks[index];
    return (
      <>
        {title.map((line, row) => (
          <text
            x={left + across / 2}
            y={MARGIN + (row + 0.7) * LINE_HEIGHT}
            text-anchor="middle"
            font-weight={row === 0 ? "bold" : undefined}
          >
            {line}
          </text>
        ))}
        <g transform={`translate(${left + across / 2 - centre[0]} ${top + half[1] - centre[1]})`}>
          {own && <Drawing placed={placed} setting={{ marks: own, palette, choices: [] }} />}
        </g>
        {lines.map((line, row) => (
          <text x={left} y={below + (row + 0.7) * LINE_HEIGHT} style="white-space: pre">
            {line}
          </text>
        ))}
      </>
    );
  });
  const footer = look.has_legend && note ? note : "";
  const size = {
    width: Math.ceil(Math.max(width, footer.length * COLUMN_WIDTH + 2 * MARGIN)),
    height: Math.ceil(height + (footer ? 1.5 * LINE_HEIGHT : 0)),
  };
  const holder = document.createElement("div");
  render(
    <svg
      {...size}
      viewBox={`0 0 ${size.width} ${size.height}`}
      font-family={FONTS}
      font-size={FONT_SIZE}
      fill={palette.plain}
    >
      {look.has_background && <rect {...size} fill={palette.paper} />}
      {panels}
      {footer && (
        <text x={size.width / 2} y={height + LINE_HEIGHT / 2} text-anchor="middle">
          {footer}
        </text>
      )}
    </svg>,
    holder,
  );
  return new XMLSerializer().serializeToString(holder.firstChild ?? holder);
}

export function imageAddress(svg: string): string {
  return `data:image/svg+xml,${encodeURIComponent(svg)}`;
}

export async function downloadPicture(
  stem: string,
  svg: string,
  format: "svg" | "png",
): Promise<void> {
  download(`${stem}.${format}`, format === "svg" ? svg : await pngOf(svg));
}

async function pngOf(svg: string): Promise<Blob> {
  const image = new Image();
  image.src = imageAddress(svg);
  await image.decode();
  const scale = Math.min(2, MAX_PIXELS_ACROSS / Math.max(image.width, image.height));
  const canvas = new OffscreenCanvas(
    Math.ceil(image.width * scale),
    Math.ceil(image.height * scale),
  );
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: "image/png" });
}

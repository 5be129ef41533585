// Pictures as files: as they are arranged on the page, whole, and on white.

import { render } from "preact";
import type { Marks, Stage } from "../engine/scenes";
import { download } from "../keeping/bytes";
import { Drawing, FONTS } from "./drawing";
import { bounds, COLUMN_WIDTH, FONT_SIZE } from "./geometry";
import { LIGHT } from "./palette";

const MARGIN = 24;
const LINE_HEIGHT = 20;
/** Browsers refuse a much larger canvas. */
const MAX_PIXELS_ACROSS = 8000;

export function svgOf(stages: Stage[], marks: Marks[]): string {
  let width = 0;
  let height = 0;
  const panels = stages.map(({ placed, caption, note }, index) => {
    const { centre, half } = bounds(placed);
    const lines = [...(note ? [note] : []), ...placed.legend];
    const columns = Math.max(caption.length, ...lines.map((line) => line.length));
    const across = Math.max(2 * half[0], columns * COLUMN_WIDTH);
    const left = width + MARGIN;
    const top = MARGIN + 2 * LINE_HEIGHT;
    const below = top + 2 * half[1] + LINE_HEIGHT;
    width = left + across + MARGIN;
    height = Math.max(height, below + lines.length * LINE_HEIGHT + MARGIN / 2);
    const own = marks[index];
    return (
      <>
        <text x={left + across / 2} y={MARGIN + FONT_SIZE} text-anchor="middle" font-weight="bold">
          {caption}
        </text>
        <g transform={`translate(${left + across / 2 - centre[0]} ${top + half[1] - centre[1]})`}>
          {own && <Drawing placed={placed} look={{ marks: own, palette: LIGHT, choices: [] }} />}
        </g>
        {lines.map((line, row) => (
          <text x={left} y={below + (row + 0.7) * LINE_HEIGHT} style="white-space: pre">
            {line}
          </text>
        ))}
      </>
    );
  });
  const size = { width: Math.ceil(width), height: Math.ceil(height) };
  const holder = document.createElement("div");
  render(
    <svg
      {...size}
      viewBox={`0 0 ${size.width} ${size.height}`}
      font-family={FONTS}
      font-size={FONT_SIZE}
    >
      <rect {...size} fill={LIGHT.paper} />
      {panels}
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

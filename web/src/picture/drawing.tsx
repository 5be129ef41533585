// A placed diagram as SVG, the same on the page and in a download.

import type { JSX } from "preact";
import type {
  Choice,
  Curve,
  Marks,
  Placed,
  PlacedLink,
  PlacedNode,
  PlacedText,
  Point,
} from "../engine/scenes";
import { boxOf, FONT_SIZE, length, minus, plus, pointAt, times, unit } from "./geometry";
import type { Palette } from "./palette";

export const FONTS = "'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace";
const HEAD_LENGTH = 9;
/** Where the dots go in a place. More tokens are written as a number. */
// prettier-ignore
const DOTS: Point[][] = [
  [],
  [[0, 0]],
  [[-5.5, 0], [5.5, 0]],
  [[0, -6], [-5.5, 3.5], [5.5, 3.5]],
  [[-5, -5], [5, -5], [-5, 5], [5, 5]],
  [[-6.5, -6.5], [6.5, -6.5], [0, 0], [-6.5, 6.5], [6.5, 6.5]],
];

export interface Look {
  marks: Marks;
  palette: Palette;
  choices: Choice[];
  /** The choice that the pointer or the keyboard is on. */
  hovered?: string | null;
}

function pair([x, y]: Point): string {
  return `${x.toFixed(1)},${y.toFixed(1)}`;
}

function colourOf(ink: string, palette: Palette): string {
  return palette.inks[ink] ?? palette.plain;
}

/** What clicking these transitions does: the choice that ends with one, if there is such a one. */
function choiceAmong(arrows: number[], { choices, hovered }: Look): Choice | undefined {
  const fitting = choices.filter((choice) => choice.arrows.some((it) => arrows.includes(it)));
  const ending = fitting.find((choice) => arrows.includes(choice.arrows.at(-1) ?? -1));
  return fitting.find((choice) => choice.statement === hovered) ?? ending ?? fitting[0];
}

function emphasis(arrows: number[], own: string, look: Look): { ink: string; width: number } {
  const choice = choiceAmong(arrows, look);
  const isAmong = (list: number[]): boolean => arrows.some((arrow) => list.includes(arrow));
  if (choice) return { ink: "current", width: choice.statement === look.hovered ? 4 : 2.4 };
  if (isAmong(look.marks.latest)) return { ink: "marked", width: 3.6 };
  if (isAmong(look.marks.trail)) return { ink: "marked", width: 1.9 };
  return { ink: own, width: own === "marked" ? 2.8 : 1.3 };
}

function pathOf([start, ...rest]: Curve): string {
  return `M${pair(start)} C${rest.map(pair).join(" ")}`;
}

function Link({ link, look }: { link: PlacedLink; look: Look }): JSX.Element {
  const { ink, width } = emphasis(link.arrows, link.ink, look);
  const [start, first, second, tip] = link.curve;
  const size = HEAD_LENGTH + width;
  let behind = start;
  for (let t = 0.98; t > 0.4 && behind === start; t -= 0.02) {
    if (length(minus(pointAt(link.curve, t), tip)) >= size) behind = pointAt(link.curve, t);
  }
  const back = times(unit(minus(behind, tip)), size);
  const wing = times([back[1], -back[0]], 0.38);
  const notch = plus(tip, times(back, 0.75));
  const head = [tip, plus(plus(tip, back), wing), notch, minus(plus(tip, back), wing)];
  const choice = choiceAmong(link.arrows, look);
  const grey = colourOf("beyond", look.palette);
  return (
    <g class="link" data-choice={choice?.statement}>
      {choice && <path d={pathOf(link.curve)} fill="none" stroke="transparent" stroke-width={20} />}
      <path
        d={pathOf([start, first, plus(second, times(back, 0.4)), notch])}
        fill="none"
        stroke={colourOf(ink, look.palette)}
        stroke-width={width}
        stroke-dasharray={link.dashed ? "5 3" : undefined}
      />
      <polygon points={head.map(pair).join(" ")} fill={colourOf(ink, look.palette)} />
      {link.leader && <polyline points={link.leader.map(pair).join(" ")} stroke={grey} />}
      {link.leader && <circle cx={link.leader[0][0]} cy={link.leader[0][1]} r={2.4} fill={grey} />}
    </g>
  );
}

function Label({ label, look }: { label: PlacedText; look: Look }): JSX.Element {
  const arrows = label.arrow === null ? [] : [label.arrow];
  const { ink, width } = emphasis(arrows, label.ink, look);
  const { centre, half } = boxOf(label);
  const [x, y] = minus(centre, half);
  return (
    <g class="label" data-choice={choiceAmong(arrows, look)?.statement}>
      <rect
        x={x}
        y={y + 2}
        width={2 * half[0]}
        height={2 * half[1] - 4}
        fill={look.palette.paper}
        fill-opacity={0.8}
      />
      <text
        x={centre[0]}
        y={centre[1] + FONT_SIZE / 3}
        fill={colourOf(ink, look.palette)}
        font-weight={width > 2 ? "bold" : undefined}
      >
        {label.text}
      </text>
    </g>
  );
}

function fillOf(node: PlacedNode, index: number, { marks, palette, choices }: Look): string {
  const group = marks.classes[index];
  if (typeof group === "number") return palette.classes[group % palette.classes.length] ?? "";
  if (node.shape === "box") {
    return choices.some((choice) => choice.node === index) ? palette.currentFill : palette.box;
  }
  if (node.ink === "deadlock") return palette.deadlockFill;
  return marks.current === index || node.ink === "current" ? palette.currentFill : palette.paper;
}

function Shape({
  node,
  index,
  look,
}: {
  node: PlacedNode;
  index: number;
  look: Look;
}): JSX.Element {
  const { marks, palette } = look;
  const leading = look.choices.filter((choice) => choice.node === index);
  const choice = leading.length === 1 || node.shape === "box" ? leading[0] : undefined;
  const isCurrent = marks.current === index || node.ink === "current";
  const isLit =
    isCurrent || (choice && (node.shape === "box" || choice.statement === look.hovered));
  const tokens = marks.tokens[index];
  const dots = tokens === undefined ? undefined : DOTS[Number(tokens)];
  const text = tokens === undefined ? node.text : dots ? "" : tokens;
  const [x, y] = minus(node.centre, node.half);
  const group = marks.classes[index];
  const doColoursRepeat = marks.classes.some((it) => it !== null && it >= palette.classes.length);
  const isNumbered = doColoursRepeat && typeof group === "number" && node.tag.length === 0;
  return (
    <g
      class={isCurrent ? "node current" : "node"}
      data-node={index}
      data-tokens={tokens}
      data-class={group}
      data-choice={isCurrent ? undefined : choice?.statement}
    >
      <title>{node.title}</title>
      <rect
        x={x}
        y={y}
        width={2 * node.half[0]}
        height={2 * node.half[1]}
        rx={node.shape === "box" ? 2 : node.half[1]}
        fill={fillOf(node, index, look)}
        stroke={colourOf(isLit ? "current" : node.ink, palette)}
        stroke-width={isLit ? 2.8 : node.ink === "deadlock" ? 2 : 1.3}
      />
      {dots?.map((dot) => {
        const [cx, cy] = plus(node.centre, dot);
        return <circle cx={cx} cy={cy} r={3.8} fill={palette.plain} />;
      })}
      <text x={node.centre[0]} y={node.centre[1] + FONT_SIZE / 3} fill={palette.plain}>
        {text}
      </text>
      {isNumbered && (
        <text x={x + 2 * node.half[0] + 4} y={y} font-size={11} fill={colourOf("note", palette)}>
          {group + 1}
        </text>
      )}
    </g>
  );
}

export function Drawing({ placed, look }: { placed: Placed; look: Look }): JSX.Element {
  const { nodes, links } = placed;
  const labels = [...links.flatMap((link) => link.label), ...nodes.flatMap((node) => node.tag)];
  // What can be clicked lies on top.
  const rank = (link: PlacedLink): number => Number(choiceAmong(link.arrows, look) !== undefined);
  return (
    <g font-family={FONTS} font-size={FONT_SIZE} text-anchor="middle">
      {links
        .toSorted((first, second) => rank(first) - rank(second))
        .map((link) => (
          <Link link={link} look={look} />
        ))}
      {nodes.map((node, index) => (
        <Shape node={node} index={index} look={look} />
      ))}
      {labels.map((label) => (
        <Label label={label} look={look} />
      ))}
    </g>
  );
}

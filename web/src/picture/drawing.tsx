// A placed diagram as SVG, the same on the page and in a download.

import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type {
  Choice,
  Curve,
  Marks,
  Placed,
  PlacedLink,
  PlacedNode,
  PlacedText,
  Point,
} from "../engine/protocol";
import {
  badgeOf,
  boxOf,
  FONT_SIZE,
  length,
  minus,
  plus,
  pointAt,
  times,
  unit,
  type Box,
} from "./geometry";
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

export interface Setting {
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
function choiceAmong(arrows: number[], { choices, hovered }: Setting): Choice | undefined {
  const fitting = choices.filter((choice) => choice.arrows.some((it) => arrows.includes(it)));
  const ending = fitting.find((choice) => arrows.includes(choice.arrows.at(-1) ?? -1));
  return fitting.find((choice) => choice.statement === hovered) ?? ending ?? fitting[0];
}

interface Emphasis {
  ink: string;
  width: number;
  /** What a click does. */
  statement?: string;
}

function emphasis(arrows: number[], own: string, setting: Setting): Emphasis {
  const statement = choiceAmong(arrows, setting)?.statement;
  const isAmong = (list: number[]): boolean => arrows.some((arrow) => list.includes(arrow));
  if (statement)
    return { ink: "current", width: statement === setting.hovered ? 4 : 2.4, statement };
  if (isAmong(setting.marks.latest)) return { ink: "marked", width: 3.6 };
  if (isAmong(setting.marks.trail)) return { ink: "marked", width: 1.9 };
  return { ink: own, width: own === "marked" ? 2.8 : 1.3 };
}

interface KeptProps<Part, Style> {
  draw: (part: Part, style: Style, palette: Palette) => JSX.Element;
  part: Part;
  style: Style;
  palette: Palette;
}

/** Drawn again only if it has changed. A step changes few of the hundreds of parts. */
function Kept<Part, Style>({ draw, part, style, palette }: KeptProps<Part, Style>): JSX.Element {
  return useMemo(() => draw(part, style, palette), [part, JSON.stringify(style), palette]);
}

function pathOf([start, ...rest]: Curve): string {
  return `M${pair(start)} C${rest.map(pair).join(" ")}`;
}

function drawLink(
  link: PlacedLink,
  { ink, width, statement }: Emphasis,
  palette: Palette,
): JSX.Element {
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
  const grey = colourOf("beyond", palette);
  return (
    <g class="link" data-choice={statement}>
      {statement && (
        <path d={pathOf(link.curve)} fill="none" stroke="transparent" stroke-width={20} />
      )}
      <path
        d={pathOf([start, first, plus(second, times(back, 0.4)), notch])}
        fill="none"
        stroke={colourOf(ink, palette)}
        stroke-width={width}
        stroke-dasharray={link.dashed ? "5 3" : undefined}
      />
      <polygon points={head.map(pair).join(" ")} fill={colourOf(ink, palette)} />
      {link.leader && <polyline points={link.leader.map(pair).join(" ")} stroke={grey} />}
      {link.leader && <circle cx={link.leader[0][0]} cy={link.leader[0][1]} r={2.4} fill={grey} />}
    </g>
  );
}

function drawLabel(
  label: PlacedText,
  { ink, width, statement }: Emphasis,
  palette: Palette,
): JSX.Element {
  const { centre, half } = boxOf(label);
  const [x, y] = minus(centre, half);
  return (
    <g class="label" data-choice={statement}>
      <rect
        x={x}
        y={y + 2}
        width={2 * half[0]}
        height={2 * half[1] - 4}
        fill={palette.paper}
        fill-opacity={0.8}
      />
      <text
        x={centre[0]}
        y={centre[1] + FONT_SIZE / 3}
        fill={colourOf(ink, palette)}
        font-weight={width > 2 ? "bold" : undefined}
      >
        {label.text}
      </text>
    </g>
  );
}

/** Among the colours of classes. */
const GREEN = 2;

function badgeText(index: number, marks: Marks): string | undefined {
  const group = marks.classes[index];
  if (typeof group === "number") return String(group + 1);
  if (marks.satisfying.includes(index)) return "✓";
  return marks.doubtful.includes(index) ? "?" : undefined;
}

function fillOf(node: PlacedNode, index: number, { marks, palette, choices }: Setting): string {
  const group = marks.classes[index];
  if (typeof group === "number") return palette.classes[group % palette.classes.length] ?? "";
  if (marks.satisfying.includes(index)) return palette.classes[GREEN] ?? "";
  if (node.shape === "box") {
    return choices.some((it) => it.boxes.includes(index)) ? palette.currentFill : palette.box;
  }
  if (node.ink === "deadlock") return palette.deadlockFill;
  return marks.current === index || node.ink === "current" ? palette.currentFill : palette.paper;
}

interface NodeStyle {
  index: number;
  fill: string;
  isCurrent: boolean;
  isLit: boolean;
  statement?: string;
  tokens?: string;
  group?: number | null;
  badge?: { box: Box; text: string };
}

function nodeStyle(node: PlacedNode, index: number, placed: Placed, setting: Setting): NodeStyle {
  const { marks, choices } = setting;
  const group = marks.classes[index];
  const text = badgeText(index, marks);
  const leading = choices.filter((it) => it.node === index || it.boxes.includes(index));
  const choice = leading.length === 1 || node.shape === "box" ? leading[0] : undefined;
  const isCurrent = marks.current === index || node.ink === "current";
  const isChosen = choice && (node.shape === "box" || choice.statement === setting.hovered);
  return {
    index,
    fill: fillOf(node, index, setting),
    isCurrent,
    isLit: isCurrent || isChosen === true,
    statement: isCurrent ? undefined : choice?.statement,
    tokens: marks.tokens[index],
    group,
    badge: text ? { box: badgeOf(node, text, placed), text } : undefined,
  };
}

/** The number of a state's class, or its verdict on a formula. */
function drawBadge({ centre, half }: Box, text: string, palette: Palette): JSX.Element {
  const [x, y] = minus(centre, half);
  return (
    <g class="badge" font-size={12} font-weight="bold">
      <rect x={x} y={y} width={2 * half[0]} height={2 * half[1]} rx={4} fill={palette.plain} />
      <text x={centre[0]} y={centre[1] + 4.3} fill={palette.paper}>
        {text}
      </text>
    </g>
  );
}

function drawNode(node: PlacedNode, style: NodeStyle, palette: Palette): JSX.Element {
  const { index, fill, isCurrent, isLit, statement, tokens, group, badge } = style;
  const dots = tokens === undefined ? undefined : DOTS[Number(tokens)];
  const text = tokens === undefined ? node.text : dots ? "" : tokens;
  const [x, y] = minus(node.centre, node.half);
  return (
    <g
      class={isCurrent ? "node current" : "node"}
      data-node={index}
      data-tokens={tokens}
      data-class={group}
      data-choice={statement}
    >
      <title>{node.title}</title>
      <rect
        x={x}
        y={y}
        width={2 * node.half[0]}
        height={2 * node.half[1]}
        rx={node.shape === "box" ? 2 : node.half[1]}
        fill={fill}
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
      {badge && drawBadge(badge.box, badge.text, palette)}
    </g>
  );
}

export function Drawing({ placed, setting }: { placed: Placed; setting: Setting }): JSX.Element {
  const { nodes, links } = placed;
  const labels = [...links.flatMap((link) => link.label), ...nodes.flatMap((node) => node.tag)];
  const { palette } = setting;
  const arrows = links.map((part, key) => ({
    key,
    part,
    style: emphasis(part.arrows, part.ink, setting),
  }));
  // What can be clicked lies on top.
  const rank = ({ style }: { style: Emphasis }): number => Number(style.statement !== undefined);
  return (
    <g font-family={FONTS} font-size={FONT_SIZE} text-anchor="middle">
      {arrows
        .toSorted((first, second) => rank(first) - rank(second))
        .map(({ key, part, style }) => (
          <Kept key={key} draw={drawLink} part={part} style={style} palette={palette} />
        ))}
      {nodes.map((node, index) => (
        <Kept
          draw={drawNode}
          part={node}
          style={nodeStyle(node, index, placed, setting)}
          palette={palette}
        />
      ))}
      {labels.map((label) => {
        const style = emphasis(label.arrow === null ? [] : [label.arrow], label.ink, setting);
        return <Kept draw={drawLabel} part={label} style={style} palette={palette} />;
      })}
    </g>
  );
}

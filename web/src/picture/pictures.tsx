// One or two pictures that can be panned, zoomed, dragged, clicked and downloaded.

import { useSignal, type Signal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Choice, Look, Marks, Stage } from "../engine/protocol";
import { IconButton } from "../shell/icons";
import { isDark, textSize } from "../shell/preferences";
import { Downloads } from "./downloads";
import { Drawing } from "./drawing";
import { svgOf } from "./export";
import { bounds } from "./geometry";
import { dataAt, Gestures, ZOOM_STEP } from "./gestures";
import { DARK, LIGHT } from "./palette";
import { LEGIBLE, PADDING, Viewer } from "./viewer";

/** In pixels, at the usual size of text. */
const HEIGHTS = { least: 90, growing: 320, most: 420 };
const USUAL: Look = { is_dark: false, has_title: true, has_legend: true, has_background: true };

/** How a picture takes part in a walk or game. */
export interface Play {
  choices: Choice[];
  hovered: Signal<string | null>;
  choose: (statement: string) => void;
}

interface PanelProps {
  stage: Stage;
  marks: Marks;
  viewer: Viewer;
  height: string;
  look: Look;
  play?: Play;
}

function Panel({ stage, marks, viewer, height, look, play }: PanelProps): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const gestures = useMemo(() => new Gestures(viewer), [viewer]);
  const choices = play?.choices ?? [];
  const natural = textSize.value / 100;
  // As an effect, this would first draw the new marks on the old layout.
  useMemo(() => {
    const start = stage.placed.links.find((link) => link.source === null)?.target ?? null;
    const focus = [marks.current ?? start, ...choices.flatMap((it) => [it.node, ...it.boxes])];
    viewer.show(
      stage.placed,
      focus.filter((node) => node !== null),
    );
  }, [viewer, stage, marks]);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      if (entry) viewer.resize([entry.contentRect.width, entry.contentRect.height], natural);
    });
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, [viewer, natural]);

  const { centre, scale } = viewer.camera.value;
  const [width, tall] = viewer.size.value;
  const shift = `${width / 2 - centre[0] * scale} ${tall / 2 - centre[1] * scale}`;
  const placed = viewer.placed.value;
  const palette = look.is_dark || isDark.value ? DARK : LIGHT;
  const hovered = play?.hovered.value;
  const drawing = useMemo(
    () => <Drawing placed={placed} setting={{ marks, palette, choices, hovered }} />,
    [placed, marks, palette, hovered],
  );
  const release = (event: PointerEvent): void => {
    const statement = gestures.up(event);
    if (statement) play?.choose(statement);
  };
  const now = placed.nodes[marks.current ?? -1];
  const subject = `A picture of ${stage.caption}${now ? `, now at ${now.title}` : ""}`;
  const { half } = useMemo(() => bounds(stage.placed), [stage]);
  const isCut = width > 0 && (2 * half[0] * scale > width || 2 * half[1] * scale > tall);
  // Two that are too wide for one row get a row each, unless moves are followed on both.
  const legibleWidth = 2 * (half[0] * LEGIBLE * natural + PADDING) + 1;
  return (
    <div class="panel" style={{ flexBasis: marks.classes.length > 0 ? `${legibleWidth}px` : 0 }}>
      <p class="caption" hidden={!look.has_title}>
        <b>{stage.caption}</b> {stage.note}
      </p>
      <div
        ref={frame}
        class="canvas"
        style={{ minHeight: height }}
        role="img"
        tabIndex={0}
        aria-label={`${subject}. Arrow keys pan; plus and minus zoom.`}
        onPointerDown={(event) => gestures.down(event)}
        onPointerMove={(event) => gestures.move(event)}
        onPointerUp={release}
        onPointerCancel={release}
        onPointerOver={(event) => play && (play.hovered.value = dataAt(event, "choice"))}
        onPointerLeave={() => play && (play.hovered.value = null)}
        onWheel={(event) => gestures.wheel(event)}
        onKeyDown={(event) => gestures.key(event)}
      >
        <svg aria-hidden="true">
          <g class="camera" transform={`translate(${shift}) scale(${scale})`}>
            {drawing}
          </g>
        </svg>
        {isCut && <span class="more">Drag to see the rest</span>}
      </div>
      {look.has_legend && placed.legend.length > 0 && (
        <details class="legend">
          <summary>Names of the states</summary>
          <pre>{placed.legend.join("\n")}</pre>
        </details>
      )}
    </div>
  );
}

interface PicturesProps {
  stages: Stage[];
  marks: Marks[];
  look?: Look;
  /** What a download says under the pictures. */
  note?: string | null;
  play?: Play;
  /** What the pictures show just now. */
  narration?: JSX.Element;
  /** Controls that share the bar under the pictures. */
  children?: JSX.Element;
}

export function Pictures(props: PicturesProps): JSX.Element {
  const { stages, marks, look = USUAL, note, play, narration, children } = props;
  const captions = stages.map((stage) => stage.caption).join(" and ");
  const viewers = useMemo(() => stages.map((stage) => new Viewer(stage.placed)), [captions]);
  const isLarge = useSignal(false);
  // One that grows has its room from the start, so that nothing moves under the pointer.
  const grows = play !== undefined && stages.some((stage) => stage.note !== null);
  const heightOf = ({ placed }: Stage): string => {
    const needed = Math.max(HEIGHTS.least, 2 * (bounds(placed).half[1] + PADDING));
    const pixels = grows ? HEIGHTS.growing : Math.min(HEIGHTS.most, needed);
    return isLarge.value ? "72vh" : `min(${pixels / 16}rem, 60vh)`;
  };
  const arranged = (): Stage[] =>
    stages.map((stage, index) => ({
      ...stage,
      placed: viewers[index]?.placed.value ?? stage.placed,
    }));
  const each = (act: (viewer: Viewer) => void) => () => viewers.forEach(act);
  return (
    <div class={`pictures${isLarge.value ? " large" : ""}${look.is_dark ? " dark" : ""}`}>
      <div class="panels">
        {stages.map((stage, index) => {
          const choices = play?.choices.filter((choice) => choice.stage === index) ?? [];
          const viewer = viewers[index];
          const own = marks[index];
          return (
            viewer &&
            own && (
              <Panel
                stage={stage}
                marks={own}
                viewer={viewer}
                height={heightOf(stage)}
                look={look}
                play={play && { ...play, choices }}
              />
            )
          );
        })}
      </div>
      <div class="bar">
        {children}
        <span class="tools">
          {viewers.some((it) => it.isArranged.value) && (
            <button
              class="quiet small"
              title="Put back what you have dragged"
              onClick={each((it) => it.forgetArrangement())}
            >
              Reset
            </button>
          )}
          <IconButton
            icon="minus"
            label="Zoom out"
            repeats
            onClick={each((it) => it.zoom(1 / ZOOM_STEP))}
          />
          <IconButton
            icon="plus"
            label="Zoom in"
            repeats
            onClick={each((it) => it.zoom(ZOOM_STEP))}
          />
          <IconButton icon="fit" label="Show all" onClick={each((it) => it.fit())} />
          <IconButton
            icon={isLarge.value ? "shrink" : "enlarge"}
            label={isLarge.value ? "Make the picture smaller" : "Enlarge the picture"}
            onClick={() => (isLarge.value = !isLarge.value)}
          />
          <Downloads
            caption={captions}
            look={look}
            svg={(it) => svgOf(arranged(), marks, it, note)}
          />
        </span>
      </div>
      {narration}
    </div>
  );
}

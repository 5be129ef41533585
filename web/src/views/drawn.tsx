// The picture that `draw` asks for.

import type { JSX } from "preact";
import type { DrawingScene, ImageScene, Look } from "../engine/protocol";
import { Downloads } from "../picture/downloads";
import { imageAddress } from "../picture/export";
import { Pictures } from "../picture/pictures";
import { isDark } from "../shell/preferences";

export function Drawn({ scene }: { scene: DrawingScene | ImageScene }): JSX.Element {
  const { look } = scene;
  if (scene.type === "drawing") {
    return <Pictures stages={scene.stages} marks={scene.marks} look={look} note={scene.note} />;
  }
  const svg = ({ is_dark, has_background }: Look): string =>
    scene[is_dark ? "dark" : "light"][has_background ? "opaque" : "transparent"];
  const shown = svg({ ...look, is_dark: look.is_dark || isDark.value });
  return (
    <div class={look.is_dark ? "pictures dark" : "pictures"}>
      <div class="image" tabIndex={0} role="group" aria-label="Picture">
        <img src={imageAddress(shown)} alt={`A sequence chart of ${scene.caption}`} />
      </div>
      <div class="bar">
        <span class="tools">
          <Downloads caption={scene.caption} look={look} svg={svg} />
        </span>
      </div>
    </div>
  );
}

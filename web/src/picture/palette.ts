// Colours are attributes and no styles, so that a downloaded picture needs nothing else.

export interface Palette {
  paper: string;
  box: string;
  currentFill: string;
  deadlockFill: string;
  plain: string;
  /** By the names that the core gives. */
  inks: Record<string, string>;
  /** As in `src/session/picture/palette.rs`. They repeat, so a class always has its number too. */
  classes: string[];
}

export const LIGHT: Palette = {
  paper: "#ffffff",
  box: "#eef1f5",
  currentFill: "#dce9fd",
  deadlockFill: "#fde3e1",
  plain: "#1b1f24",
  inks: {
    silent: "#6f4bb8",
    beyond: "#868e97",
    marked: "#c8400a",
    deadlock: "#c01c28",
    current: "#0b5cd0",
    note: "#59616b",
  },
  // prettier-ignore
  classes: [
    "#9fd3f5", "#ffc880", "#a5e0b0", "#f5b5d8", "#f7ef8a", "#c7b8f5", "#d4b9a0", "#c9ced4",
    "#6fdcd0", "#ff9f8f", "#bfdc5a", "#93aeff", "#e79cf2", "#e0b93f", "#d9f7f2", "#ffe6d5",
  ],
};

export const DARK: Palette = {
  paper: "#171b22",
  box: "#2a303a",
  currentFill: "#1c3559",
  deadlockFill: "#4a2025",
  plain: "#e3e7ed",
  inks: {
    silent: "#bba2f5",
    beyond: "#7d8692",
    marked: "#ff9a5c",
    deadlock: "#ff8a8a",
    current: "#7db4ff",
    note: "#a2abb8",
  },
  // prettier-ignore
  classes: [
    "#1d5478", "#7a4c12", "#24603a", "#7a2f58", "#615c14", "#4b3a8a", "#5c4632", "#474e58",
    "#0b6864", "#8f3226", "#44690c", "#2646a8", "#772a8f", "#40330a", "#123a3d", "#45202f",
  ],
};

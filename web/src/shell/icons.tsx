import type { JSX } from "preact";

/** Strokes on a grid of 24. */
const PATHS = {
  menu: "M4 7h16M4 12h16M4 17h16",
  store: "M4 5h16v14H4zM14 5v14M16.5 9h1M16.5 12h1",
  play: "M8 5.5v13l10-6.5z",
  pause: "M9 6v12M15 6v12",
  stop: "M7 7h10v10H7z",
  plus: "M12 6v12M6 12h12",
  minus: "M6 12h12",
  fit: "M5 9V5h4M15 5h4v4M19 15v4h-4M9 19H5v-4",
  enlarge: "M13 5h6v6M11 19H5v-6M19 5l-5 5M5 19l5-5",
  shrink: "M19 10h-5V5M5 14h5v5M14 10l6-6M10 14l-6 6",
  up: "M12 18V6M7 11l5-5 5 5",
  down: "M12 6v12M7 13l5 5 5-5",
  left: "M14.5 6l-6 6 6 6",
  right: "M9.5 6l6 6-6 6",
  cross: "M7 7l10 10M17 7L7 17",
  bin: "M5 7h14M10 4h4M7 7l1 13h8l1-13",
  pen: "M5 19l1-4L16 5l3 3L9 18zM14 7l3 3",
  code: "M9 8l-4 4 4 4M15 8l4 4-4 4",
  note: "M6 7h12M6 12h12M6 17h7",
  download: "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 19.5h14",
  share: "M12 15V4M8 8l4-4 4 4M6 12v7.5h12V12",
  theme: "M12 4a8 8 0 100 16 8 8 0 000-16zv16M12 8l4-2.5M12 12l7-4M12 16l8-4.5",
  size: "M3 18l5-12 5 12M4.7 14h6.6M15 18l3-7 3 7M16 16h4",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface IconButtonProps {
  icon: IconName;
  label: string;
  onClick: () => void;
  /** It keeps the keyboard's focus, as a disabled button would not. */
  isOff?: boolean;
  isExpanded?: boolean;
  /** It is meant to be clicked rapidly. */
  repeats?: boolean;
}

export function IconButton({
  icon,
  label,
  onClick,
  isOff,
  isExpanded,
  repeats,
}: IconButtonProps): JSX.Element {
  return (
    <button
      class="quiet square"
      aria-label={label}
      title={label}
      aria-disabled={isOff}
      aria-expanded={isExpanded}
      data-repeats={repeats}
      onClick={() => isOff || onClick()}
    >
      <Icon name={icon} />
    </button>
  );
}

import { computed, effect, signal, type Signal } from "@preact/signals";

export const TEXT_SIZES = [100, 125, 150] as const;

/** A choice that outlives the tab, where the browser allows. */
function remembered<Value>(name: string, options: readonly Value[], first: Value): Signal<Value> {
  const key = `acplab:${name}`;
  const choice = signal(first);
  try {
    choice.value = options.find((option) => String(option) === localStorage.getItem(key)) ?? first;
  } catch {
    return choice;
  }
  choice.subscribe((value) => {
    try {
      localStorage.setItem(key, String(value));
    } catch {
      // It then lasts as long as the tab.
    }
  });
  return choice;
}

function matches(query: string): Signal<boolean> {
  const media = matchMedia(query);
  const isMatch = signal(media.matches);
  media.addEventListener("change", () => (isMatch.value = media.matches));
  return isMatch;
}

const isSystemDark = matches("(prefers-color-scheme: dark)");
export const prefersStillness = matches("(prefers-reduced-motion: reduce)");

export const theme = remembered("theme", ["system", "light", "dark"] as const, "system");
/** In per cent. */
export const textSize = remembered<number>("text-size", TEXT_SIZES, 100);
export const isDark = computed(() =>
  theme.value === "system" ? isSystemDark.value : theme.value === "dark",
);

effect(() => {
  document.documentElement.style.colorScheme = isDark.value ? "dark" : "light";
  document.documentElement.style.fontSize = `${textSize.value}%`;
});

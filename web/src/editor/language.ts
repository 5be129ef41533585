// Colours, completion, help and errors for the editor. All of them come from the Rust core.

import { autocompletion, type CompletionSource } from "@codemirror/autocomplete";
import { diagnosticCount, linter, lintKeymap, type Diagnostic } from "@codemirror/lint";
import { StateEffect, StateField, type Extension } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  hoverTooltip,
  keymap,
  showTooltip,
  ViewPlugin,
  type DecorationSet,
  type Tooltip,
} from "@codemirror/view";
import type { ReadonlySignal } from "@preact/signals";
import type { Engine } from "../engine/client";
import type { Code, Painted, Problem } from "../engine/protocol";

const LINT_DELAY = 500;
/** The colours of a statement that a click has added wait until its reply is shown. */
const CLICK_DELAY = 300;

export interface Helper {
  assistant: Engine;
  /** The cells above this one. */
  above: () => Code[];
  /** Changes whenever they or the files may have. */
  changes: ReadonlySignal<unknown>;
  /** The slips in this cell that its own questions, or those below, have found. */
  slips: ReadonlySignal<Problem[]>;
}

/** Help that cannot be had is no reason to disturb someone who types. */
function orNothing<Result>(asked: Promise<Result>): Promise<Result | null> {
  return asked.catch(() => null);
}

const repaint = StateEffect.define<Painted[]>();

const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(old, transaction) {
    const painted = transaction.effects.find((effect) => effect.is(repaint))?.value;
    if (!painted) return old.map(transaction.changes);
    const fitting = painted.filter(({ from, to }) => from < to && to <= transaction.newDoc.length);
    const mark = (style: string): Decoration => Decoration.mark({ class: `is-${style}` });
    return Decoration.set(fitting.map(({ from, to, style }) => mark(style).range(from, to)));
  },
  provide: (field) => EditorView.decorations.from(field),
});

function painter({ assistant }: Helper): Extension {
  return ViewPlugin.define((view) => {
    const paint = async (): Promise<void> => {
      const { doc } = view.state;
      const painted = await orNothing(assistant.ask("highlight", { code: doc.toString() }));
      if (painted && doc === view.state.doc) view.dispatch({ effects: repaint.of(painted) });
    };
    void paint();
    return {
      update: ({ docChanged }) => {
        if (docChanged) setTimeout(() => void paint(), view.hasFocus ? 0 : CLICK_DELAY);
      },
    };
  });
}

function completions({ assistant, above }: Helper): CompletionSource {
  return async (at) => {
    if (!at.explicit && !at.matchBefore(/[A-Za-z_][\w']+|\b(do|use|set) /)) return null;
    if (at.matchBefore(/#.*/)) return null;
    const before = at.state.sliceDoc(0, at.pos);
    const found = await orNothing(assistant.ask("complete", { cells: above(), before }));
    if (!found) return null;
    const options = found.options.map(({ label, detail }) => ({
      label,
      detail: detail ?? undefined,
    }));
    const isTyped = options.length === 1 && options[0]?.label === before.slice(found.from);
    return isTyped ? null : { from: found.from, options, filter: false };
  };
}

async function helpAt(helper: Helper, view: EditorView, position: number): Promise<Tooltip | null> {
  const word = view.state.wordAt(position);
  if (!word) return null;
  const before = view.state.sliceDoc(0, word.to);
  const asked = { cells: helper.above(), before, after: view.state.sliceDoc(word.to) };
  const help = await orNothing(helper.assistant.ask("inspect", asked));
  if (!help) return null;
  const dom = document.createElement("pre");
  dom.className = "help";
  dom.setAttribute("role", "tooltip");
  dom.textContent = help;
  return { pos: word.from, end: word.to, create: () => ({ dom }) };
}

const showHelp = StateEffect.define<Tooltip | null>();

/** The help that F1 has asked for. It goes with the next key or click. */
const askedHelp = StateField.define<Tooltip | null>({
  create: () => null,
  update(old, transaction) {
    const effect = transaction.effects.find((it) => it.is(showHelp));
    if (effect) return effect.value;
    return transaction.docChanged || transaction.selection ? null : old;
  },
  provide: (field) => [
    showTooltip.from(field),
    EditorView.focusChangeEffect.of(() => showHelp.of(null)),
  ],
});

const recheck = StateEffect.define();

/** What is underlined may have been mended above, and a question below may have found more. */
function rechecker({ changes, slips }: Helper): Extension {
  return [changes, slips].map((signal) =>
    ViewPlugin.define((view) => ({
      destroy: signal.subscribe(() =>
        queueMicrotask(() => {
          if (diagnosticCount(view.state) + slips.peek().length > 0)
            view.dispatch({ effects: recheck.of(null) });
        }),
      ),
    })),
  );
}

export function language(helper: Helper): Extension {
  const askHelp = (view: EditorView): boolean => {
    const { doc, selection } = view.state;
    void helpAt(helper, view, selection.main.head).then((tooltip) => {
      if (doc === view.state.doc) view.dispatch({ effects: showHelp.of(tooltip) });
    });
    return true;
  };
  const problems = async (view: EditorView): Promise<Diagnostic[]> => {
    const asked = { cells: helper.above(), code: view.state.doc.toString() };
    // A cell that is only read has its errors in its reply.
    const own = (view.hasFocus && (await orNothing(helper.assistant.ask("lint", asked)))) || [];
    const isNew = ({ from, to }: Problem): boolean =>
      to <= asked.code.length && !own.some((it) => it.from === from && it.to === to);
    return [...own, ...helper.slips.peek().filter(isNew)];
  };
  return [
    colours,
    painter(helper),
    // Enter stays a new line until a completion has been chosen.
    autocompletion({ override: [completions(helper)], icons: false, selectOnOpen: false }),
    hoverTooltip((view, position) => helpAt(helper, view, position), { hideOnChange: true }),
    askedHelp,
    keymap.of([{ key: "F1", run: askHelp }, ...lintKeymap]),
    rechecker(helper),
    linter(problems, {
      delay: LINT_DELAY,
      needsRefresh: ({ transactions }) =>
        transactions.some(({ effects }) => effects.some((it) => it.is(recheck))),
    }),
  ];
}

import {
  acceptCompletion,
  closeCompletion,
  completionStatus,
  moveCompletionSelection,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { EditorState, Prec, type Extension } from "@codemirror/state";
import { EditorView, keymap, placeholder, tooltips } from "@codemirror/view";
import { effect, type Signal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { covered } from "../notebook/scrolling";

interface EditorProps {
  text: Signal<string>;
  label: string;
  prompt: string;
  isReadOnly: boolean;
  /** Called once. */
  extensions: () => Extension;
  keys: Record<string, () => void>;
  /** Becomes true when the editor should take the keyboard. */
  wantsFocus: boolean;
  onFocused: () => void;
}

/** Tab completes while there is something to complete, and else moves on as everywhere. */
function complete(view: EditorView): boolean {
  if (completionStatus(view.state) !== "active") return false;
  if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
  acceptCompletion(view);
  return true;
}

export function Editor(props: EditorProps): JSX.Element {
  const { text, wantsFocus } = props;
  const holder = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView | null>(null);
  useLayoutEffect(() => {
    const keys = Object.entries(props.keys).map(([key, act]) => ({
      key,
      run: (view: EditorView) => {
        closeCompletion(view);
        act();
        return true;
      },
    }));
    const view = new EditorView({
      parent: holder.current ?? undefined,
      doc: text.peek(),
      extensions: [
        Prec.highest(keymap.of([...keys, { key: "Tab", run: complete }])),
        props.extensions(),
        history(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.lineWrapping,
        EditorView.scrollMargins.of(covered),
        EditorState.readOnly.of(props.isReadOnly),
        EditorView.contentAttributes.of({ "aria-label": props.label, tabindex: "0" }),
        placeholder(props.prompt),
        tooltips({ position: "fixed" }),
        // A file that is dropped here is the page's to take.
        EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged) text.value = state.doc.toString();
        }),
      ],
    });
    editor.current = view;
    const stopFollowing = effect(() => {
      const shown = view.state.doc.toString();
      if (view.state.toText(text.value).eq(view.state.doc)) return;
      const from = text.value.startsWith(shown) ? shown.length : 0;
      view.dispatch({ changes: { from, to: shown.length, insert: text.value.slice(from) } });
    });
    return () => {
      stopFollowing();
      view.destroy();
    };
  }, [text]);
  useLayoutEffect(() => {
    const view = editor.current;
    if (!wantsFocus || !view) return;
    view.focus();
    view.dispatch({ selection: { anchor: view.state.doc.length } });
    props.onFocused();
  }, [wantsFocus]);
  return <div ref={holder} class="editor" />;
}

// The editor of the model's text.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Annotation, Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { byId } from "../dom.js";
import { highlighting } from "./highlighting.js";
import type { Fault } from "../messages.js";

const loading = Annotation.define<boolean>();

/** Tab is left to the browser, so that the keyboard is not trapped here. */
export class Editor {
  private readonly view: EditorView;

  constructor(onEdit: () => void) {
    this.view = new EditorView({
      parent: byId("editor"),
      extensions: [
        lineNumbers(),
        history(),
        highlighting,
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "The model's text" }),
        // The page opens a dropped file as a whole.
        EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
        EditorView.updateListener.of(({ docChanged, transactions }) => {
          if (docChanged && !transactions.some((each) => each.annotation(loading))) onEdit();
        }),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Undo brings back the text that this replaces. */
  set text(insert: string) {
    const { length } = this.view.state.doc;
    this.view.dispatch({
      changes: { from: 0, to: length, insert },
      selection: { anchor: 0 },

      annotations: [loading.of(true), Transaction.addToHistory.of(length > 0)],
    });
  }

  /** Underlines the word at `place`, or clears the mark. */
  mark(place: Fault["place"]): void {
    const { state } = this.view;
    const marks: Diagnostic[] = [];
    if (place) {
      const line = state.doc.line(Math.min(place.line, state.doc.lines));
      const from = Math.max(line.from, Math.min(line.from + place.column - 1, line.to - 1));
      const to = Math.min(line.to, Math.max(from + 1, state.wordAt(from)?.to ?? 0));
      marks.push({ from, to, severity: "error", message: place.reason });
    }
    this.view.dispatch(setDiagnostics(state, marks));
    byId("model-fault").textContent = place ? `Line ${place.line}: ${place.reason}` : "";
  }
}

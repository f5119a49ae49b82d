// The editor of the model's text, with its highlighting.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import {
  HighlightStyle,
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
} from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Annotation, Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { byId } from "../dom.js";
import type { Fault } from "../messages.js";

// Enough of Antimony, SBML and BioNetGen to colour them. The library does the real reading.
const KEYWORD =
  /^(?:model|module|end|begin|function|species|compartment|const|var|formula|substanceOnly|unit|in|is|at|after|has|time)\b/;

const RULES: [RegExp, string | null][] = [
  [/^(?:\/\/|#).*/, "comment"],
  [/^"[^"]*"/, "string"],
  [/^<[/?]?[A-Za-z][\w:]*(?=\s+[\w:]+=|\s*\/?>|\s*$)/, "keyword"],
  [/^(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/i, "number"],
  [/^(?:->|=>|:=)/, "keyword"],
  [KEYWORD, "keyword"],
  [/^\w+(?=\s*:(?:\s|$))/, "labelName"],
  [/^\w+/, null],
];

interface State {
  /** What ends the comment that is open. */
  closer: string | undefined;
}

function token(stream: StringStream, state: State): string | null {
  state.closer ??= stream.match("/*") ? "*/" : stream.match("<!--") ? "-->" : undefined;
  if (state.closer) {
    if (stream.skipTo(state.closer) && stream.match(state.closer)) state.closer = undefined;
    else stream.skipToEnd();
    return "comment";
  }
  const rule = RULES.find(([pattern]) => stream.match(pattern));
  if (!rule) stream.next();
  return rule?.[1] ?? null;
}

const highlighting = [
  StreamLanguage.define<State>({ startState: () => ({ closer: undefined }), token }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.comment, class: "token-comment" },
      { tag: [tags.number, tags.string], class: "token-value" },
      { tag: tags.keyword, class: "token-keyword" },
      { tag: tags.labelName, class: "token-label" },
    ]),
  ),
];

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

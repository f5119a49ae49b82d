// Enough of Antimony, SBML and BioNetGen to colour them. The library does the real reading.
import {
  HighlightStyle,
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
} from "@codemirror/language";
import { tags } from "@lezer/highlight";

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

export const highlighting = [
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

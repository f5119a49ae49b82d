// The text of a model file, with the positions and excerpts that error messages show.
import { type Position, SourceError } from "../model/errors.js";

/** How much of a long line an error shows on each side of its place. */
const EXCERPT_WIDTH = 60;

/** A text and its name, which turns offsets into positions. */
export class Source {
  /** The last place found, so that places asked for in order cost one pass in all. */
  private last = { offset: 0, line: 1, lineStart: 0 };

  constructor(
    readonly text: string,
    readonly fileName?: string,
  ) {}

  position(offset: number): Position {
    const { text, fileName } = this;
    const from = offset >= this.last.offset ? this.last : { offset: 0, line: 1, lineStart: 0 };
    let { line, lineStart } = from;
    for (let at = from.offset; at < offset; at++) {
      if (text[at] === "\n") [line, lineStart] = [line + 1, at + 1];
    }
    this.last = { offset, line, lineStart };
    const before = text.slice(Math.max(lineStart, offset - EXCERPT_WIDTH), offset).trimStart();
    const [after] = text.slice(offset, offset + EXCERPT_WIDTH).split("\n");
    // A control character would move the caret, or drive the terminal.
    const excerpt = (before + after).replace(/\p{Cc}/gu, " ").trimEnd();
    const column = offset - lineStart + 1;
    return { ...(fileName && { fileName }), line, column, excerpt, caret: before.length };
  }

  error(offset: number, reason: string): SourceError {
    return new SourceError(reason, this.position(offset));
  }
}

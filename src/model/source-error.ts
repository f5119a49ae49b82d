import { ModelError } from "./errors.js";
import { abridged } from "./wording.js";

/** A place in a text. Lines and columns count from 1. */
export interface Position {
  fileName?: string;
  line: number;
  column: number;
  /** The line, or the part of it around the place. */
  excerpt: string;
  /** Where in the excerpt the place lies, from 0. */
  caret: number;
}

/** A fault at a known place in a model's text. The fields let an editor mark it. */
export class SourceError extends ModelError {
  override name = "SourceError";
  readonly fileName?: string;
  readonly line: number;
  readonly column: number;

  constructor(
    readonly reason: string,
    { fileName, line, column, excerpt, caret }: Position,
  ) {
    const place = fileName ? `${fileName}:${line}:${column}` : `Line ${line}, column ${column}`;
    super(`${place}: ${abridged(reason)}\n  ${excerpt}\n  ${" ".repeat(caret)}^`);
    this.fileName = fileName;
    this.line = line;
    this.column = column;
  }
}

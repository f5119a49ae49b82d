// The classes of errors that manyleap raises, and its warnings.
import { abridged } from "./wording.js";

/** The base of every error that manyleap raises on purpose. Its message names cause and remedy. */
export class ManyleapError extends Error {
  override name = "ManyleapError";
}

/** The model cannot be read, or means nothing that can be simulated. */
export class ModelError extends ManyleapError {
  override name = "ModelError";
}

/** An option is missing, malformed or at odds with another. */
export class OptionError extends ManyleapError {
  override name = "OptionError";
}

/** The model is sound, but the chosen method or backend cannot honour it. */
export class RefusalError extends ManyleapError {
  override name = "RefusalError";
}

/** A value lies beyond what 32-bit lanes hold. The CPU backend may still run the study. */
export class GpuRangeError extends RefusalError {
  override name = "GpuRangeError";
}

/** The run began and could not finish: a step limit, an exploding population, a lost device. */
export class RunError extends ManyleapError {
  override name = "RunError";
}

/** Something that the user should know about a result that is still valid. */
export interface Warning {
  /** A stable kebab-case label, for scripts. */
  code: string;
  message: string;
}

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

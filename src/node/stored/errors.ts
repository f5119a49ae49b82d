// Errors that are stored, or handed from one process to another, keep their class.
import { ExplosionError } from "../../model/failures.js";
import {
  GpuRangeError,
  ModelError,
  OptionError,
  RefusalError,
  RunError,
} from "../../model/errors.js";
import type { StoredForm } from "../../execution/stored-form.js";

/** By their stored names. A subclass stands before its base. */
const classes = { ExplosionError, GpuRangeError, ModelError, OptionError, RefusalError, RunError };

export interface StoredError {
  kind: keyof typeof classes;
  message: string;
}

export const errorForm: StoredForm<StoredError> = { kind: "kind", message: "message" };

/** Nothing for an error that manyleap did not raise on purpose. */
export function storedError(error: unknown): StoredError | undefined {
  const kinds = Object.keys(classes) as StoredError["kind"][];
  const kind = kinds.find((name) => error instanceof classes[name]);
  return kind && { kind, message: (error as Error).message };
}

export function revivedError({ kind, message }: StoredError): Error {
  return new classes[kind](message);
}

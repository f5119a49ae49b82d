#!/usr/bin/env node
// The entry of the `manyleap` command, which turns errors into messages and exit statuses.
import { CommanderError } from "commander";
import { printable } from "../results/layout.js";
import { DeviceError } from "../model/failures.js";
import { ManyleapError, RunError } from "../model/errors.js";
import { printDriverMessages } from "../node/webgpu/driver-messages.js";
import { causeOf } from "../node/files/reading.js";
import { createProgram } from "./program.js";

const FAILED = 1;
const BAD_INPUT = 2;

/** Says what went wrong, without a stack trace, and gives the exit status. */
function report(error: unknown): number {
  // Commander has already printed its message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (error instanceof ManyleapError) {
    console.error(`error: ${printable(error.message)}`);
    if (error instanceof DeviceError) printDriverMessages();
    return error instanceof RunError ? FAILED : BAD_INPUT;
  }
  const detail = process.env.MANYLEAP_DEBUG && error instanceof Error ? error.stack : error;
  console.error(`error: manyleap itself failed; MANYLEAP_DEBUG=1 shows where. ${String(detail)}`);
  printDriverMessages();
  return FAILED;
}

process.on("uncaughtException", (error) => process.exit(report(error)));
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has seen enough.
  if (error.code === "EPIPE") return;
  process.exitCode = report(new RunError(`Cannot write the result: ${causeOf(error)}.`));
});

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = report(error);
}

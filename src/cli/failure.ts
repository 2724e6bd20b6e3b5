import { inspect, stripVTControlCharacters } from "node:util";
import { harmless } from "../report/parts/text.ts";
import { ExitCode, isDiskFull, messageOf, MutestError } from "../util/errors.ts";
import { Interrupt } from "./interrupt.ts";

/** Says why the command failed, and gives its exit code. */
export function reportFailure(error: unknown, debug: boolean): number {
  if (error instanceof Interrupt) return error.exitCode;
  const known = error instanceof MutestError;
  process.stderr.write(
    `error: ${harmless(stripVTControlCharacters(known ? error.message : explain(error)))}\n`,
  );
  if (debug) process.stderr.write(`${inspect(error)}\n`);
  return known ? error.exitCode : ExitCode.incomplete;
}

function explain(error: unknown): string {
  const { syscall } = Object(error) as NodeJS.ErrnoException;
  const message = messageOf(error);
  if (isDiskFull(error)) {
    return `The disk is full (${message}). Free some space, or set TMPDIR to a folder on another disk.`;
  }
  if (syscall) return `The system refused an operation (${message}). Check that path and its permissions.`;
  return `mutest failed unexpectedly: ${message}\nRun it again with --debug to see where.`;
}

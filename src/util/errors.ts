export const ExitCode = { done: 0, belowMinScore: 1, usage: 2, baseline: 3, incomplete: 4 } as const;

/** A failure that the user can act on. The command prints its message, without a stack trace. */
export class MutestError extends Error {
  override readonly name = "MutestError";
  readonly exitCode: number;

  constructor(message: string, exitCode: number) {
    super(message);
    this.exitCode = exitCode;
  }
}

/** A bad flag, config, target or input file. */
export function usageError(message: string): MutestError {
  return new MutestError(message, ExitCode.usage);
}

/** The tests fail, or none run, without any mutant. */
export function baselineError(message: string): MutestError {
  return new MutestError(message, ExitCode.baseline);
}

/** The work could not be finished. */
export function incompleteError(message: string): MutestError {
  return new MutestError(message, ExitCode.incomplete);
}

export const isBaselineError = (error: unknown): error is MutestError =>
  error instanceof MutestError && error.exitCode === ExitCode.baseline;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of an error from the system, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** The message less the call and the path that the system adds, as in "EROFS: read-only file system". */
export function causeOf(error: unknown): string {
  return messageOf(error).replace(/^(E[A-Z]+: [^,]+), .*/s, "$1");
}

export function isDiskFull(error: unknown): boolean {
  return codeOf(error) === "ENOSPC" || codeOf(error) === "EDQUOT";
}

import { constants } from "node:os";

/** Ends the command from outside. It is no error, and has no message. */
export class Interrupt extends Error {
  readonly signal: NodeJS.Signals;
  readonly exitCode: number;

  constructor(signal: NodeJS.Signals) {
    super(signal);
    this.signal = signal;
    // Windows has no SIGPIPE.
    this.exitCode = 128 + (constants.signals[signal] ?? 13);
  }
}

/** Ctrl-C, or a time limit in CI. After the other signals nobody is left to read the output. */
export function isStopRequest(reason: unknown): boolean {
  return reason instanceof Interrupt && (reason.signal === "SIGINT" || reason.signal === "SIGTERM");
}

/** npm passes Ctrl-C on to a child that the terminal has already told, so one key press can arrive twice. */
const echoMs = 1000;

/** Turns a signal into an abort, so that the run cleans up. Whoever asks again does not wait for that. */
export function abortOnSignals(stop: AbortController): void {
  let first: number | undefined;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      const interrupt = new Interrupt(signal);
      first ??= performance.now();
      if (performance.now() - first > echoMs) process.exit(interrupt.exitCode);
      stop.abort(interrupt);
    });
  }
}

/** Turns whatever would end the process at once into an abort. */
export function abortOnFaults(stop: AbortController): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    stop.abort(error.code === "EPIPE" ? new Interrupt("SIGPIPE") : error);
  });
  // The results are still wanted when nobody reads the progress.
  process.stderr.on("error", () => {});
  process.on("uncaughtException", (error) => stop.abort(error));
}

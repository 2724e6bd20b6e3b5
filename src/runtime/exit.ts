// Sees the process end, whether by `process.exit`, by an empty event loop or by an error that nothing catches.
import { intercept } from "./core/intercept.ts";

const exitCode = (): number => Number(process.exitCode ?? 0) & 255;

/** Calls back after the `exit` listeners have had their say. The callback must not return. */
export function watchExit(onExit: (code: number, error?: unknown) => never): void {
  let uncaught: unknown;
  intercept(process, "reallyExit", (_, [code]) => onExit(Number(code) & 255));
  intercept(process, "emit", (proceed, args) => {
    if (args[0] === "uncaughtExceptionMonitor") uncaught = args[1];
    // A test may emit the event itself, to try a listener.
    if (args[0] !== "exit" || !Reflect.get(process, "_exiting")) return proceed(args);
    try {
      proceed(args);
    } catch (error) {
      return onExit(exitCode() || 1, error);
    }
    return onExit(exitCode(), uncaught);
  });
}

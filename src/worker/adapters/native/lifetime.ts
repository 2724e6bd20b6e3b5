// Gives each run the life of a process of its own: it ends when the event loop is empty or an error is not caught,
// `beforeExit` and `exit` are emitted to its listeners, and its exit code counts.
import { setImmediate } from "node:timers";
import { inspect, types } from "node:util";
import { intercept } from "../../intercept.ts";
import type { Run } from "../../run-state.ts";

export interface Life {
  /** Ends the run as `process.exit()` would, but returns. */
  exit(): void;
  isOver(): boolean;
  /** Throws an error where nothing can catch it. */
  raise(error: unknown): void;
  /**
   * Set by the runner: whether a timer of the framework's would now hold the event loop in a plain run. Here that
   * timer must not, so that the harness can tell when a test waits for nothing.
   */
  isHeld(): boolean;
  /** Set by the runner: decides the run from its exit code, after the `exit` listeners. */
  onExit(code: number): void;
}

export type Live = (run: Run, start: (life: Life) => void) => Promise<void>;

type Listener = (...args: unknown[]) => void;

const emitter: NodeJS.EventEmitter = process;
const immediately = setImmediate;
const listenersOf = (event: string): Listener[] => emitter.rawListeners(event) as Listener[];
const exitCode = (): number => Number(process.exitCode ?? 0) & 255;

export function describeError(error: unknown): string {
  const { message } = (error ?? {}) as Partial<Error>;
  if (typeof message === "string" && message) return message;
  return types.isNativeError(error) ? error.name : inspect(error);
}

/** Call before the harness is created. */
export function simulateProcesses(): Live {
  let current: { life: Life; onEmpty(): void; crash(error: unknown, amidWork: boolean): void } | undefined;
  let raising = false;

  intercept(process, "emit", (proceed, args) => {
    if (args[0] === "beforeExit" && current) return (current.onEmpty(), true);
    if (args[0] !== "uncaughtException" && args[0] !== "unhandledRejection") return proceed(args);
    // A process that has exited reports nothing more.
    if (!current) return true;
    if (args[0] === "unhandledRejection") return proceed(args);
    try {
      if (!proceed(args)) current?.crash(args[1], !raising);
    } catch (error) {
      current?.crash(error, !raising);
    }
    return true;
  });

  return (run, start) =>
    new Promise((resolve) => {
      const earlier = new Set([...listenersOf("beforeExit"), ...listenersOf("exit")]);
      let warned = false;

      function emit(event: string, toOwn: boolean): void {
        for (const listener of listenersOf(event))
          if (earlier.has(listener) !== toOwn) listener.call(process, exitCode());
      }

      function end(): void {
        current = undefined;
        resolve();
      }

      function crash(error: unknown, amidWork: boolean): void {
        run.fail(describeError(error));
        if (amidWork) run.contaminate();
        end();
      }

      function onEmpty(): void {
        if (life.isHeld()) return emit("beforeExit", false);
        if (warned) return life.exit();
        warned = true;
        // The loop must run empty once more, after whatever the listeners start.
        immediately(() => {});
        emit("beforeExit", true);
      }

      const life: Life = {
        exit() {
          if (life.isOver()) return;
          try {
            emit("exit", true);
            life.onExit(exitCode());
          } catch (error) {
            run.fail(describeError(error));
          }
          end();
        },
        isOver: () => current?.life !== life,
        raise(error) {
          raising = true;
          if (!life.isOver()) emitter.emit("uncaughtException", error, "uncaughtException");
          raising = false;
        },
        isHeld: () => false,
        onExit: (code) => code !== 0 && run.fail(`The test process exited with code ${code}.`),
      };

      current = { life, onEmpty, crash };
      process.exitCode = undefined;
      start(life);
    });
}

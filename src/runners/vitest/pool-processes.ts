// Vitest's pool starts the test processes. This gives each a channel as it starts.
import { ChildProcess } from "node:child_process";
import { intercept } from "../../runtime/core/intercept.ts";
import { pathFrom } from "../../util/paths.ts";
import type { Start } from "../host/serve.ts";
import { channelOptions, connectTo, type TestProcess } from "../host/test-processes.ts";
import type { HostInternals } from "./host-internals.ts";
import type { TestFile } from "./projects.ts";

interface SpawnOptions {
  args: string[];
  envPairs: string[];
  stdio: unknown;
}

const poolScript = /[\\/](vitest|tinypool)[\\/]dist[\\/].*(forks|process)\.js$/i;

export interface Launcher {
  /** Starts a process for these files, and gives it once it is ready. */
  start(files: TestFile[]): Promise<TestProcess>;
  /** Waits until the pool has seen the last process end. */
  ended(): Promise<unknown>;
}

export function poolLauncher(start: Start, startProcess: HostInternals["startProcess"]): Launcher {
  // Before Vitest 4 the pool starts processes ahead, so only the process itself can say that it has been given the files.
  let onReady: ((process: TestProcess) => void) | undefined;
  let previous: Promise<unknown> | undefined;

  intercept(ChildProcess.prototype, "spawn", (proceed, args, child) => {
    const options = args[0] as SpawnOptions;
    if (!Array.isArray(options.stdio) || !poolScript.test(options.args.at(-1) ?? "")) return proceed(args);
    const fd = options.stdio.length;
    const { flags, env } = channelOptions(start, { fd, staysIdle: true });
    const result = proceed([
      {
        ...options,
        args: options.args.toSpliced(
          1,
          0,
          ...flags,
          `--import=${new URL("preload.js", import.meta.url).href}`,
        ),
        envPairs: [...options.envPairs, ...Object.entries(env).map((pair) => pair.join("="))],
        stdio: [...options.stdio, "pipe"],
      },
    ]);
    const process = connectTo(child as ChildProcess, fd);
    void process.next().then((report) => "ready" in report && onReady?.(process));
    return result;
  });

  async function launch(files: TestFile[]): Promise<TestProcess> {
    await previous;
    const ready = new Promise<TestProcess>((resolve) => (onReady = resolve));
    const ended = (previous = startProcess(files));
    const first = await Promise.race([ready, ended]);
    if (!Array.isArray(first)) return first;
    const file = pathFrom(start.root, files[0]?.path ?? "");
    throw new Error([`the process for ${file} did not load mutest's runner`, ...first].join(": "));
  }

  return { start: launch, ended: async () => previous };
}

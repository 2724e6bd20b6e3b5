import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import workerThreads, { type WorkerOptions } from "node:worker_threads";
import { intercept } from "../../intercept.ts";
// Node would run `--require` and `--import` once. They may load the project's code, so each run does that itself.
import { GUARD_FILE } from "../../trace-events.ts";
import { importFrom } from "./internals.ts";

export interface Preloads {
  require: string[];
  import: string[];
}

const kinds = new Map<string, keyof Preloads>([
  ["-r", "require"],
  ["--require", "require"],
  ["--import", "import"],
]);

/** Node splits NODE_OPTIONS at spaces outside double quotes. Inside them, a backslash escapes. */
export function splitNodeOptions(text = ""): string[] {
  return (text.match(/(?:"(?:\\.|[^"\\])*"|[^ "])+/g) ?? []).map((word) =>
    word.replace(/"((?:\\.|[^"\\])*)"/g, (_, quoted: string) => quoted.replace(/\\(.)/g, "$1")),
  );
}

export function takePreloads(args: string[]): { preloads: Preloads; flags: string[] } {
  const found = { require: new Set<string>(), import: new Set<string>() };
  const flags: string[] = [];
  for (let index = 0; index < args.length; index++) {
    const arg = args[index] ?? "";
    const [name = "", inline] = arg.split(/=(.*)/s);
    // The guard is loaded once, as Node would.
    const kind = inline?.endsWith(GUARD_FILE) ? undefined : kinds.get(name);
    if (kind) found[kind].add(inline ?? args[++index] ?? "");
    else flags.push(arg);
    if (/^--(experimental-)?loader$/.test(name) && isPath(inline ?? args[index + 1] ?? ""))
      throw new Error(`${name} names a file of the project, which Node loads only once`);
  }
  return { preloads: { require: [...found.require], import: [...found.import] }, flags };
}

export interface PreloadStep {
  load(): unknown;
  /** A compiler that is known to leave the project alone until it is asked for a file. */
  isLoader: boolean;
}

export function preloadSteps(preloads: Preloads): PreloadStep[] {
  const from = join(process.cwd(), "[preload]");
  const step = (name: string, load: () => unknown): PreloadStep => ({
    load,
    isLoader: /^(tsx|ts-node)(\/|$)/.test(name),
  });
  return [
    ...preloads.require.map((name) => step(name, () => createRequire(from)(name))),
    ...preloads.import.map((name) => step(name, () => importFrom(name, pathToFileURL(from).href))),
  ];
}

/** A thread inherits the flags that its process really has, and those lack the preloads. */
export function preloadInThreads(preloads: Preloads): void {
  const added = (["require", "import"] as const).flatMap((kind) =>
    preloads[kind].map((name) => `--${kind}=${name}`),
  );
  if (added.length === 0) return;
  const execArgv = [...added, ...takePreloads(process.execArgv).flags];
  intercept(workerThreads, "Worker", (proceed, [file, options]) => {
    try {
      return proceed([file, { execArgv, ...(options as WorkerOptions) }]);
    } catch (error) {
      // Some flags hold for the whole process, and cannot be given to a thread.
      if ((error as NodeJS.ErrnoException).code !== "ERR_WORKER_INVALID_EXEC_ARGV") throw error;
      return proceed([file, { execArgv: added, ...(options as WorkerOptions) }]);
    }
  });
}

export function isPath(specifier: string): boolean {
  return /^([./]|file:|[a-z]:[\\/])/i.test(specifier) && !/[\\/]node_modules[\\/]/.test(specifier);
}

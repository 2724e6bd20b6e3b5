// Keeps transformed modules by their text, so that a run transforms only the mutated file.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { observeIo, projectPath } from "../../worker/io.ts";
import type { RunRequest, StartRequest } from "../../worker/protocol.ts";
import type { Run } from "../../worker/run-state.ts";
import { describeError } from "./circus.ts";
import type { JestInternals, Schedule, Transformed, TransformJob } from "./internals.ts";
import { tsJestCompilers } from "./ts-jest.ts";

export interface Transforms {
  begin(request: RunRequest, run: Run): void;
  /** Fails the run when ts-jest's diagnostics reject a module that it loaded. */
  check(run: Run): Promise<void>;
  /** What the transformers read besides modules. */
  configFiles(): string[];
}

/** Enough for the unmutated text to outlast the mutants that come between two controls. */
const keptVersions = 3;

function removeFromDisk({ sourceMapPath }: Transformed): void {
  if (sourceMapPath)
    for (const path of [sourceMapPath, sourceMapPath.slice(0, -".map".length)]) rmSync(path, { force: true });
}

export async function cacheTransforms(
  jest: JestInternals,
  { configs: { configs } }: Schedule,
  start: StartRequest,
  ownFiles: RegExp,
): Promise<Transforms> {
  /** By module, and then by text. The least recently used comes first. */
  const modules = new Map<string, Map<string, Transformed>>();
  const configFiles = new Set<string>();
  const tsJest = tsJestCompilers();
  let run: Run | undefined;

  /** What a compiler reads, writes and starts is not the tests' doing. */
  function unwatched<T>(work: () => T): T {
    const read = (file: string, content: boolean): void => {
      if (content && !/(?<!\.d)\.[cm]?tsx?$/.test(file)) configFiles.add(join(start.root, file));
    };
    const watchAgain = observeIo(start, ownFiles, { read, wrote() {}, started() {}, shared() {} });
    try {
      return work();
    } finally {
      watchAgain();
    }
  }

  function transform(job: TransformJob): Transformed | Promise<Transformed> {
    const { path, text, config, options } = job;
    const name = [
      configs.indexOf(config),
      path,
      options.supportsStaticESM,
      options.supportsDynamicImport,
    ].join();
    const versions = modules.get(name) ?? new Map<string, Transformed>();
    modules.set(name, versions);
    run?.loaded(path);
    const typed =
      projectPath(start.root, path) && /\.[cm]?[jt]sx?$/.test(path) ? tsJest.moduleOf(name, job) : undefined;
    const keyOf = (): string => text + (typed?.inlinedText() ?? "");

    function keep(result: Transformed): Transformed {
      const key = keyOf();
      versions.delete(key);
      versions.set(key, result);
      for (const [oldKey, old] of [...versions].slice(0, -keptVersions)) {
        versions.delete(oldKey);
        removeFromDisk(old);
      }
      if (run) typed?.usedBy(run);
      return result;
    }

    const result = versions.get(keyOf()) ?? typed?.transform(job) ?? job.proceed();
    return result instanceof Promise ? result.then(keep) : keep(result);
  }

  for (const config of configs.slice(0, 1))
    await jest.onTransform(config, (job) => unwatched(() => transform(job)));

  return {
    configFiles: () => [...configFiles],
    begin({ changed }, next) {
      run = next;
      tsJest.begin(changed.map((file) => join(start.root, file)));
    },
    async check(current) {
      await unwatched(tsJest.check).catch((error: unknown) => current.fail(describeError(error)));
    },
  };
}

// Keeps transformed modules by their text, so that a run transforms only the mutated file.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { observeIo } from "../../io.ts";
import type { RunRequest, StartRequest } from "../../protocol.ts";
import type { Run } from "../../run-state.ts";
import { describeError } from "./circus.ts";
import type { Transformed, TransformJob } from "./internals.ts";
import { UnknownTsJest } from "./ts-jest-internals.ts";
import { tsJestCompilers } from "./ts-jest.ts";

export interface Transforms {
  begin(request: RunRequest, run: Run): void;
  transform(job: TransformJob): Transformed | Promise<Transformed>;
  /** Fails a run that has passed so far when ts-jest's diagnostics reject a module that it loaded. */
  end(request: RunRequest, run: Run): Promise<void>;
  /** Takes the files that the user has edited. False when other modules would have to be compiled again. */
  saved(files: string[]): boolean;
  /** What the transformers read besides modules. */
  configFiles(): string[];
  /** Set once a transformer has turned out to be one that cannot run warm. */
  refusal(): Error | undefined;
}

/** Enough for the unmutated text to outlast the mutants that come between two controls. */
const keptVersions = 3;

function removeFromDisk({ sourceMapPath }: Transformed): void {
  if (sourceMapPath)
    for (const path of [sourceMapPath, sourceMapPath.slice(0, -".map".length)]) rmSync(path, { force: true });
}

/** A transformer that is awaited reads its config at a time when that cannot be told from the tests' own reads. */
function readConfigNow({ path, text, transformer }: TransformJob): void {
  const { instance = {}, options } = transformer() ?? {};
  try {
    (instance as { getCacheKey?(...args: unknown[]): string }).getCacheKey?.(text, path, options);
  } catch {
    // Not every config can be loaded without waiting.
  }
}

export function cacheTransforms(start: StartRequest, ownFiles: RegExp): Transforms {
  /** By module, and then by text. The least recently used comes first. */
  const modules = new Map<string, Map<string, Transformed>>();
  const configFiles = new Set<string>();
  const tsJest = tsJestCompilers(start.root);
  let run: Run | undefined;
  let refusal: Error | undefined;

  /** What a compiler reads, writes and starts is not the tests' doing. */
  function unwatched<T>(work: () => T): T {
    const read = (file: string, content: boolean): void => {
      // Node imports a Babel config that is an ES module, so all that shows is the search for it.
      const isConfig = content ? !/(?<!\.d)\.[cm]?tsx?$/.test(file) : /babel(rc|\.config)\.mjs$/.test(file);
      if (isConfig) configFiles.add(join(start.root, file));
    };
    const watchAgain = observeIo(start, ownFiles, { read, wrote() {}, started() {}, shared() {} });
    try {
      return work();
    } catch (error) {
      if (error instanceof UnknownTsJest) refusal = error;
      throw error;
    } finally {
      watchAgain();
    }
  }

  function transform(job: TransformJob): Transformed | Promise<Transformed> {
    const { path, text, project, options } = job;
    const name = [project, path, options.supportsStaticESM, options.supportsDynamicImport].join();
    const versions = modules.get(name) ?? new Map<string, Transformed>();
    modules.set(name, versions);
    run?.loaded(path);
    const typed = tsJest.moduleOf(name, job);
    if (job.isAsync && !typed && versions.size === 0) readConfigNow(job);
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

  return {
    configFiles: () => [...configFiles],
    refusal: () => refusal,
    saved: (files) => files.every((file) => tsJest.forget(join(start.root, file))),
    transform: (job) => unwatched(() => transform(job)),
    begin({ changed }, next) {
      run = next;
      tsJest.begin(changed.map((file) => join(start.root, file)));
    },
    async end({ select }, current) {
      // After a run of some of the tests comes a run of all.
      if (select?.length || current.stopped()) return;
      await unwatched(tsJest.check).catch((error: unknown) => current.fail(describeError(error)));
    },
  };
}

// Compiles modules for the test processes, so that those hold no compiler, and none of its threads, when they fork.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { StartRequest } from "../../runtime/core/protocol.ts";
import { observeIo } from "../../runtime/trace/io.ts";
import { orElse } from "../../util/disk.ts";
import type { Transformed, TransformJob } from "./internals.ts";
import type { Compiled } from "./link.ts";
import { UnknownTsJest } from "./ts-jest-internals.ts";
import { tsJestCompilers, type TypedModule } from "./ts-jest.ts";

export interface Transforms {
  transform(job: TransformJob): Compiled | Promise<Compiled>;
  /** Takes the user's own text of each target. */
  sources(texts: Record<string, string>): void;
  /** Takes the files that have changed on the disk, and the one that holds a mutant's real text now. */
  begin(changed: string[], edited?: string): void;
  /** Whether ts-jest has compiled the module with its language service. */
  knows(path: string, project: number): boolean;
  /** Rejects when ts-jest's diagnostics would reject such a module. */
  check(path: string, project: number, mutant?: { file: string; text: string }): Promise<void>;
  /** Takes the files that the user has edited. False when other modules would have to be compiled again. */
  saved(files: string[]): boolean;
  /** What the transformers read besides modules. */
  configFiles(): string[];
  /** Set once a transformer has turned out to be one that cannot run warm. */
  refusal(): Error | undefined;
}

/** Enough for the text with switches to outlast a mutant's. */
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

export function cacheTransforms(start: StartRequest): Transforms {
  /** By module, and then by text. The least recently used comes first. */
  const modules = new Map<string, Map<string, Transformed>>();
  const configFiles = new Set<string>();
  const typedModules = new Map<string, TypedModule>();
  const [originals, onDisk] = [new Map<string, string>(), new Map<string, string>()];
  const pathOf = (file: string): string => join(start.root, file);
  const tsJest = tsJestCompilers(start.root, plainTextOf);
  let edited: { path: string; text?: string } | undefined;
  let refusal: Error | undefined;

  function plainTextOf(path: string): string {
    const known = path === edited?.path ? edited.text : originals.get(path);
    if (known === undefined && !onDisk.has(path))
      onDisk.set(
        path,
        orElse(() => readFileSync(path, "utf8"), ""),
      );
    return known ?? onDisk.get(path) ?? "";
  }

  /** What a compiler reads, writes and starts is not the tests' doing. */
  function unwatched<T>(work: () => T): T {
    const read = (file: string, content: boolean): void => {
      // Node imports a Babel config that is an ES module, so all that shows is the search for it.
      const isConfig = content ? !/(?<!\.d)\.[cm]?tsx?$/.test(file) : /babel(rc|\.config)\.mjs$/.test(file);
      if (isConfig) configFiles.add(join(start.root, file));
    };
    const watchAgain = observeIo(start, { read, wrote() {}, started() {} });
    try {
      return work();
    } catch (error) {
      if (error instanceof UnknownTsJest) refusal = error;
      throw error;
    } finally {
      watchAgain();
    }
  }

  function transform(job: TransformJob): Compiled | Promise<Compiled> {
    const { path, text, project, options } = job;
    const name = [project, path, options.supportsStaticESM, options.supportsDynamicImport].join();
    const versions = modules.get(name) ?? new Map<string, Transformed>();
    modules.set(name, versions);
    const typed = tsJest.moduleOf(name, job);
    if (typed) typedModules.set(`${project} ${path}`, typed);
    if (job.isAsync && !typed && versions.size === 0) readConfigNow(job);
    const keyOf = (): string => text + (typed?.inlinedText() ?? "");

    function keep(result: Transformed): Compiled {
      const key = keyOf();
      versions.delete(key);
      versions.set(key, result);
      for (const [oldKey, old] of [...versions].slice(0, -keptVersions)) {
        versions.delete(oldKey);
        removeFromDisk(old);
      }
      return { ...result, ...typed?.facts() };
    }

    const result = versions.get(keyOf()) ?? typed?.transform(job) ?? job.proceed();
    return result instanceof Promise ? result.then(keep) : keep(result);
  }

  return {
    configFiles: () => [...configFiles],
    refusal: () => refusal,
    saved: (files) => files.every((file) => tsJest.forget(join(start.root, file))),
    transform: (job) => unwatched(() => transform(job)),
    sources(texts) {
      originals.clear();
      for (const [file, text] of Object.entries(texts)) originals.set(pathOf(file), text);
    },
    begin(changed, file) {
      for (const each of changed) onDisk.delete(pathOf(each));
      edited = file === undefined ? undefined : { path: pathOf(file) };
    },
    knows: (path, project) => typedModules.has(`${project} ${path}`),
    async check(path, project, mutant) {
      edited = mutant && { path: pathOf(mutant.file), text: mutant.text };
      await unwatched(() => typedModules.get(`${project} ${path}`)?.check());
    },
  };
}

// What the runner uses of ts-jest 29 beyond its public API. A missing piece is an error, which leads to swap.
import { randomUUID } from "node:crypto";
import { normalize } from "node:path";
import type { Transformed, TransformJob } from "./internals.ts";

export interface TsJest {
  /** The project files that a module imports, directly or not, types included. */
  importsOf(path: string, text: string): string[];
  /** Tells the language service a file's text. */
  update(path: string, text: string): void;
  /** Without diagnostics. `alone` leaves the language service out. */
  emit(path: string, text: string, alone: boolean): { code: string };
  reportsOn(path: string): boolean;
  /** Rejects as the transform of a plain run would. */
  check(path: string, text: string): Promise<unknown>;
}

interface Compiler {
  _languageService?: object;
  _fileContentCache?: Map<string, string>;
  _fileVersionCache?: Map<string, number>;
  _projectVersion: number;
  _initialCompilerOptions: { noEmitOnError?: boolean };
  getResolvedModules(text: string, path: string, cacheFS: Map<string, string>): string[];
}

interface ConfigSet {
  isolatedModules: boolean;
  shouldReportDiagnostics(path: string): boolean;
}

type Process<Result> = (text: string, path: string, options: object) => Result;

interface Transformer {
  _configsFor?(options: object): ConfigSet;
  _compiler?: { _compilerInstance?: Compiler };
  process: Process<{ code: string }>;
  processAsync: Process<Promise<unknown>>;
}

/** Undefined for any other transformer, and with `isolatedModules`, where ts-jest looks at one file and no types. */
export function tsJestOf(job: TransformJob): TsJest | undefined {
  const { instance = {}, options = {} } = job.transformer() ?? {};
  const transformer = instance as Transformer;
  const configSet = transformer._configsFor?.(options);
  if (!configSet || configSet.isolatedModules) return undefined;
  const compiler = transformer._compiler?._compilerInstance;
  const { _languageService: service, _fileContentCache: texts, _fileVersionCache: versions } = compiler ?? {};
  if (!compiler?._initialCompilerOptions || !service || !texts || !versions)
    throw new Error(
      "the warm engine does not know this version of ts-jest, or the transformer that extends it",
    );
  // Probes and guards do not type-check.
  compiler._initialCompilerOptions.noEmitOnError = false;
  const { process, processAsync } = Object.getPrototypeOf(transformer) as Transformer;

  return {
    importsOf: (path, text) =>
      compiler.getResolvedModules(text, path, new Map()).map((each) => normalize(each)),
    update(path, text) {
      if (texts.get(path) === text) return;
      texts.set(path, text);
      // One that it has not asked for yet is not part of its program.
      if (versions.has(path)) versions.set(path, (versions.get(path) ?? 0) + 1);
      compiler._projectVersion += 1;
    },
    emit(path, text, alone) {
      configSet.shouldReportDiagnostics = () => false;
      if (alone) compiler._languageService = undefined;
      try {
        return process.call(transformer, text, path, options);
      } finally {
        compiler._languageService = service;
        Reflect.deleteProperty(configSet, "shouldReportDiagnostics");
      }
    },
    reportsOn: (path) => configSet.shouldReportDiagnostics(path),
    check: (path, text) => processAsync.call(transformer, text, path, options),
  };
}

/** Has Jest finish a transform whose code comes from `emit`. Its cache on disk, which trusts times, is passed over. */
export function answering(job: TransformJob, emit: () => { code: string }): Transformed {
  const instance = job.transformer()?.instance ?? {};
  const methods = Object.getOwnPropertyDescriptors(instance);
  Object.assign(instance, { process: emit, getCacheKey: () => randomUUID() });
  try {
    return job.proceedNow();
  } finally {
    Object.defineProperties(instance, methods);
  }
}

// What the runner uses of ts-jest 29 beyond its public API. A missing piece is an error, which leads to swap.
import { randomUUID } from "node:crypto";
import { normalize } from "node:path";
import { cwd } from "node:process";
import { installedVersion } from "../../project/installed.ts";
import { interceptIfPresent } from "../../runtime/core/intercept.ts";
import { Refusal } from "../host/refusal.ts";
import type { Transformed, TransformJob } from "./internals.ts";

export interface TsJest {
  /** Whether the config adds transformers of the syntax tree, which may ask the program anything. */
  hasPlugins: boolean;
  /** The project files that a module imports, directly or not, types included. */
  importsOf(path: string, text: string): string[];
  /** Tells the language service a file's text. */
  update(path: string, text: string): void;
  /** The program starts without the standard library and the global types, which take seconds to load. */
  loadGlobalTypes(): void;
  /** Without diagnostics. `alone` leaves the language service out. */
  emit(path: string, text: string, alone: boolean): { code: string };
  reportsOn(path: string): boolean;
  /** Fails as the transform of a plain run would. */
  check(path: string, text: string): unknown;
}

interface CompilerOptions {
  noEmitOnError?: boolean;
  noLib?: boolean;
  types?: string[];
}

interface Compiler {
  _languageService?: object;
  _fileContentCache?: Map<string, string>;
  _fileVersionCache?: Map<string, number>;
  _projectVersion: number;
  _initialCompilerOptions: CompilerOptions;
  getResolvedModules(text: string, path: string, cacheFS: Map<string, string>): string[];
}

interface TypeScript {
  version: string;
  /** Since TypeScript 5.3. */
  JSDocParsingMode?: { ParseForTypeErrors: number };
  createLanguageService(host: object): object;
}

interface ConfigSet {
  compilerModule: TypeScript;
  isolatedModules: boolean;
  parsedTsConfig: { options: CompilerOptions };
  resolvedTransformers: Record<string, unknown[]>;
  shouldReportDiagnostics(path: string): boolean;
}

interface Transformer {
  _configsFor?(options: object): ConfigSet;
  _compiler?: { _compilerInstance?: Compiler };
  process(text: string, path: string, options: object): { code: string };
  processAsync(text: string, path: string, options: object): Promise<unknown>;
}

export class UnknownTsJest extends Refusal {}

const withoutGlobalTypes: CompilerOptions = { noLib: true, types: [] };

/** One is ts-jest's own, which hoists `jest.mock`. */
const hasPlugins = ({ resolvedTransformers }: ConfigSet): boolean =>
  Object.values(resolvedTransformers).flat().length > 1;

/** Like `tsc`, it passes over the comments that cannot matter to a type error. They are most of a declaration file. */
function withoutJsDoc(ts: TypeScript): TypeScript {
  // The language service of 5.3 fails when it meets a file of that mode again.
  if (ts.version.startsWith("5.3.")) return ts;
  const jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeErrors;
  // Given no registry of documents, it makes one that has the host's settings.
  const value = (host: object): object => ts.createLanguageService(Object.assign(host, { jsDocParsingMode }));
  return Object.create(ts, { createLanguageService: { value } });
}

function configSetOf(transformer: Transformer, options: object): ConfigSet | undefined {
  if (!transformer._configsFor) return undefined;
  interceptIfPresent(transformer, "_createCompiler", (proceed, args) => {
    const configSet = args[0] as ConfigSet;
    if (configSet.isolatedModules || hasPlugins(configSet)) return proceed(args);
    configSet.compilerModule = withoutJsDoc(configSet.compilerModule);
    const given = configSet.parsedTsConfig.options;
    configSet.parsedTsConfig.options = { ...given, ...withoutGlobalTypes };
    try {
      return proceed(args);
    } finally {
      configSet.parsedTsConfig.options = given;
    }
  });
  try {
    return transformer._configsFor(options);
  } finally {
    Reflect.deleteProperty(transformer, "_createCompiler");
  }
}

/** Undefined for any other transformer, and with `isolatedModules`, where ts-jest looks at one file and no types. */
export function tsJestOf(job: TransformJob): TsJest | undefined {
  const { instance = {}, options = {} } = job.transformer() ?? {};
  const transformer = instance as Transformer;
  const configSet = configSetOf(transformer, options);
  if (!configSet || configSet.isolatedModules) return undefined;
  const compiler = transformer._compiler?._compilerInstance;
  const { _languageService: service, _fileContentCache: texts, _fileVersionCache: versions } = compiler ?? {};
  if (!compiler?._initialCompilerOptions || !service || !texts || !versions)
    throw new UnknownTsJest(
      `the warm engine cannot reach the compiler of ts-jest ${installedVersion(cwd(), "ts-jest") ?? "(version unknown)"}, or of a transformer that extends it`,
    );
  const compilerOptions = compiler._initialCompilerOptions;
  // Probes and guards do not type-check.
  compilerOptions.noEmitOnError = false;
  const { process, processAsync } = transformer;

  return {
    hasPlugins: hasPlugins(configSet),
    importsOf: (path, text) =>
      compiler.getResolvedModules(text, path, new Map()).map((each) => normalize(each)),
    update(path, text) {
      if (texts.get(path) === text) return;
      texts.set(path, text);
      // One that it has not asked for yet is not part of its program.
      if (versions.has(path)) versions.set(path, (versions.get(path) ?? 0) + 1);
      compiler._projectVersion += 1;
    },
    loadGlobalTypes() {
      const { noLib, types } = configSet.parsedTsConfig.options;
      if (compilerOptions.types === types) return;
      Object.assign(compilerOptions, { noLib, types });
      compiler._projectVersion += 1;
    },
    emit(path, text, alone) {
      configSet.shouldReportDiagnostics = () => false;
      if (alone) compiler._languageService = undefined;
      try {
        return process(text, path, options);
      } finally {
        compiler._languageService = service;
        Reflect.deleteProperty(configSet, "shouldReportDiagnostics");
      }
    },
    reportsOn: (path) => configSet.shouldReportDiagnostics(path),
    // They differ in the diagnostics that they let pass.
    check: (path, text) => (job.isAsync ? processAsync : process)(text, path, options),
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

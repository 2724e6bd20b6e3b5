import { isStringLiteralLikeNode } from "typescript/ast/is";
import { createFileSystemLayer } from "typescript/fs";
import {
  type API,
  type Diagnostic,
  DiagnosticCategory,
  type Program as NativeProgram,
  type Snapshot,
} from "typescript/sync";
import type { CompilerError, Program, View } from "./program.ts";
import type { Config } from "./read-config.ts";

/** Options that were removed, and combinations that only older versions take. */
const refusals = new Set([5090, 5095, 5102, 5108, 5109, 5110]);
export const noInputs = new Set([18002, 18003]);

/** A project in TypeScript 7, or the reason why that refuses it. `texts` stand in for the files on disk. */
export function openNativeProgram(api: API, config: Config, texts: Map<string, string>): Program | string {
  const snapshot = api.createSnapshot({
    openProjects: [config.path],
    fileSystem: createFileSystemLayer([...texts, ...withDefaults(api, config)]),
  });
  const programIn = (state: Snapshot): NativeProgram => {
    const project = state.getConfiguredProject(config.path);
    if (!project) throw new Error(`TypeScript did not load ${config.path}.`);
    return project.program;
  };
  const program = programIn(snapshot);

  const refusal =
    program.getConfigFileParsingDiagnostics().find(({ code }) => !noInputs.has(code)) ??
    program.getProgramDiagnostics().find(({ code }) => refusals.has(code));
  if (refusal) {
    snapshot.dispose();
    return refusal.text;
  }

  function viewOf(state: Snapshot): View {
    const current = programIn(state);
    return {
      errorsIn: (path) =>
        errorsAmong([...current.getSyntacticDiagnostics(path), ...current.getSemanticDiagnostics(path)]),
      declarationErrorsIn: (path) => errorsAmong(current.getDeclarationDiagnostics(path)),
      declarationsOf(path) {
        const { diagnostics, outputFiles } = current.getDeclarationEmit([path]);
        const output = [...outputFiles].find(([name]) => !name.endsWith(".map"));
        return diagnostics.length > 0 ? undefined : output?.[1].text;
      },
    };
  }

  return {
    files: new Set(
      program
        .getSourceFileNames()
        .filter((path) => config.rootFiles.has(path) || !/\/node_modules\/|^bundled:/.test(path)),
    ),
    importsOf: (path) =>
      (program.getSourceFile(path)?.imports ?? [])
        .filter(isStringLiteralLikeNode)
        .flatMap(
          (specifier) => program.getResolvedModuleFromModuleSpecifier(specifier)?.resolvedFileName ?? [],
        ),
    isSeenOnlyByImporters(path) {
      const file = program.getSourceFile(path);
      return Boolean(file?.externalModuleIndicator) && file?.moduleAugmentations.length === 0;
    },
    view(edit, read) {
      if (!edit) return read(viewOf(snapshot));
      const edited = snapshot.update({
        fileSystem: createFileSystemLayer([[edit.path, edit.text]]),
        ensurePrograms: true,
      });
      try {
        return read(viewOf(edited));
      } finally {
        edited.dispose();
      }
    },
    close: () => snapshot.dispose(),
  };
}

/** The tsconfig with its defaults written out, where it has any and can be read. */
function withDefaults(api: API, { path, defaults }: Config): [string, string][] {
  if (Object.keys(defaults).length === 0) return [];
  const { config, error } = api.readConfigFile(path);
  if (error) return [];
  const json = config as { compilerOptions?: object };
  return [[path, JSON.stringify({ ...json, compilerOptions: { ...json.compilerOptions, ...defaults } })]];
}

function errorsAmong(diagnostics: readonly Diagnostic[]): CompilerError[] {
  return diagnostics
    .filter(({ category }) => category === DiagnosticCategory.Error)
    .map(({ code, pos, startPosition, text }) => ({
      code,
      start: pos,
      line: (startPosition?.line ?? 0) + 1,
      message: text,
    }));
}

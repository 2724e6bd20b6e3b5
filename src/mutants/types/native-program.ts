import { posix } from "node:path";
import { isStringLiteralLikeNode } from "typescript/ast/is";
import { createFileSystemLayer } from "typescript/fs";
import {
  type API,
  type Diagnostic,
  DiagnosticCategory,
  type Program as NativeProgram,
  type Snapshot,
} from "typescript/sync";
import { isAboutEmit } from "./dropped-options.ts";
import { type CompilerError, firstNewError, type Program, type View } from "./program.ts";
import type { Config } from "./read-config.ts";

/** Options that were removed, and combinations that only older versions take. */
const refusals = new Set([5090, 5095, 5102, 5108, 5109, 5110]);
export const noInputs = new Set([18002, 18003]);

/** A project in TypeScript 7, or the reason why that refuses it. `texts` stand in for the files on disk. */
export function openNativeProgram(api: API, config: Config, texts: Map<string, string>): Program | string {
  const snapshot = api.createSnapshot({
    openProjects: [config.path],
    fileSystem: createFileSystemLayer([...texts, ...amended(api, config)]),
  });
  const programIn = (state: Snapshot): NativeProgram => {
    const project = state.getConfiguredProject(config.path);
    if (!project) throw new Error(`TypeScript did not load ${config.path}.`);
    return project.program;
  };
  const program = programIn(snapshot);

  const files = new Set(
    program
      .getSourceFileNames()
      .filter((path) => config.rootFiles.has(path) || !/\/node_modules\/|^bundled:/.test(path)),
  );

  const complaint =
    program
      .getConfigFileParsingDiagnostics()
      .find((each) => !noInputs.has(each.code) && !isAboutEmit(each)) ??
    program.getProgramDiagnostics().find(({ code }) => refusals.has(code));
  const refusal = complaint?.text ?? doubtAboutReplacements(config, files, viewOf(snapshot));
  if (refusal !== undefined) {
    snapshot.dispose();
    return refusal;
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
    files,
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

/** An error may mean that a replacement changed the project's types, say by leaving an import unresolved. */
function doubtAboutReplacements(
  { replacements }: Config,
  files: Set<string>,
  view: View,
): string | undefined {
  if (Object.keys(replacements).length === 0) return undefined;
  for (const path of files) {
    const error = firstNewError([], view.errorsIn(path));
    if (!error) continue;
    const place = `${posix.basename(path)}:${error.line}`;
    return `With other values for ${Object.keys(replacements).join(", ")}, it finds ${place}: TS${error.code}: ${error.message}`;
  }
  return undefined;
}

/** The tsconfig with its defaults and replacements written out, where it has any and can be read. */
function amended(api: API, { path, defaults, replacements }: Config): [string, string][] {
  const added = { ...defaults, ...replacements };
  if (Object.keys(added).length === 0) return [];
  const { config, error } = api.readConfigFile(path);
  if (error) return [];
  const json = config as { compilerOptions?: object };
  return [[path, JSON.stringify({ ...json, compilerOptions: { ...json.compilerOptions, ...added } })]];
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

import { type FileSystemHost, Project, ts } from "ts-morph";
import { decodeText } from "../../model/source.ts";
import { messageOf } from "../../util/errors.ts";
import { withParseBudget } from "../parse-budget.ts";
import { noInputs } from "./native-program.ts";
import type { CompilerError, Program, View } from "./program.ts";
import type { Config } from "./read-config.ts";

/** A project in ts-morph's compiler, which is slower but takes older options; or the reason why it refuses. */
export function openMorphProgram(config: Config, texts: Map<string, string>): Program | string {
  let project: Project;
  try {
    project = withParseBudget(
      () =>
        new Project({
          tsConfigFilePath: config.path,
          fileSystem: decodingFileSystem(),
          // Declarations are emitted, to memory only, to see whether a mutant changes them.
          compilerOptions: {
            ...config.defaults,
            declaration: true,
            declarationMap: false,
            noEmit: false,
            noEmitOnError: false,
            outFile: undefined,
          },
        }),
    );
  } catch (error) {
    return messageOf(error);
  }
  const refusal = project.getConfigFileParsingDiagnostics().find((error) => !noInputs.has(error.getCode()));
  if (refusal) return headline(refusal.compilerObject);

  const write = (path: string, text: string): unknown =>
    project.createSourceFile(path, text, { overwrite: true });
  const textOf = (path: string): string => project.getSourceFileOrThrow(path).getFullText();
  const files = new Set<string>(project.getSourceFiles().map((file) => file.getFilePath()));
  for (const [path, text] of texts) if (files.has(path) && textOf(path) !== text) write(path, text);

  return {
    files,
    importsOf: (path) =>
      project
        .getSourceFileOrThrow(path)
        .getReferencedSourceFiles()
        .map((file) => file.getFilePath()),
    isSeenOnlyByImporters(path) {
      const file = project.getSourceFileOrThrow(path);
      return (
        ts.isExternalModule(file.compilerNode) &&
        !file.getModules().some((inner) => inner.hasDeclareKeyword())
      );
    },
    view(edit, read) {
      if (!edit) return read(viewOf(project));
      const original = textOf(edit.path);
      write(edit.path, edit.text);
      try {
        return read(viewOf(project));
      } finally {
        write(edit.path, original);
      }
    },
    close() {},
  };
}

/** ts-morph takes every file for UTF-8, where `tsc` also reads UTF-16. */
function decodingFileSystem(): FileSystemHost {
  const host = new Project().getFileSystem();
  const read = host.readFileSync.bind(host);
  host.readFileSync = (path) => decodeText(Buffer.from(read(path, "latin1"), "latin1")).text;
  return host;
}

function viewOf(project: Project): View {
  const program = project.getProgram().compilerObject;
  return {
    errorsIn(path) {
      const file = program.getSourceFile(path);
      return errorsAmong([...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]);
    },
    declarationErrorsIn: (path) =>
      errorsAmong(program.getDeclarationDiagnostics(program.getSourceFile(path))),
    declarationsOf(path) {
      let declarations: string | undefined;
      const keep = (_name: string, text: string): void => void (declarations = text);
      const { diagnostics } = program.emit(program.getSourceFile(path), keep, undefined, true);
      return diagnostics.length > 0 ? undefined : declarations;
    },
  };
}

function errorsAmong(diagnostics: readonly ts.Diagnostic[]): CompilerError[] {
  return diagnostics
    .filter(({ category }) => category === ts.DiagnosticCategory.Error)
    .map((diagnostic) => {
      const { code, file, start = 0 } = diagnostic;
      const line = (file?.getLineAndCharacterOfPosition(start).line ?? 0) + 1;
      return { code, start, line, message: headline(diagnostic) };
    });
}

function headline({ messageText }: ts.Diagnostic): string {
  return typeof messageText === "string" ? messageText : messageText.messageText;
}

// Inputs that only a text shows, because a shell, Node itself or a process that is not watched does the reading.
// Finding one too many costs a test run and nothing else.
import { isAbsolute, resolve } from "node:path";
import { readText } from "../model/source.ts";
import type { Suite } from "../model/suite.ts";
import { isSourceName } from "../mutants/targets/paths.ts";
import { variableInput } from "../runtime/trace/inputs.ts";
import { isReplaced } from "../runtime/trace/variable-kinds.ts";
import { isFile, isFolder, orElse } from "../util/disk.ts";
import { isWithin } from "../util/files.ts";
import { pathFrom } from "../util/paths.ts";

const IN_SHELL = /\$\{?([A-Za-z_]\w*)|%(\w+)%/g;
const IN_CODE = /\benv(?:\??\.|\[["'`])(\w+)|\{([^{}]{1,500})\}\s*=\s*(?:process|import\.meta)\.env\b/g;

function variablesIn(text: string, pattern: RegExp): string[] {
  return Array.from(text.matchAll(pattern), ([, one, other]) => (one ?? other)?.match(/\w+/g) ?? [])
    .flat()
    .filter((name) => !isReplaced(name))
    .map(variableInput);
}

/** The variables that a module spells out. */
export function namedInCode(root: string, file: string): string[] {
  const text = isSourceName(file) ? orElse(() => readText(resolve(root, file)), "") : "";
  return variablesIn(text, IN_CODE);
}

/** Sources are left out: they are seen as they load, and most are test files, which concern only themselves. */
function filesIn(root: string, dir: string, text: string): string[] {
  return [text, ...(text.match(/(?<=")[^"]+(?=")|(?<=')[^']+(?=')|[^\s"'=,;&|<>()]+/g) ?? [])]
    .map((word) => word.replace(/^-[\w-]+=/, ""))
    .filter((word) => /^[^-$*][^*\n]{0,500}$/.test(word) && !isSourceName(word))
    .flatMap((word) => {
      const path = resolve(root, dir, word);
      // One that is missing may come, as with --env-file-if-exists.
      const mayCome = /^[\w.][\w./-]*$/.test(word) && word.includes(".") && !isFolder(path);
      if (!isFile(path) && !mayCome) return [];
      return isWithin(root, path) || !isAbsolute(word) ? pathFrom(root, path) : path;
    });
}

/** The files and variables in a suite's commands, such as that of `--env-file`. */
export function namedInSuite(root: string, suite: Suite): string[] {
  const { script = suite, preparation, nodeArgs, args } = suite;
  const before = [script.command, ...(preparation?.commands ?? [])];
  const nodeOptions = [suite.env.NODE_OPTIONS, process.env.NODE_OPTIONS].filter((text) => text !== undefined);
  return [
    ...[suite.command, ...nodeArgs, ...args, ...nodeOptions].flatMap((text) =>
      filesIn(root, suite.dir, text),
    ),
    ...before.flatMap((text) => filesIn(root, script.dir, text)),
    ...[suite.command, ...before].flatMap((text) => variablesIn(text, IN_SHELL)),
  ];
}

import { spawnSync } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { dirname, join } from "node:path";
import type { Suggestion } from "../../cache/examples.ts";
import { encodeText, readSource, type Source } from "../../model/source.ts";
import { installedProgram } from "../../project/installed.ts";
import { groupBy } from "../../util/collections.ts";
import { causeOf, usageError } from "../../util/errors.ts";
import { writeAtomically } from "../../util/write.ts";
import { withAdditions } from "./insert.ts";

/** A test script may check the format. Prettier changes only the new lines of a file that it has nothing to say about. */
function formatted(path: string, before: string, after: string): string {
  const program = installedProgram(dirname(path), "prettier");
  if (!program) return after;
  function format(input: string): string | undefined {
    const options = {
      cwd: dirname(path),
      input,
      encoding: "utf8",
      timeout: 30_000,
      maxBuffer: Infinity,
    } as const;
    const { status, stdout } = spawnSync(program!, ["--stdin-filepath", path], options);
    return status === 0 ? stdout : undefined;
  }
  return (format(before) === before && format(after)) || after;
}

/** Adds the tests to their files. If one file cannot be written, none is. */
export function writeSuggestions(root: string, suggestions: Suggestion[]): void {
  const files = [...groupBy(suggestions, ({ file }) => file)].map(([file, own]) => {
    const [{ head }] = own;
    const path = join(root, file);
    try {
      accessSync(head === undefined ? path : dirname(path), constants.W_OK);
      const source: Source =
        head === undefined ? readSource(root, file) : { file, text: head, encoding: "utf8" };
      return {
        path,
        bytes: encodeText(formatted(path, source.text, withAdditions(source, own).text), source.encoding),
      };
    } catch (error) {
      throw usageError(`Cannot write ${file}: ${causeOf(error)}. No file has changed.`);
    }
  });
  for (const { path, bytes } of files) writeAtomically(path, [bytes]);
}

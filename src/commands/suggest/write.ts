import { accessSync, constants } from "node:fs";
import { dirname, join } from "node:path";
import type { Suggestion } from "../../cache/examples.ts";
import { encodeText, readSource, type Source } from "../../model/source.ts";
import { groupBy } from "../../util/collections.ts";
import { causeOf, usageError } from "../../util/errors.ts";
import { writeAtomically } from "../../util/write.ts";
import { withAdditions } from "./insert.ts";

/** Adds the tests to their files. If one file cannot be written, none is. */
export function writeSuggestions(root: string, suggestions: Suggestion[]): void {
  const files = [...groupBy(suggestions, ({ file }) => file)].map(([file, own]) => {
    const [{ head }] = own;
    const path = join(root, file);
    try {
      accessSync(head === undefined ? path : dirname(path), constants.W_OK);
      const source: Source =
        head === undefined ? readSource(root, file) : { file, text: head, encoding: "utf8" };
      return { path, bytes: encodeText(withAdditions(source, own).text, source.encoding) };
    } catch (error) {
      throw usageError(`Cannot write ${file}: ${causeOf(error)}. No file has changed.`);
    }
  });
  for (const { path, bytes } of files) writeAtomically(path, [bytes]);
}

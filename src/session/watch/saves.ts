// Which saves start a round, and which are not worth one yet.

import type { FileProblem } from "../../model/result.ts";
import { loadSource } from "../../mutants/load.ts";
import { isSourceName } from "../../mutants/targets/paths.ts";
import { isSetting } from "../../project/settings.ts";
import type { Save } from "../scan.ts";

export interface Known {
  /** Whether git does not ignore the file, or did not before it was deleted. */
  isListed(file: string): boolean;
  /** Whether mutest, a test or its runner has been seen to read it. */
  isRead(file: string): boolean;
}

/** Logs, builds and coverage reports are written all the time, and mutest's own output may be among them. */
export function mayMatter({ file, kind }: Save, { isListed, isRead }: Known): boolean {
  if (isRead(file)) return true;
  if (!isListed(file)) return /(^|\/)\.env[^/]*$/.test(file);
  return kind !== "edited" || isSourceName(file) || isSetting(file) || /\.(snap|json)$/.test(file);
}

/** Running the tests would take longer to say the same. */
export function syntaxErrorsIn(root: string, files: Iterable<string>): FileProblem[] {
  return [...files].filter(isSourceName).flatMap((file) => {
    const loaded = loadSource(root, file);
    return "message" in loaded && loaded.message.startsWith("Syntax error") ? loaded : [];
  });
}

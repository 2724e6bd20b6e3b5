import { basename } from "node:path";
import { escapeRegExp } from "../util/text.ts";
import { twinOf } from "./scratch-dir.ts";

/** Makes the paths in a message relative, whether they lead into the project or into a copy of it. */
export function portablePaths(root: string, scratchDir: string): (text: string) => string {
  const copy = `${escapeRegExp(scratchDir)}[/\\\\]\\d+(?:[/\\\\][^\\n]*?)??[/\\\\]${escapeRegExp(basename(root))}`;
  const project = new RegExp(`(?:file://)?(?:${copy}|${escapeRegExp(root)})(?![\\w.-])([/\\\\])?`, "g");
  const home = new RegExp(`${escapeRegExp(scratchDir)}[/\\\\]h\\d+[/\\\\][^/\\\\\\s'"]+`, "g");
  const scratch = new RegExp([scratchDir, twinOf(scratchDir)].map(escapeRegExp).join("|"), "g");
  return (text) =>
    text
      .replace(project, (_, slash) => (slash ? "" : "."))
      .replace(home, "~")
      .replace(scratch, "<tmp>");
}

import { basename } from "node:path";
import { escapeRegExp } from "../util/text.ts";

/** Makes the paths in a message relative, whether they lead into the project or into a copy of it. */
export function portablePaths(root: string, scratchDir: string): (text: string) => string {
  const copy = `${escapeRegExp(scratchDir)}[/\\\\]\\d+(?:[/\\\\][^\\n]*?)??[/\\\\]${escapeRegExp(basename(root))}`;
  const project = new RegExp(`(?:file://)?(?:${copy}|${escapeRegExp(root)})(?![\\w.-])([/\\\\])?`, "g");
  return (text) => text.replace(project, (_, slash) => (slash ? "" : ".")).replaceAll(scratchDir, "<tmp>");
}

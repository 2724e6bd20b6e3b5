import { basename } from "node:path";

const escape = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** Makes the paths in a message relative, whether they lead into the project or into a copy of it. */
export function portablePaths(root: string, scratchDir: string): (text: string) => string {
  const copy = `${escape(scratchDir)}[/\\\\]\\d+(?:[/\\\\][^\\n]*?)??[/\\\\]${escape(basename(root))}`;
  const project = new RegExp(`(?:file://)?(?:${copy}|${escape(root)})(?![\\w.-])([/\\\\])?`, "g");
  return (text) => text.replace(project, (_, slash) => (slash ? "" : ".")).replaceAll(scratchDir, "<tmp>");
}

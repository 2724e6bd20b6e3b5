// Reads the modules that `--require` and `--import` name among Node's flags.
import { GUARD_FILE } from "../../runtime/guard/trace-events.ts";
import { isPath } from "../host/specifiers.ts";

export interface Preloads {
  require: string[];
  import: string[];
}

const kinds = new Map<string, keyof Preloads>([
  ["-r", "require"],
  ["--require", "require"],
  ["--import", "import"],
]);

/** Node splits NODE_OPTIONS at spaces outside double quotes. Inside them, a backslash escapes. */
export function splitNodeOptions(text = ""): string[] {
  return (text.match(/(?:"(?:\\.|[^"\\])*"|[^ "])+/g) ?? []).map((word) =>
    word.replace(/"((?:\\.|[^"\\])*)"/g, (_, quoted: string) => quoted.replace(/\\(.)/g, "$1")),
  );
}

export function takePreloads(args: string[]): { preloads: Preloads; flags: string[] } {
  const found = { require: new Set<string>(), import: new Set<string>() };
  const flags: string[] = [];
  for (let index = 0; index < args.length; index++) {
    const arg = args[index] ?? "";
    const [name = "", inline] = arg.split(/=(.*)/s);
    const kind = inline?.endsWith(GUARD_FILE) ? undefined : kinds.get(name);
    if (kind) found[kind].add(inline ?? args[++index] ?? "");
    else flags.push(arg);
    if (/^--(experimental-)?loader$/.test(name) && isPath(inline ?? args[index + 1] ?? ""))
      throw new Error(`${name} names a file of the project, whose hooks run where mutest cannot see them`);
  }
  return { preloads: { require: [...found.require], import: [...found.import] }, flags };
}

import { extname } from "node:path";
import { Project, type SourceFile } from "ts-morph";
import type { Source } from "../model/source.ts";
import { blank, extractScripts, isComponent, isHtml } from "../util/components.ts";
import { withParseBudget } from "./parse-budget.ts";

const parsed = new WeakMap<Source, SourceFile>();

/**
 * The syntax tree of a source, parsed once. Its offsets are offsets in `source.text`, but for a Vue or Svelte
 * component its lines are not: take those from the source.
 */
export function parseSource(source: Source): SourceFile {
  let tree = parsed.get(source);
  if (!tree) {
    const { path, text } = scriptOf(source);
    const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
    // ts-morph drops a leading byte-order mark, which would shift every offset of a file that had two.
    tree = withParseBudget(() => project.createSourceFile(path, text.replace(/^\uFEFF/, " ")));
    parsed.set(source, tree);
  }
  return tree;
}

function scriptOf({ file, text }: Source): { path: string; text: string } {
  if (isHtml(file)) return { path: `${file}.ts`, text: blank(text) };
  if (!isComponent(file)) return { path: file.replace(/\.\w+$/, extname(file).toLowerCase()), text };
  const scripts = extractScripts(text);
  return { path: `${file}.${scripts.extension}`, text: scripts.text };
}

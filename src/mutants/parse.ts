import { Project, type SourceFile } from "ts-morph";
import type { Source } from "./source.ts";

const parsed = new WeakMap<Source, SourceFile>();

/** The syntax tree of a source, parsed once. Its offsets are offsets in `source.text`. */
export function parseSource(source: Source): SourceFile {
  let tree = parsed.get(source);
  if (!tree) {
    const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
    tree = project.createSourceFile(source.file, source.text);
    parsed.set(source, tree);
  }
  return tree;
}

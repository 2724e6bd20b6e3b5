// What the text of a module says about the other project files that it may use. In any doubt it says too much.
import { extname } from "node:path";
import { extractScripts, isComponent } from "../../util/components.ts";
import { parseImports } from "./parse-imports.ts";

export interface Scan {
  imports: string[];
  /** As in `ParsedImports`, if there are any. */
  inMocks?: Map<string, string[]>;
  /** Its other strings that look like paths or globs. */
  paths: string[];
}

/** Ways to work out a file's path, or to run one. */
const findsFiles =
  /\b(?:__dirname|__filename|require\.(?:resolve|context|cache|main)|import\.meta\.(?:url|glob|dirname|filename|resolve)|process\.(?:cwd|getBuiltinModule)|(?:Shared)?Worker\s*\(|eval\s*\()/;

/** Express finds a view by its name, and an engine may load that as a module. */
const rendersViews = /\bview engine\b|\bsetViewEngine\b|\.engine\s*\(|(?:\bres(?:ponse)?\.r|@R)ender\s*\(/;

const opensFiles = /^(?:node:)?(?:fs(?:\/promises)?|child_process|cluster|worker_threads|vm|module)$/;

/** Packages through which a test may read a source as text. */
const opensFilesUnseen =
  /^(?:fs-extra|graceful-fs|fs-jetpack|shelljs|(?:fast-|tiny)?glob(?:by)?|ts-morph|typescript|vitest\/node)(?:\/|$)/;
/** It gives a path from the working folder, which a package can then load. */
const resolvesPaths = (specifiers: string[], code: string): boolean =>
  specifiers.some((each) => /^(node:)?path(e|\/posix)?$/.test(each)) &&
  /(?<!Promise\.)\bresolve\s*\(/.test(code);

/** What a component may load outside its own scripts. */
const loadsInMarkup = /\b(?:import|require)\b|<(?:script|template)\b[^>]*\bsrc=/;

/** Strings such as `./routes` or `src/entities/*.ts`, which a dependency may take for paths. */
function pathsIn(code: string): string[] {
  const strings = code.matchAll(/["'`]([\w.@*-]+\/[^"'`\n]*)["'`]/g);
  return Array.from(strings, ([, path = ""]) => path).filter((path) => /^\*\*|^[^*].*[\w*]/.test(path));
}

/** Undefined when it may get at files that it does not name in an import, or cannot be parsed. */
export function scanModule(file: string, text: string): Scan | undefined {
  const scripts = isComponent(file) ? extractScripts(text) : { text, extension: extname(file).slice(1) };
  const markup =
    scripts.text === text ? "" : text.replace(/[^]/g, (own, at) => (scripts.text[at] === own ? " " : own));
  const parsed =
    /^[cm]?[jt]sx?$/i.test(scripts.extension) && parseImports(scripts.text, scripts.extension.toLowerCase());
  if (
    !parsed ||
    parsed.computed.length > 0 ||
    loadsInMarkup.test(markup) ||
    findsFiles.test(parsed.rest + markup)
  )
    return undefined;
  if (parsed.specifiers.some((each) => opensFiles.test(each) || opensFilesUnseen.test(each)))
    return undefined;
  if (resolvesPaths(parsed.specifiers, parsed.rest) || rendersViews.test(parsed.rest)) return undefined;
  const inMocks = parsed.inMocks.size > 0 ? parsed.inMocks : undefined;
  return { imports: parsed.specifiers, inMocks, paths: pathsIn(parsed.rest + markup) };
}

// What the text of a module says about the other project files that it may use. In any doubt it says too much.

export interface ScannedImport {
  specifier: string;
  /** It may be only an example in a comment, a string or markup, so it need not resolve. */
  mayBeText: boolean;
}

export interface Scan {
  imports: ScannedImport[];
  /** Its other strings that look like paths or globs. */
  paths: string[];
  /** Whether it may get at files that it does not name in an import. */
  isOpen: boolean;
}

const gap = String.raw`(?:\s|/\*.*?\*/|//.*\n)*`;
const loaders = String.raw`import|require|(?:require|import)(?:Actual|Mock)|(?:vi|jest)\s*\.\s*(?:mock|doMock|unstable_mockModule|(?:create|gen)MockFromModule)`;
const call = String.raw`(?:${loaders})\s*(?:<[^\n]*?>)?\(${gap}`;
const named = new RegExp(
  String.raw`(?<!["'\w$-])(?:from${gap}|import${gap}|${call})(["'\`])([^"'\`\s]+)\1|<(?:script|template)\b[^>]*\bsrc=["']([^"']+)|@jsxImportSource\s+(\S+)|@(?:vitest|jest)-environment\s+(\.\S+)`,
  "g",
);
/** A call whose argument is anything but one plain string. */
const computed = new RegExp(String.raw`(?<![\w$])${call}(?![\s/]|import\b|(["'\`])[^"'\`$]*\1${gap}[,)])`);
const typesOnly =
  /^\s*(?:import|export)\s+type\s+(?:\{[^{}]*\}|\*(?:\s+as\s+[\w$]+)?|[\w$]+)\s*from\s*["'][^"'\n]+["']/gm;
/** A line that starts as a comment does, and has no code after the comment's end. */
const commentLine = /^[ \t]*(?:\/\/.*|\/?\*(?! as )(?:(?!\*\/).)*(?:\*\/[ \t]*)?)$/gm;

/** Ways to work out a file's path, or to run one. */
const findsFiles =
  /\b(?:__dirname|__filename|require\.(?:resolve|context|cache|main)|import\.meta\.(?:url|glob|dirname|filename|resolve)|process\.(?:cwd|getBuiltinModule)|(?:Shared)?Worker\s*\(|eval\s*\()/;

const opensFiles = /^(?:node:)?(?:fs(?:\/promises)?|child_process|cluster|worker_threads|vm|module)$/;

/** Packages that start processes or load files, and whose entry file does not show it. */
const opensFilesUnseen =
  /^(?:execa|tinyexec|nano-spawn|cross-spawn|zx|shelljs|node-pty|piscina|tinypool|workerpool|fs-extra|graceful-fs|(?:fast-|tiny)?glob(?:by)?|jiti|tsx|ts-node|esbuild|rollup|rolldown|webpack|vite|vitest\/node|eslint|ts-morph|playwright(?:-core)?|puppeteer(?:-core)?|testcontainers|@oclif|@nuxt\/test-utils|next|@?swc|@babel\/(?:core|register))(?:\/(?!link|image|navigation|router|headers|server|font|dynamic|cache|helpers)|$)/;

/** Strings such as `./routes` or `src/entities/*.ts`, which a dependency may take for paths. */
function pathsIn(code: string): string[] {
  const strings = code.replace(named, "").matchAll(/(?<!\bmodule )["'`]([\w.@*-]+\/[^"'`\s]*)["'`]/g);
  return Array.from(strings, ([, path = ""]) => path).filter((path) => /^\*\*|^[^*].*[\w*]/.test(path));
}

/** A longer one is minified code, and no test's title. */
const longestLine = 300;
const closedStrings = /(["'`])(?:\\.|(?!\1)[^\\])*\1/g;

/** A statement's `from` has no open quote before it on its line, and JSX loads no script. */
function isText({ 0: found, index, input }: RegExpExecArray, isComponent: boolean): boolean {
  if (found.startsWith("<")) return !isComponent;
  const start = input.lastIndexOf("\n", index) + 1;
  if (!found.startsWith("from") || index - start > longestLine) return false;
  const before = input.slice(start, index);
  return !/\b(?:im|ex)port\b/.test(before) && /["'`]/.test(before.replace(closedStrings, ""));
}

function specifiersIn(text: string, counts: (match: RegExpExecArray) => boolean = () => true): string[] {
  return [...text.matchAll(named)]
    .filter(counts)
    .map(
      ([, , specifier, source, jsx, environment]) =>
        specifier ?? source ?? environment ?? `${jsx}/jsx-runtime`,
    );
}

/** `isComponent` is for a file of Vue, Svelte or the like. */
export function scanModule(text: string, isComponent = false): Scan {
  const withoutTypes = text.replace(typesOnly, "");
  const code = withoutTypes.replace(commentLine, "");
  const real = new Set(specifiersIn(code, (match) => !isText(match, isComponent)));
  const imports = [...new Set([...real, ...specifiersIn(withoutTypes)])].map((specifier) => ({
    specifier,
    mayBeText: !real.has(specifier),
  }));
  const isOpen =
    computed.test(code) ||
    findsFiles.test(code) ||
    [...real].some((specifier) => opensFiles.test(specifier) || opensFilesUnseen.test(specifier));
  return { imports, paths: pathsIn(code), isOpen };
}

/** Whether the entry file of a dependency starts processes, or looks for modules of the project by itself. */
export function loadsUnnamed(text: string): boolean {
  const code = text.replace(commentLine, "");
  const searches =
    /\b(?:process\.cwd|require\.main|module\.parent|readdir|path\.resolve|["']\)\.resolve)/.test(code);
  return /["'](?:node:)?(?:child_process|worker_threads)["']/.test(code) || (searches && computed.test(code));
}

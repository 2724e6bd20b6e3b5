import { createRequire } from "node:module";
import type * as Oxc from "oxc-parser";
import { addTo } from "../../util/collections.ts";

export interface ParsedImports {
  /** Of what it loads when it runs, so without imports of types. */
  specifiers: string[];
  /** Those of them that only its mocks name, each with the modules that those stand in for. A mock loads nothing until its module is asked for. */
  inMocks: Map<string, string[]>;
  /** For each name that it works out and loads: the text that it is sure to start with. */
  computed: string[];
  /** Its text without its comments and those specifiers. */
  rest: string;
}

const LOADER =
  /(?<![\w$])(?:require|(?:require|import)(?:Actual|Mock)|(?:vi|jest)\s*\.\s*(?:mock|doMock|unstable_mockModule|(?:create|gen)MockFromModule))$/;
const MOCK = /^(?:vi|jest)\s*\.\s*(?:mock|doMock|unstable_mockModule)$/;
const PRAGMA = /@jsxImportSource\s+(\S+)|@(?:vitest|jest)-environment\s+(\.\S+)/g;

function textOf(node: Oxc.Argument | undefined): string | undefined {
  if (node?.type === "Literal" && typeof node.value === "string") return node.value;
  if (node?.type !== "TemplateLiteral" || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}

function startOf(node: Oxc.Argument | Oxc.PrivateIdentifier | undefined): string {
  if (node?.type === "BinaryExpression" && node.operator === "+") return startOf(node.left);
  if (node?.type === "TemplateLiteral") return node.quasis[0]?.value.cooked ?? "";
  return node?.type === "Literal" && typeof node.value === "string" ? node.value : "";
}

/** Undefined for a text that does not parse, such as Flow. The extension chooses the language. */
export function parseImports(text: string, extension: string): ParsedImports | undefined {
  // A job whose test files the cache knows needs no parser.
  const { parseSync, Visitor } = createRequire(import.meta.url)("oxc-parser") as typeof Oxc;
  const lang = extension === "tsx" ? "tsx" : extension.endsWith("ts") ? "ts" : "jsx";
  const { program, comments, errors } = parseSync("module", text, {
    lang,
    sourceType: extension === "cjs" ? "commonjs" : "unambiguous",
  });
  if (errors.length > 0) return undefined;

  const specifiers = new Set<string>();
  const spans: Oxc.Span[] = [...comments];
  const computed: string[] = [];
  const [inMocks, outsideMocks] = [new Map<string, string[]>(), new Set<string>()];
  let mock: { end: number; specifier: string } | undefined;

  function load(source: Oxc.Argument | undefined, kind?: string): void {
    const specifier = textOf(source);
    if (!source || specifier === undefined)
      return void (source?.type === "ImportExpression" || computed.push(startOf(source)));
    spans.push(source);
    if (kind === "type") return;
    specifiers.add(specifier);
    if (mock && source.end <= mock.end) addTo(inMocks, specifier, mock.specifier);
    else outsideMocks.add(specifier);
  }

  new Visitor({
    ImportDeclaration: ({ source, importKind }) => load(source, importKind),
    ExportAllDeclaration: ({ source, exportKind }) => load(source, exportKind),
    ExportNamedDeclaration: ({ source, exportKind }) => void (source && load(source, exportKind)),
    TSExternalModuleReference: ({ expression }) => load(expression),
    TSImportType: ({ source }) => load(source, "type"),
    TSModuleDeclaration: ({ id }) => void spans.push(id),
    ImportExpression: ({ source }) => load(source),
    CallExpression({ callee, arguments: [first, second] }) {
      const name = text.slice(Math.max(callee.start, callee.end - 64), callee.end);
      const specifier = MOCK.test(name)
        ? textOf(first?.type === "ImportExpression" ? first.source : first)
        : undefined;
      // Anything but a function is evaluated at once.
      const isFactory = second?.type === "ArrowFunctionExpression" || second?.type === "FunctionExpression";
      if (specifier !== undefined) mock = { end: (isFactory ? second : first!).end, specifier };
      if (LOADER.test(name)) load(first);
    },
  }).visit(program);
  for (const [, jsx, environment] of comments.flatMap(({ value }) => [...value.matchAll(PRAGMA)]))
    specifiers.add(environment ?? `${jsx}/jsx-runtime`);

  for (const specifier of outsideMocks) inMocks.delete(specifier);
  spans.sort((a, b) => a.start - b.start);
  const rest = [...spans, { start: text.length }].map(({ start }, at) =>
    text.slice(spans[at - 1]?.end ?? 0, start),
  );
  return { specifiers: [...specifiers], inMocks, computed, rest: rest.join(" ") };
}

/** What a compiled module loads whether or not its mocks are used. */
export function importsOutsideMocks(code: string, extension: string): string[] | undefined {
  const parsed = parseImports(code, extension);
  return parsed?.specifiers.filter((each) => !parsed.inMocks.has(each));
}

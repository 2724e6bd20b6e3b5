import { ts } from "ts-morph";
import { dottedName, isAssignment } from "../../../mutators/support/syntax.ts";
import { apiDocsIn } from "./api-docs.ts";
import type { NoiseFilter } from "./filter.ts";
import type { ImportOf } from "./imports.ts";
import { insideAny } from "./regions.ts";
import { keyOf } from "./values.ts";

/** By package, the decorators whose arguments are for its compiler, or only for its documentation. */
const DECORATORS = new Map([
  ["@angular/core", /^(Component|Directive|Pipe|NgModule|Injectable|Input|Output)$/],
  ["@stencil/core", /^Component$/],
  ["@nestjs/swagger", /^Api/],
]);
/** What these hold is used as the program runs. */
const RUN_TIME_KEYS = /^(providers|viewProviders|useValue|useFactory|transform)$/;

/** The exports that a build reads from a file of that name: those of Next.js, and of SvelteKit. */
const BUILD_EXPORTS: [file: RegExp, name: RegExp][] = [
  [
    /(^|\/)app\/(.*\/)?(page|layout|route|sitemap|robots|(opengraph|twitter)-image)\.\w+$/,
    /^(dynamic|dynamicParams|revalidate|fetchCache|runtime|preferredRegion|maxDuration|experimental_ppr)$/,
  ],
  [/(^|\/)\+(page|layout|server)\b[^/]*$/, /^(prerender|ssr|csr)$/],
];

export const frameworkMetadata: NoiseFilter = {
  name: "framework-metadata",
  open({ file, tree, importOf }) {
    const isInApiDocs = insideAny(apiDocsIn(tree, importOf));
    const buildExports = BUILD_EXPORTS.find(([path]) => path.test(file))?.[1];
    const isMetadata = (node: ts.Node): boolean =>
      isInDecorator(node, importOf) ||
      isInApiDocs(node) ||
      !!ts.findAncestor(
        node,
        (each) =>
          isSignalAlias(each, importOf) ||
          setsDisplayName(each) ||
          isInferOption(each) ||
          !!buildExports?.test(exportedName(each)),
      );
    return ({ node }) => (isMetadata(node) ? "In metadata that only a framework's tools read" : undefined);
  },
};

function isInDecorator(node: ts.Node, importOf: ImportOf): boolean {
  const decorator = ts.findAncestor(node, ts.isDecorator);
  const { module = "", name = "" } = (decorator && importOf(decorator.expression)) ?? {};
  if (!DECORATORS.get(module)?.test(name)) return false;
  // Without its `host` a directive loses its listeners and still builds, but with an empty listener it does not build.
  if (keyOf(node.parent) === "host") return false;
  return !ts.findAncestor(node, (each) =>
    each === decorator ? "quit" : RUN_TIME_KEYS.test(keyOf(each) ?? ""),
  );
}

/** Angular's `input(0, { alias: "size" })`. */
function isSignalAlias(node: ts.Node, importOf: ImportOf): boolean {
  const hasOnlyAlias =
    ts.isObjectLiteralExpression(node) &&
    node.properties.length === 1 &&
    keyOf(node.properties[0]!) === "alias";
  const call = hasOnlyAlias ? node.parent : keyOf(node) === "alias" && node.parent.parent;
  if (!call || !ts.isCallExpression(call)) return false;
  const { module, name = "" } = importOf(call.expression) ?? {};
  return module === "@angular/core" && /^(input|output|model)$/.test(name);
}

/** React's `Button.displayName = "Button"`, for its developer tools. */
function setsDisplayName(node: ts.Node): boolean {
  const assignment = ts.isExpressionStatement(node) ? node.expression : node;
  return isAssignment(assignment) && /^[A-Z][\w.]*\.displayName$/.test(dottedName(assignment.left));
}

/** Nest's `config.get("port", { infer: true })`, which picks an overload for the compiler. */
function isInferOption(node: ts.Node): boolean {
  return (
    ts.isObjectLiteralExpression(node) &&
    node.properties.length === 1 &&
    keyOf(node.properties[0]!) === "infer" &&
    ts.isCallExpression(node.parent) &&
    /config\w*\.get(OrThrow)?$/i.test(dottedName(node.parent.expression))
  );
}

function exportedName(node: ts.Node): string {
  const isExported =
    ts.isVariableDeclaration(node) && (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export) !== 0;
  return isExported ? node.name.getText() : "";
}

// Knows the calls that build an OpenAPI document by their import.
import { ts } from "ts-morph";
import { dottedName, unwrap } from "../../../mutators/support/syntax.ts";
import { changesState } from "./effects.ts";
import type { ImportOf } from "./imports.ts";
import { originsIn } from "./origins.ts";

/** Packages that also route or validate by the document, such as `@hono/zod-openapi`, do not belong here. */
const BUILDERS = new Map([
  ["@asteasolutions/zod-to-openapi", /^(OpenAPIRegistry|OpenApiGeneratorV\d+)$/],
  ["@nestjs/swagger", /^DocumentBuilder$/],
  ["swagger-jsdoc", /^default$/],
  ["zod-openapi", /^createDocument$/],
]);
/** Not `register`, which hands back a schema that may then validate requests. */
const DESCRIBES =
  /\.(register(Path|Webhook|Component)|generate(Document|Components)|(set|add)[A-Z]\w*|build)$/;

/** Tells whether a node is a call that only describes an API. */
export function apiDocsIn(tree: ts.SourceFile, importOf: ImportOf): (node: ts.Node) => boolean {
  const { originOf } = originsIn(tree, importOf, ({ module, name }) => !!BUILDERS.get(module)?.test(name));
  return (node) => {
    const call = ts.isExpressionStatement(node) ? unwrap(node.expression) : node;
    if (!ts.isCallOrNewExpression(call) || !originOf(call.expression) || changesState(call)) return false;
    return ts.isIdentifier(call.expression)
      ? !!importOf(call.expression)
      : DESCRIBES.test(dottedName(call.expression));
  };
}

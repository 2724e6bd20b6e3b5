import { Node, SyntaxKind, ts } from "ts-morph";
import { type Edit, type Mutator, replace } from "../../src/model/mutator.ts";
import { chainOf, calledName } from "../support/calls.ts";
import { dropItem, keyOf } from "../support/lists.ts";

const VERB = /^(get|post|put|patch|delete|del|options|head|all|use)$/;
const ROUTER = /(app|router|routes?|server|api|fastify)$/i;
const HOOK = /^(onRequest|preHandler|preValidation|beforeHandle|middlewares?|canActivate)$/;
const DECORATOR = /^(Use(Guards|Pipes|Middleware|Before)|Authorized|Roles|Auth)$/;

const mayBeHandler = (node: ts.Node): boolean =>
  ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isCallExpression(node);

/** What stands between the path and the last handler. */
function* dropMiddleware(call: Node, { arguments: list, expression }: ts.CallExpression): Iterable<Edit> {
  const [verb = "", ...before] = chainOf(expression).reverse();
  if (!VERB.test(verb) || !before.some((name) => ROUTER.test(name))) return;
  const hasPath = !before.includes("route") && (verb !== "use" || (!!list[0] && !mayBeHandler(list[0])));
  // An HTTP client has the same verbs, and is awaited or returned.
  const statement = ts.findAncestor(
    expression,
    (each) => !ts.isCallExpression(each) && !ts.isPropertyAccessExpression(each),
  );
  if (!statement || !(ts.isExpressionStatement(statement) || ts.isVariableDeclaration(statement))) return;
  for (const each of list.slice(Number(hasPath), -1))
    if (mayBeHandler(each)) yield dropItem(call, list, each);
}

function* dropHooks(options: Node, { properties }: ts.ObjectLiteralExpression): Iterable<Edit> {
  if (properties.length < 2) return;
  for (const each of properties) if (HOOK.test(keyOf(each))) yield dropItem(options, properties, each);
}

export const routeGuard: Mutator<
  SyntaxKind.CallExpression | SyntaxKind.ObjectLiteralExpression | SyntaxKind.Decorator
> = {
  name: "route/guard",
  description: "Drops a middleware, a hook or a guard from a route.",
  kinds: [SyntaxKind.CallExpression, SyntaxKind.ObjectLiteralExpression, SyntaxKind.Decorator],
  *mutate(node) {
    if (Node.isCallExpression(node)) yield* dropMiddleware(node, node.compilerNode);
    else if (Node.isObjectLiteralExpression(node)) yield* dropHooks(node, node.compilerNode);
    else if (DECORATOR.test(calledName(node.compilerNode.expression))) yield replace(node, "");
  },
};

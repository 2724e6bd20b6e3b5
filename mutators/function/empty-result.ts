import { ts } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { declarationOf, isTypeScript } from "../support/declared.ts";
import { FUNCTION_KINDS, type FunctionKind, isAsyncFunction } from "../support/functions.ts";
import { keyOf } from "../support/lists.ts";
import { operatorOf } from "../support/operators.ts";
import { plainValue } from "../support/plain-value.ts";
import { isDirective, unwrap } from "../support/syntax.ts";

const NOTHING = "undefined as never";

/** Whether another mutator makes an edit here that compiles whatever the types are. */
function hasLogic(node: ts.Node): boolean {
  if (ts.isIfStatement(node) || ts.isConditionalExpression(node) || ts.isIterationStatement(node, false))
    return true;
  if (ts.isExpressionStatement(node) && !isDirective(node)) return true;
  if (ts.isJsxElement(node) || ts.isTemplateExpression(node) || ts.isFunctionLike(node))
    return !ts.isFunctionLike(node);
  return /^([-*/%]|[<>]=?|[=!]==?)$/.test(operatorOf(node) ?? "") || (node.forEachChild(hasLogic) ?? false);
}

/** Undefined for a type that this file does not spell out. */
function emptyOf(type: ts.TypeNode | undefined, depth = 0): string | undefined {
  if (!type || depth > 3) return undefined;
  const [plain] = plainValue(type, true);
  if (plain !== undefined) return plain;
  const isPromise = ts.isTypeReferenceNode(type) && type.typeName.getText() === "Promise";
  if (isPromise) return emptyOf(type.typeArguments?.[0], depth + 1);
  const shape = ts.isTypeReferenceNode(type) ? declarationOf(type.typeName) : type;
  if (!shape || ts.isEnumDeclaration(shape)) return undefined;
  if (ts.isTypeAliasDeclaration(shape))
    return shape.typeParameters ? undefined : emptyOf(shape.type, depth + 1);
  if (
    !ts.isTypeLiteralNode(shape) &&
    !(ts.isInterfaceDeclaration(shape) && !shape.heritageClauses && !shape.typeParameters)
  )
    return undefined;
  if (!shape.members.every(ts.isPropertySignature)) return undefined;
  const fields = shape.members.filter(ts.isPropertySignature).filter((each) => !each.questionToken);
  return `{ ${fields.map((each) => `${each.name.getText()}: ${emptyOf(each.type, depth + 1) ?? NOTHING}`).join(", ")} }`;
}

/** The keys of a returned object stay, so that only a test of their values can tell. */
function emptyLike(result: ts.Node): string {
  const value = unwrap(result);
  const keys = ts.isObjectLiteralExpression(value) ? value.properties.map(keyOf) : [];
  const isPlain = keys.length > 0 && keys.every((key) => /^[a-z_$][\w$]*$/i.test(key));
  return isPlain ? `{ ${keys.map((key) => `${key}: undefined`).join(", ")} } as never` : NOTHING;
}

export const functionEmptyResult: Mutator<FunctionKind> = {
  name: "function/empty-result",
  description:
    "Returns an empty value at once from a named function whose other mutants may all be type errors.",
  kinds: FUNCTION_KINDS,
  *mutate(node) {
    const own = node.compilerNode;
    const { type, asteriskToken, parent } = own;
    const body = node.getBody();
    const isNamed =
      own.name ||
      ts.isVariableDeclaration(parent) ||
      ts.isPropertyAssignment(parent) ||
      ts.isPropertyDeclaration(parent);
    if (!body || !isNamed || asteriskToken || !isTypeScript(own) || hasLogic(body.compilerNode)) return;
    const isAsync = isAsyncFunction(own);
    if (
      type &&
      (plainValue(type, isAsync).length > 0 || /^(Promise<)?(void|any|unknown|never)>?$/.test(type.getText()))
    )
      return;

    const block = body.compilerNode;
    const statements = ts.isBlock(block) ? block.statements : undefined;
    const result = statements ? statements.findLast(ts.isReturnStatement)?.expression : block;
    const isSwitch = statements?.some(ts.isSwitchStatement);
    if (!result && !isSwitch) return;
    const needsPromise = !isAsync && type?.getText().startsWith("Promise<");
    const plain = emptyOf(type) ?? (result ? emptyLike(result) : NOTHING);
    const value = needsPromise ? `Promise.resolve(${plain})` : plain;
    if (plain.replace(/\s/g, "") === result?.getText().replace(/\s/g, "")) return;

    // Without a declared type the old result must stay, unreachable, since the callers' types come from it.
    const directives =
      statements
        ?.filter(isDirective)
        .map((each) => each.getText().replace(/;?$/, "; "))
        .join("") ?? "";
    const rest = type ? " }" : statements ? body.getText().slice(1) : ` return ${body.getText()}; }`;
    yield replace(body, `{ ${directives}return ${value};${rest}`);
  },
};

import { ts } from "ts-morph";
import { dottedName, isDirective, isLiteralName } from "../../mutators/support/syntax.ts";

const { SyntaxKind } = ts;

const DECLARATIONS_ONLY = new Set([
  SyntaxKind.InterfaceDeclaration,
  SyntaxKind.TypeAliasDeclaration,
  SyntaxKind.TypeParameter,
  SyntaxKind.IndexSignature,
  SyntaxKind.ImportDeclaration,
  SyntaxKind.ImportEqualsDeclaration,
  SyntaxKind.ExportDeclaration,
]);

/** Calls whose arguments name modules, or that a bundler or a test framework reads from the text. */
const MODULE_CALLS =
  /^(require(\.\w+)?|import\.meta\.(glob|resolve)|(vi|jest)\.((do|un|doUn)?mock|(import|require)(Actual|Mock)))$/i;
const VUE_MACROS = /^(define(Props|Emits|Expose|Options|Slots|Model|PageMeta)|withDefaults)$/;

/** Visits the code that runs, parents first. */
export function walkCode(tree: ts.SourceFile, visit: (node: ts.Node) => void): void {
  const isVue = /\.vue\.\w+$/i.test(tree.fileName);
  const step = (node: ts.Node): void => {
    if (isErased(node) || isDirective(node) || isLiteralName(node) || namesModule(node)) return;
    if (isVue && isCallOf(node, VUE_MACROS)) return;
    visit(node);
    node.forEachChild(step);
  };
  step(tree);
}

/** Whether nothing is left of the node once types are erased. */
export function isErased(node: ts.Node): boolean {
  if (DECLARATIONS_ONLY.has(node.kind)) return true;
  if (ts.isHeritageClause(node)) return node.token === SyntaxKind.ImplementsKeyword;
  if (ts.isExpressionWithTypeArguments(node) || node.kind === SyntaxKind.NullKeyword) return false;
  if (ts.isTypeNode(node)) return true;
  if (ts.isFunctionLike(node) && !(node as ts.FunctionLikeDeclaration).body) return true;
  // A `const enum` is copied into the files that use it, which a cached build would not compile again.
  return ts.canHaveModifiers(node) && (node.modifiers?.some(isErasingModifier) ?? false);
}

function isErasingModifier({ kind }: ts.ModifierLike): boolean {
  return kind === SyntaxKind.DeclareKeyword || kind === SyntaxKind.ConstKeyword;
}

function namesModule(node: ts.Node): boolean {
  const { parent } = node;
  if (!parent) return false;
  if (ts.isExpressionStatement(node)) return isCallOf(node, MODULE_CALLS);
  if (ts.isNewExpression(parent)) {
    const [path, base] = parent.arguments ?? [];
    return node === path && base !== undefined && dottedName(base) === "import.meta.url";
  }
  if (!ts.isCallExpression(parent) || node === parent.expression || ts.isFunctionLike(node)) return false;
  return parent.expression.kind === SyntaxKind.ImportKeyword || isCallOf(parent, MODULE_CALLS);
}

function isCallOf(node: ts.Node, names: RegExp): boolean {
  const call = ts.isExpressionStatement(node) ? node.expression : node;
  return ts.isCallExpression(call) && names.test(dottedName(call.expression));
}

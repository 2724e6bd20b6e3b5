// Finds the constants and functions of a file that may hold classes or styles, and where each is used.
import { ts } from "ts-morph";
import { dottedName } from "../../../mutators/support/syntax.ts";
import { addTo } from "../../util/collections.ts";
import { contains } from "./effects.ts";
import { textHides } from "./hiding.ts";
import { fixedText, partsOf } from "./values.ts";

const DERIVES = /^(computed|\$derived(\.by)?|(React\.)?useMemo)$/;
const BRACES = String.raw`\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}`;
/** Vue's `:class="…"`, and Svelte's `class={…}` and `style:color={…}`. */
const STYLING_ATTRIBUTE = new RegExp(
  String.raw`\s(?:v-bind:|:)?(?:class|style)(?::[\w-]+)?=(?:"[^"]*"|'[^']*'|${BRACES})`,
  "g",
);

export interface Names {
  /** The values of the constants, and the bodies of the functions, that have this name. */
  valuesOf(name: string): ts.Node[];
  /** Undefined when it is used, or may be, where no script of this file shows it. */
  usesOf(name: string): ts.Node[] | undefined;
}

/** `component` is the whole text of a Vue or Svelte file. */
export function namesIn(tree: ts.SourceFile, component: string = ""): Names {
  const [values, uses] = [new Map<string, ts.Node[]>(), new Map<string, ts.Node[]>()];
  const markup = component.replace(/<(script|style)\b[^]*?<\/\1\s*>/gi, "");
  const wordsOf = (text: string): string[] => text.match(/[\p{ID_Continue}$]+/gu) ?? [];
  const styled = (markup.match(STYLING_ATTRIBUTE) ?? []).filter((each) => !attributeHides(each));
  const escaping = new Set(wordsOf(styled.reduce((rest, each) => rest.replace(each, " "), markup)));
  for (const word of styled.flatMap(wordsOf)) uses.set(word, []);

  const visit = (node: ts.Node): void => {
    const declared = declaredBy(node);
    if (declared) addTo(values, declared.name, declared.value);
    if (declared && ts.getCombinedModifierFlags(node as ts.Declaration) & ts.ModifierFlags.Export)
      escaping.add(declared.name);
    if (ts.isIdentifier(node) && isUse(node)) addTo(uses, node.text, node);
    // `keyof typeof sizes` reads no value.
    if (!ts.isTypeQueryNode(node)) node.forEachChild(visit);
  };
  visit(tree);
  return {
    valuesOf: (name) => values.get(name) ?? [],
    usesOf: (name) => (escaping.has(name) ? undefined : uses.get(name)),
  };
}

function attributeHides(attribute: string): boolean {
  return (
    /\b(display|visibility)\b/.test(attribute) || textHides(attribute.replace(/[:=](?![\w-]+[\s"])/g, " "))
  );
}

export function declaredBy(node: ts.Node): { name: string; value: ts.Node } | undefined {
  if (ts.isFunctionDeclaration(node))
    return node.name && node.body && { name: node.name.text, value: node.body };
  if (!ts.isVariableDeclaration(node) || !ts.isIdentifier(node.name)) return undefined;
  return node.initializer && { name: node.name.text, value: node.initializer };
}

function isUse(node: ts.Identifier): boolean {
  const { parent } = node;
  const isName = (parent as ts.NamedDeclaration).name === node;
  return !isName || ts.isShorthandPropertyAssignment(parent) || ts.isExportSpecifier(parent);
}

/** Whether a value is written as text, a list or an object. One like `a === b` is logic, wherever it is used. */
export function looksLikeStyle(value: ts.Node): boolean {
  if (ts.isArrowFunction(value) || ts.isFunctionExpression(value)) return looksLikeStyle(value.body);
  if (ts.isBlock(value)) {
    const returnsStyle = (node: ts.Node): boolean =>
      ts.isReturnStatement(node) && !!node.expression && looksLikeStyle(node.expression);
    return !contains(value, ts.isExpressionStatement) && contains(value, returnsStyle);
  }
  return partsOf(value).some((part) =>
    ts.isCallExpression(part)
      ? DERIVES.test(dottedName(part.expression)) && !!part.arguments[0] && looksLikeStyle(part.arguments[0])
      : fixedText(part) !== undefined ||
        ts.isObjectLiteralExpression(part) ||
        ts.isArrayLiteralExpression(part),
  );
}

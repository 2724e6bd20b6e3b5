// Knows a logger by where it comes from, whatever its name.
import { ts } from "ts-morph";
import { dottedName, isAssignment, unwrap } from "../../../mutators/support/syntax.ts";
import { walkCode } from "../walk.ts";
import type { Imported, ImportOf } from "./imports.ts";

const PACKAGES =
  /^(pino|nestjs-pino|winston|bunyan|consola|debug|electron-log|log4js|loglevel|npmlog|roarr|signale|tslog|@logtape\/logtape|@aws-lambda-powertools\/logger|@actions\/core)(\/|$)/;
const OWN_MODULE = /(^|\/)log(ger|ging)?(\.service)?(\/index)?(\.[cm]?[jt]s)?$/;
const METHODS =
  /^(trace|debug|silly|verbose|info|notice|log|success|warn|warning|error|fatal|setContext|(start|end)Group)$/;

function isForLogging({ module, name }: Imported): boolean {
  return (
    PACKAGES.test(module) || OWN_MODULE.test(module) || (module === "@nestjs/common" && /Logger/.test(name))
  );
}

/** Tells whether what is called writes to a log. */
export function loggersIn(tree: ts.SourceFile, importOf: ImportOf): (callee: ts.Node) => boolean {
  /** The variables and fields that hold a logger, by dotted name. */
  const holders = new Map<string, Imported>();

  function originOf(expression: ts.Node): Imported | undefined {
    const node = unwrap(expression);
    const origin = holders.get(dottedName(node)) ?? importOf(node);
    if (origin) return isForLogging(origin) ? origin : undefined;
    // A logger's child, as in `parent.child({ id })`.
    const isChain = ts.isCallExpression(node) || ts.isPropertyAccessExpression(node);
    return isChain ? originOf(node.expression) : undefined;
  }

  walkCode(tree, (node) => {
    for (const [name, value] of heldBy(node)) {
      const origin = originOf(value);
      if (origin) holders.set(name, origin);
    }
  });

  return (callee) => {
    const node = unwrap(callee);
    const holder = holders.get(dottedName(node));
    // What the package `debug` makes is itself the function that logs.
    if (holder) return holder.module === "debug";
    const origin = originOf(node);
    return !!origin && METHODS.test(ts.isPropertyAccessExpression(node) ? node.name.text : origin.name);
  };
}

/** The names that a node declares or assigns, each with its value or the name of its type. */
function heldBy(node: ts.Node): [string, ts.Node][] {
  if (isAssignment(node))
    return dottedName(node.left).includes("?") ? [] : [[dottedName(node.left), node.right]];
  if (!ts.isVariableDeclaration(node) && !ts.isPropertyDeclaration(node) && !ts.isParameter(node)) return [];
  const value =
    node.type && ts.isTypeReferenceNode(node.type) ? firstName(node.type.typeName) : node.initializer;
  if (!value) return [];
  const name = node.name.getText();
  if (ts.isPropertyDeclaration(node)) return [[`this.${name}`, value]];
  const isField = ts.isParameterPropertyDeclaration(node, node.parent);
  return (isField ? [name, `this.${name}`] : [name]).map((each) => [each, value]);
}

function firstName(name: ts.EntityName): ts.Identifier {
  return ts.isIdentifier(name) ? name : firstName(name.left);
}

// Knows a logger by where it comes from, whatever its name.
import { ts } from "ts-morph";
import { dottedName, unwrap } from "../../../mutators/support/syntax.ts";
import type { Imported, ImportOf } from "./imports.ts";
import { originsIn } from "./origins.ts";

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
  const { holders, originOf } = originsIn(tree, importOf, isForLogging);
  return (callee) => {
    const node = unwrap(callee);
    const holder = holders.get(dottedName(node));
    // What the package `debug` makes is itself the function that logs.
    if (holder) return holder.module === "debug";
    const origin = originOf(node);
    return !!origin && METHODS.test(ts.isPropertyAccessExpression(node) ? node.name.text : origin.name);
  };
}

// Some packages find a project's sources by themselves: knex its migrations, and an autoloader its routes.

import { createRequire } from "node:module";
import { dirname } from "node:path";
import type * as OxcResolver from "oxc-resolver";
import { isInPackage } from "../../runners/host/specifiers.ts";
import type { Unrelated } from "../../runtime/core/protocol.ts";
import { memoize, once } from "../../util/collections.ts";
import { orElse } from "../../util/disk.ts";
import type { Log } from "../../util/log.ts";
import { isKnownHarmless } from "./known.ts";
import { openScans } from "./scan.ts";

const CODE = /\.[cm]?[jt]sx?$/;

/** Either way of loading a package may be taken, and with either condition. */
function openResolver(): (dir: string, specifier: string) => string[] {
  const { ResolverFactory } = createRequire(import.meta.url)("oxc-resolver") as typeof OxcResolver;
  const required = new ResolverFactory({
    conditionNames: ["node", "require"],
    extensions: [".js", ".json", ".node"],
  });
  const imported = required.cloneWithOptions({ conditionNames: ["node", "import"] });
  // What cannot be found cannot be loaded either, as with an optional peer.
  return (dir, specifier) =>
    (specifier.startsWith(".") ? [required] : [required, imported]).flatMap(
      (each) => each.sync(dir, specifier).path ?? [],
    );
}

/** The ids of the units none of whose packages can load a file that no import names. */
export function surelyUnrelated({ units, frameworkFiles }: Unrelated, log: Log): string[] {
  const [scans, resolver, framework] = [openScans(), once(openResolver), new RegExp(frameworkFiles)];
  const isFollowed = (path: string): boolean =>
    CODE.test(path) && !framework.test(path.replaceAll("\\", "/"));
  const importsOf = memoize((path: string) =>
    scans.of(path).imports.flatMap((each) => resolver()(dirname(path), each)),
  );

  /** One module often finds the path that another loads, so all that an entry imports counts together. */
  const findsSources = memoize((entry: string): boolean => {
    let [computes, locates] = [false, false];
    const seen = new Set([entry]);
    for (const path of seen) {
      if (!isFollowed(path)) continue;
      // A package may depend on one of the workspace.
      const scan = isInPackage(path) ? orElse(() => scans.of(path), undefined) : undefined;
      const { computes: loads, startsProcesses } = isKnownHarmless(path) ? {} : (scan ?? {});
      computes ||= !!loads;
      locates ||= !!scan?.locates;
      if (!scan || startsProcesses || (computes && locates))
        return (log.debug(`${entry} may load any source, by ${path}`), true);
      for (const each of importsOf(path)) seen.add(each);
    }
    return false;
  });

  const ids = units.flatMap(({ id, dependencies }) => (dependencies.some(findsSources) ? [] : id));
  scans.save();
  return ids;
}

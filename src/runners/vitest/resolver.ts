import { isAbsolute, join } from "node:path";
import { importsOutsideMocks } from "../host/parse-imports.ts";
import type { Resolver } from "../host/related.ts";
import { ownEnvironments } from "./link.ts";
import type { Project } from "./projects.ts";

const isVitesOwn = /^(vite:|vitest|builtin:|native:|alias$|commonjs$)/;

/** Call before the host has put its own runner in the config. */
export function vitestResolver({ config, vite }: Project): Resolver {
  const mayAddImports = vite.config.plugins.some(
    ({ name, transform, load }) => (transform ?? load) && !isVitesOwn.test(name),
  );

  async function resolveFor(ssr: boolean, specifier: string, importer: string): Promise<string | undefined> {
    const path = (await vite.pluginContainer.resolveId(specifier, importer, { ssr }))?.id.replace(/\?.*/, "");
    return path && isAbsolute(path) ? path : undefined;
  }

  const named = [
    ...config.setupFiles,
    ...(config.snapshotSerializers ?? []),
    config.diff,
    config.snapshotEnvironment,
    config.runner,
  ];
  // Only Vitest knows which file an environment's name stands for. A path that is not there counts as leading anywhere.
  const environment = ownEnvironments.includes(config.environment)
    ? []
    : [join(config.root, config.environment)];
  return {
    setupFiles: [...named.filter((path) => typeof path === "string"), ...environment],
    async resolve(specifier, importer) {
      const path = await resolveFor(true, specifier, importer);
      if (!path || specifier.startsWith(".") || path.includes("/node_modules/"))
        return path ? [path] : undefined;
      // A package of the workspace may export other files to a browser.
      return [path, (await resolveFor(false, specifier, importer)) ?? path];
    },
    async compiledImports(path) {
      // JSX imports its runtime, which may be one of the project's.
      if (!mayAddImports && !path.endsWith("x")) return [];
      const {
        deps = [],
        dynamicDeps = [],
        code = "",
      } = (await vite.transformRequest(path, { ssr: true })) ?? {};
      const required = importsOutsideMocks(code, "mjs");
      return required && [...deps, ...dynamicDeps, ...required];
    },
  };
}

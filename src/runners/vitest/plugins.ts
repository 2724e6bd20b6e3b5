// A compiler keeps the meaning of code, so a switch works through it. Any other plugin may go by the form of the code, as
// React's compiler and Solid's do. One of the project's own may go by anything in the text.
import { readFileSync } from "node:fs";
import { interceptIfPresent } from "../../runtime/core/intercept.ts";
import { orElse } from "../../util/disk.ts";
import { escapeRegExp } from "../../util/text.ts";
import type { Project } from "./projects.ts";

const compilers = /^(vite:(?!react-babel$)|vitest\b|builtin:|native:|(alias|commonjs|swc)$)/;

/** Each grows by the paths of the modules that such a plugin has changed. */
export type Rewritten = Record<"byOwn" | "byPackage", Set<string>>;

export function watchPlugins(projects: Project[]): Rewritten {
  const rewritten: Rewritten = { byOwn: new Set(), byPackage: new Set() };
  for (const { config } of projects.map(({ vite }) => vite)) {
    const text = config.configFileDependencies
      .map((path) => orElse(() => readFileSync(path, "utf8"), ""))
      .join();
    for (const plugin of config.plugins) {
      const isOwn = new RegExp(`name:\\s*["'\`]${escapeRegExp(plugin.name ?? "")}["'\`]`).test(text);
      if (!isOwn && compilers.test(plugin.name)) continue;
      const [owner, method] =
        typeof plugin.transform === "object" ? [plugin.transform, "handler"] : [plugin, "transform"];
      interceptIfPresent(owner, method, async (proceed, args) => {
        const result = (await proceed(args)) as string | { code?: string } | null | undefined;
        const code = typeof result === "string" ? result : result?.code;
        if (code !== undefined && code !== args[0])
          rewritten[isOwn ? "byOwn" : "byPackage"].add(String(args[1]));
        return result;
      });
    }
  }
  return rewritten;
}

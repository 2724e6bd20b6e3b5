// A compiler keeps the meaning of code, so a switch works through it. A plugin of the project's own may go by anything.
import { readFileSync } from "node:fs";
import { interceptIfPresent } from "../../runtime/core/intercept.ts";
import { orElse } from "../../util/disk.ts";
import { escapeRegExp } from "../../util/text.ts";
import type { Project } from "./projects.ts";

/** The result grows by the path of each module that a plugin changes which the config's own files define. */
export function watchOwnPlugins(projects: Project[]): Set<string> {
  const changed = new Set<string>();
  for (const { config } of projects.map(({ vite }) => vite)) {
    const text = config.configFileDependencies
      .map((path) => orElse(() => readFileSync(path, "utf8"), ""))
      .join();
    const isOwn = (name: string): boolean =>
      new RegExp(`name:\\s*["'\`]${escapeRegExp(name)}["'\`]`).test(text);
    for (const plugin of config.plugins.filter(({ name }) => isOwn(name))) {
      const [owner, method] =
        typeof plugin.transform === "object" ? [plugin.transform, "handler"] : [plugin, "transform"];
      interceptIfPresent(owner, method, async (proceed, args) => {
        const result = (await proceed(args)) as string | { code?: string } | null | undefined;
        const code = typeof result === "string" ? result : result?.code;
        if (code !== undefined && code !== args[0]) changed.add(String(args[1]));
        return result;
      });
    }
  }
  return changed;
}

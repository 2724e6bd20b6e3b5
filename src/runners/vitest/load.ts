import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { CliOptions, Vitest } from "vitest/node";
import type { StartRequest } from "../../runtime/core/protocol.ts";
import type { Installed } from "../host/framework.ts";
import { withTmp } from "../host/own-tmp.ts";

type Api = typeof import("vitest/node");

export interface Loaded {
  vitest: Vitest;
  filter: string[];
}

export const apiOf = ({ dir }: Installed): Promise<Api> =>
  import(pathToFileURL(join(dir, "dist/node.js")).href);

/** Takes what `startVitest` would, and runs nothing. */
export async function createVitest(
  api: Api,
  { ownTmp }: StartRequest,
  options: CliOptions,
  overrides?: Parameters<Api["createVitest"]>[2],
): Promise<Vitest> {
  Object.assign(process.env, { TEST: "true", VITEST: "true", NODE_ENV: process.env.NODE_ENV ?? "test" });
  const forOneRun = { ...options, watch: false, ui: false, api: false, coverage: { enabled: false } };
  return withTmp(ownTmp, () => api.createVitest("test", forOneRun, overrides));
}

/** Loads the project's own Vitest with its own config, as `vitest run` with the script's arguments would. */
export async function loadVitest(start: StartRequest, installed: Installed): Promise<Loaded> {
  const api = await apiOf(installed);
  const { filter, options } = api.parseCLI(["vitest", "run", ...start.suite.args]);
  const { exclude, ...rest } = options;
  return {
    vitest: await createVitest(api, start, { ...rest, ...(exclude && { cliExclude: [exclude].flat() }) }),
    filter,
  };
}

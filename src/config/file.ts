import { existsSync, realpathSync, statSync } from "node:fs";
import { extname, join } from "node:path";
import { readText } from "../model/source.ts";
import { findProject } from "../project/find.ts";
import { messageOf, usageError } from "../util/errors.ts";
import { foldersUp } from "../util/paths.ts";

const names = ["ts", "mts", "js", "mjs", "json"].map((extension) => `mutest.config.${extension}`);
const maxBytes = 2 ** 20;

/** The nearest config, from `cwd` up to the project root. */
export function findConfigFile(cwd: string): string | undefined {
  const { root } = findProject(cwd);
  for (const dir of foldersUp(realpathSync.native(cwd))) {
    const found = names.filter((name) => existsSync(join(dir, name)));
    if (found.length > 1) {
      throw usageError(`${dir} has ${found.join(" and ")}. Keep one, or choose with --config.`);
    }
    if (found[0]) return join(dir, found[0]);
    if (dir === root) break;
  }
  return undefined;
}

/** What the file exports, not yet checked. `name` is the file as messages give it. */
export async function loadConfigFile(path: string, name: string): Promise<object> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw usageError(`The config ${name} is not a file. Check the path.`);
  if (stats.size > maxBytes)
    throw usageError(`The config ${name} is over the limit of 1 MB. Check the path.`);
  let config: unknown;
  try {
    const text = readText(path);
    config = /^\.jsonc?$/i.test(extname(path)) ? await parseJson(text) : await evaluate(text, path);
  } catch (error) {
    const [cause] = messageOf(error).split("\nRequire stack:");
    throw usageError(`The config ${name} could not be read: ${cause?.replace(/\s*\n\s*/g, " ")}`);
  }
  if (typeof config !== "object" || config === null || Array.isArray(config)) {
    throw usageError(`The config ${name} must hold, or export as its default, an object of options.`);
  }
  return config;
}

async function parseJson(text: string): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    // The parser of tsconfig.json takes comments and trailing commas, and says where a fault is.
    const { ts } = await import("ts-morph");
    const { config, error } = ts.parseConfigFileTextToJson("config.json", text);
    if (!error) return text.trim() === "" ? undefined : config;
    const line = text.slice(0, error.start).split("\n").length;
    throw new Error(`line ${line}: ${ts.flattenDiagnosticMessageText(error.messageText, " ")}`);
  }
}

async function evaluate(text: string, path: string): Promise<unknown> {
  const { createJiti } = await import("jiti");
  // "mutest" is this very copy, which a project need not have installed.
  const jiti = createJiti(path, {
    fsCache: false,
    moduleCache: false,
    virtualModules: { mutest: await import("./authoring.ts") },
  });
  const loaded = (await jiti.evalModule(text, { filename: path, async: true, forceTranspile: true })) as {
    default?: unknown;
  };
  // The keys are the module's own exports, while reading `default` falls back on the module itself.
  const exported = Object.keys(loaded);
  return exported.includes("default") ? loaded.default : exported.length > 0 ? loaded : undefined;
}

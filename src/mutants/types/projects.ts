import { existsSync } from "node:fs";
import { relative } from "node:path";
import type { API } from "typescript/sync";
import type { Log } from "../../util/log.ts";
import { compilerPath, configsAbove } from "./configs.ts";
import { openNativeProgram } from "./native-program.ts";
import type { Program } from "./program.ts";
import { type Config, readConfig } from "./read-config.ts";

export interface Notes extends Pick<Log, "info" | "warn"> {
  /** The next answer rests on the files that import the mutated one, too. */
  importers?(): void;
}

export interface Projects {
  /** The tsconfig that a file is checked with. */
  ownerOf(file: string): Promise<Config | undefined>;
  /** The tsconfigs that reference the owner, directly or not, among those that the file's folder leads to. */
  downstreamOf(owner: Config, file: string): Config[];
  /** Undefined when neither compiler takes the tsconfig. */
  open(config: Config): Promise<Program | undefined>;
  notes: Notes;
  /** Keeps memory flat in a workspace. */
  closeAllBut(kept: Config[]): void;
}

/** The tsconfigs under a root. `texts` are the sources, by absolute path. */
export function findProjects(api: API, root: string, texts: Map<string, string>, notes: Notes): Projects {
  const configs = new Map<string, Config>();
  const programs = new Map<Config, Program | undefined>();
  const said = new Set<Config>();

  /** These tsconfigs and all that they reference, each before its references. */
  function reachedFrom(paths: string[], reached = new Set<Config>()): Set<Config> {
    for (const path of paths.filter((path) => existsSync(path))) {
      const config = configs.get(path) ?? readConfig(api, path);
      configs.set(path, config);
      if (!reached.has(config)) reachedFrom(config.references, reached.add(config));
    }
    return reached;
  }

  async function load(config: Config): Promise<Program | undefined> {
    const native = openNativeProgram(api, config, texts);
    if (typeof native !== "string") return native;
    const { openMorphProgram } = await import("./morph-program.ts");
    const older = openMorphProgram(config, texts);
    const name = relative(root, config.path);
    if (!said.has(config)) {
      said.add(config);
      if (typeof older === "string") {
        notes.warn(`${name} cannot be used: ${older}\nIts mutants are tested whether they compile or not.`);
      } else {
        notes.info(
          `TypeScript 7 refuses ${name}, so ts-morph's slower compiler checks its mutants: ${native}`,
        );
      }
    }
    return typeof older === "string" ? undefined : older;
  }

  async function open(config: Config): Promise<Program | undefined> {
    if (!programs.has(config)) programs.set(config, await load(config));
    return programs.get(config);
  }

  return {
    open,
    notes,
    async ownerOf(file) {
      const path = compilerPath(root, file);
      const candidates = [...reachedFrom(configsAbove(root, file))];
      const listing = candidates.find(({ rootFiles }) => rootFiles.has(path));
      if (listing) return listing;
      for (const config of candidates.filter(({ rootFiles }) => rootFiles.size > 0)) {
        if ((await open(config))?.files.has(path)) return config;
      }
      return undefined;
    },
    downstreamOf: (owner, file) =>
      [...reachedFrom(configsAbove(root, file))].filter(
        (config) =>
          config !== owner && config.rootFiles.size > 0 && reachedFrom(config.references).has(owner),
      ),
    closeAllBut(kept) {
      for (const [config, program] of programs) {
        if (!program || kept.includes(config)) continue;
        program.close();
        programs.delete(config);
      }
    },
  };
}

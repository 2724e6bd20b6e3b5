// A session's options never change, so another config needs another session.
import { findConfigFile } from "../config/file.ts";
import { type Options, outputsOf } from "../model/options.ts";
import { statOf } from "../util/disk.ts";
import { usageError } from "../util/errors.ts";
import { signatureOf } from "../util/files.ts";
import { openSession, type Session } from "./session.ts";

export interface Sessions {
  /** Reads the config again if it has been saved. Call it between rounds. */
  current(): Promise<Session>;
  close(): Promise<void>;
}

const obstacles: [flag: string, isSet: (options: Options) => boolean, why: string][] = [
  ["--in-place", ({ inPlace }) => inPlace, "mutants would be written into the files that you are editing"],
  [
    "--exec",
    ({ exec }) => typeof exec === "string",
    "nothing shows which of its verdicts a save has changed",
  ],
  ["--no-exec", ({ exec }) => exec === false, "no mutant would be tested"],
  ["--shard", ({ shard }) => shard !== undefined, "each save would move mutants between the shards"],
  ["--max-time", ({ maxTime }) => maxTime !== undefined, "it does not end by itself"],
  ["--survivors", ({ survivors }) => survivors, "the undetected mutants are tested first in any case"],
  [
    "--write-blacklist",
    ({ writeBlacklist }) => !!writeBlacklist,
    "each new gap would be blacklisted at once",
  ],
  [
    "a report on standard output",
    (options) => outputsOf(options).some(({ path }) => path === "-"),
    "that is in use all the time",
  ],
];

/** `user` is the flag or the command that wants a session, as a message names it. */
export function refuseObstacles(options: Options, user: string): void {
  const [flag, , why] = obstacles.find(([, isSet]) => isSet(options)) ?? [];
  if (flag)
    throw usageError(`${user} cannot go with ${flag}: ${why}. Drop it from the command or the config.`);
}

function versionOfConfig({ cwd, configFile }: Options): string {
  return `${findConfigFile(cwd)} ${configFile && signatureOf(statOf(configFile))}`;
}

export function followConfig(load: () => Promise<Options>, user: string, loaded?: Options): Sessions {
  let open: { session: Session; version: string } | undefined;

  async function close(): Promise<void> {
    const closing = open;
    open = undefined;
    await closing?.session.close();
  }

  return {
    close,
    async current() {
      if (open && open.version === versionOfConfig(open.session.options)) return open.session;
      const options = !open && loaded ? loaded : await load();
      refuseObstacles(options, user);
      await close();
      open = { session: openSession(options), version: versionOfConfig(options) };
      return open.session;
    },
  };
}

// Which test file was running when a probe was hit. It only decides what is tried first.
import { join } from "node:path";
import { readText } from "../../../model/source.ts";
import { declaresTests } from "../../../mutants/targets/kinds.ts";
import { isSourceName } from "../../../mutants/targets/paths.ts";
import type { TracedProcess } from "../../../sandbox/trace.ts";
import { memoize } from "../../../util/collections.ts";
import { orElse } from "../../../util/disk.ts";
import { escapeRegExp } from "../../../util/text.ts";
import type { Heard } from "./channel.ts";

const withSlashes = (text: string): string => text.replaceAll("\\", "/");

/** Gives a path from `root`. Call it while the files of the run are still there, since they may be built. */
export function testFileFinder(
  root: string,
  processes: TracedProcess[],
): (heard: Heard) => string | undefined {
  const inRoot = new RegExp(String.raw`${escapeRegExp(withSlashes(root))}/(.+?\.[cm]?[jt]sx?)(?=$|[:?)])`);
  const byId = new Map(processes.map((each) => [each.id, each]));
  const isTest = memoize(
    (file: string) =>
      isSourceName(file) &&
      !file.includes("node_modules/") &&
      orElse(() => declaresTests(readText(join(root, file))), false),
  );

  const namedIn = memoize((sign: string): string[] => {
    const decoded = sign.includes("://") ? orElse(() => decodeURI(sign), sign) : sign;
    return (inRoot.exec(withSlashes(decoded))?.slice(1) ?? []).filter(isTest);
  });

  /** A test may start the project's command line. Many runners have a process for each test file. */
  function aboveOrIn(id: string | undefined, seen: TracedProcess[] = []): string | undefined {
    const process = id === undefined ? undefined : byId.get(id);
    if (!process || seen.includes(process)) return undefined;
    const [first, ...more] = new Set([
      ...namedIn(process.argv[0] ?? ""),
      ...[...process.reads].filter(isTest),
    ]);
    if (more.length > 0) return undefined;
    return first ?? aboveOrIn(process.parent, [...seen, process]);
  }

  const ofProcess = memoize((pid: string) => aboveOrIn(pid));
  return ({ signs, pid }) => signs.flatMap(namedIn)[0] ?? ofProcess(pid);
}

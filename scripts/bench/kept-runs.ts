// StrykerJS takes most of the benchmark's time, and its figures stay the same while mutest is being tuned.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { strykerVersion } from "../real/set-up.ts";
import { WORKERS } from "./rows.ts";
import { reportsDir, type Run } from "./tools.ts";

/** Makes a run and keeps it. With `reuse`, the one that was kept for the same `job` is taken instead. */
export async function keptRun(
  row: string,
  job: unknown,
  reuse: boolean,
  make: () => Promise<Run>,
): Promise<Run> {
  const digest = createHash("md5")
    .update(JSON.stringify([job, strykerVersion, WORKERS]))
    .digest("hex");
  const path = join(reportsDir, `${row}.kept-${digest}.json`);
  if (reuse && existsSync(path))
    return { ...JSON.parse(readFileSync(path, "utf8")), caveat: "an earlier run" };
  const run = await make();
  writeFileSync(path, JSON.stringify(run));
  return run;
}

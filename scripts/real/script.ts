import { MutestError } from "../../src/util/errors.ts";

/** Runs a script's body, which says whether its check passed. */
export async function runScript(main: (args: string[]) => Promise<boolean> | boolean): Promise<void> {
  try {
    process.exitCode = (await main(process.argv.slice(2))) ? 0 : 1;
  } catch (error) {
    if (!(error instanceof MutestError)) throw error;
    console.error(error.message);
    process.exitCode = error.exitCode;
  }
}

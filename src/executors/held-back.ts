import type { Sandbox } from "../sandbox/sandbox.ts";

/**
 * A mutant may reach only what the tests have been seen to reach. But their baseline may have come from the cache, or a
 * host may have moved. So when a mutant is held back, `control` runs the same tests without it, and if those do the
 * same, the mutant is run again.
 */
export async function unlessHeldBackWrongly<T>(
  sandbox: Pick<Sandbox, "takeHeldBack">,
  run: () => Promise<T>,
  control: () => Promise<unknown>,
): Promise<T> {
  for (;;) {
    const result = await run();
    const heldBack = sandbox.takeHeldBack();
    if (!heldBack) return result;
    if (!heldBack.isAllowedNow()) await control();
    if (!heldBack.isAllowedNow()) return result;
  }
}

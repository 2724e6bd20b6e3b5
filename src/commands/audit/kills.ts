// Finds every test that fails with each mutant.

import { differingByUnit, type Lab } from "../../executors/lab.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { RunReply } from "../../runtime/core/protocol.ts";
import { memoize } from "../../util/collections.ts";

/** Undefined when the run does not show each test's own result: it was cut short, or an import or a hook has failed. */
function failedTests(reply: RunReply | undefined): string[] | undefined {
  const tests = reply?.failures.map(({ test }) => test);
  if (!tests || reply?.endless || tests.includes(undefined)) return undefined;
  return [...new Set(tests as string[])];
}

export const fails = (reply: RunReply | undefined): boolean => failedTests(reply)?.length !== 0;

/** By mutant: the ids of the tests. */
export async function killersOf(lab: Lab, mutants: Mutant[]): Promise<Map<Mutant, string[]>> {
  const killers = new Map(mutants.map((mutant) => [mutant, [] as string[]]));

  async function inUnit([unit, own]: [string, { mutant: Mutant; tests: string[] }[]]): Promise<void> {
    const passesAlone = memoize(async (test: string) => !fails(await lab.run({ unit, only: [test] })));
    const replies = await lab.runEach(
      { unit },
      own.map(({ mutant }) => mutant),
    );
    const failed = own.map(({ mutant }) => failedTests(replies.get(mutant)));
    for (const [at, { mutant }] of own.entries()) killers.get(mutant)!.push(...(failed[at] ?? []));

    const unclear = own.filter((_, at) => !failed[at]);
    for (const test of new Set(unclear.flatMap(({ tests }) => tests))) {
      const reached = unclear.flatMap(({ mutant, tests }) => (tests.includes(test) ? mutant : []));
      for (const [mutant, reply] of await lab.runEach({ unit, only: [test] }, reached))
        if (fails(reply) && (await passesAlone(test))) killers.get(mutant)!.push(test);
    }
  }
  await Promise.all([...differingByUnit(lab, mutants)].map(inUnit));
  return killers;
}

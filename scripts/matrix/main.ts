// Checks the warm engine on the releases of each framework, and the versions of Node, that it supports.
// Usage: npm run matrix [-- word ...], where each word must be in the line of a check: `traps vitest`, or `"Node 26"`.
import { usageError } from "../../src/util/errors.ts";
import { runScript } from "../real/script.ts";
import { setUpNode } from "../real/set-up.ts";
import { agreementChecks } from "./agreement.ts";
import type { Check } from "./check.ts";
import { trapChecks } from "./traps.ts";

const titleOf = ({ name, node }: Check): string => `${name}, Node ${node}`;

await runScript(async (wanted) => {
  const checks = [...trapChecks(), ...agreementChecks()].filter((check) =>
    wanted.every((word) => titleOf(check).includes(word)),
  );
  if (checks.length === 0) throw usageError(`No check has all of these in its name: ${wanted.join(", ")}.`);
  let passed = true;
  for (const check of checks) {
    const fault = await check.run(setUpNode(check.node));
    console.log(`${titleOf(check)}: ${fault ?? "ok"}`);
    passed &&= fault === undefined;
  }
  return passed;
});

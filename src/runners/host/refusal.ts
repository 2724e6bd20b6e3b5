// An adapter that cannot run warm says why in a clause, which the user reads after "The slower swap engine is used:".
import type { Unit } from "../../runtime/core/protocol.ts";
import { messageOf } from "../../util/errors.ts";
import type { Framework } from "./serve.ts";

/** Its message is such a clause, and has its own evidence. */
export class Refusal extends Error {}

/** The messages of an error and of those inside it. Vitest wraps what a test process throws. */
export function causesOf(error: unknown): string[] {
  const { errors, cause, message } = (error ?? {}) as Partial<AggregateError>;
  if (Array.isArray(errors) && errors.length > 0) return errors.flatMap(causesOf);
  const [line = ""] = (message ?? messageOf(error)).trim().split("\n");
  return [line.replace(/\.$/, ""), ...(cause === undefined ? [] : causesOf(cause))];
}

/** Opens a framework so that any other error, then or in a run, names what it happened in: "Vitest 4.0.17", say. */
export async function openNamed(subject: string, open: () => Promise<Framework>): Promise<Framework> {
  function refuse(error: unknown): never {
    if (error instanceof Refusal) throw error;
    const causes = [...new Set(causesOf(error))].join(": ");
    throw new Refusal(`${subject} did not run warm on Node ${process.versions.node} (${causes})`);
  }
  const framework = await open().catch(refuse);
  return {
    ...framework,
    run: (request) => framework.run(request).catch(refuse),
    resume: (order) => framework.resume(order).catch(refuse),
  };
}

/** With no unit to run warm, a worker is of no use. */
export function refuseUnlessSomeWarm(units: Unit[]): void {
  const [first] = units;
  if (first?.needsSwap && units.every(({ needsSwap }) => needsSwap)) throw new Refusal(first.needsSwap);
}

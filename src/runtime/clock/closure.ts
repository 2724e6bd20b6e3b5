// Reads the variables that a function has closed over, through the inspector.
import type { Runtime, Session } from "node:inspector";
import { createRequire } from "node:module";

const boxName = "__mutestBox__";

/** A session in the same thread answers before `post` returns. */
function ask<Answer>(session: Session, method: string, params: object): Answer {
  let answer: { error: Error | null; result?: object } | undefined;
  session.post(`Runtime.${method}`, params, (error, result) => (answer = { error, result }));
  if (!answer?.result) throw answer?.error ?? new Error(`The inspector did not answer ${method}.`);
  return answer.result as Answer;
}

/** A copy of the innermost scope around a function. Throws where Node has no inspector. */
export function closureOf(owner: object): unknown {
  const inspector = createRequire(import.meta.url)("node:inspector") as typeof import("node:inspector");
  const session = new inspector.Session();
  // The inspector knows objects by id, and the global object is the only way to hand it one.
  const box: { owner: object; scope?: unknown } = { owner };
  Reflect.set(globalThis, boxName, box);
  session.connect();
  try {
    const { objectId } = ask<Runtime.EvaluateReturnType>(session, "evaluate", {
      expression: `${boxName}.owner`,
    }).result;
    const { internalProperties } = ask<Runtime.GetPropertiesReturnType>(session, "getProperties", {
      objectId,
      ownProperties: true,
    });
    ask(session, "callFunctionOn", {
      objectId: internalProperties?.find(({ name }) => name === "[[Scopes]]")?.value?.objectId,
      functionDeclaration: `function () { ${boxName}.scope = this[0].object; }`,
    });
    return box.scope;
  } finally {
    session.disconnect();
    Reflect.deleteProperty(globalThis, boxName);
  }
}

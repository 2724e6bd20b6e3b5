import type { Runtime, Session } from "node:inspector";
// Reads what no property shows: the variables of a closure, private fields, and the entries of a weak collection.
import { createRequire } from "node:module";
import { types } from "node:util";
import { runInThisContext } from "node:vm";

export interface Hidden {
  /** For a function: copies of the scopes around it, innermost first. */
  scopes: Record<string, unknown>[];
  /** For a function: where its text is. Closures that one line has made share it. */
  location?: string;
  values: unknown[];
}

interface Properties extends Runtime.GetPropertiesReturnType {
  privateProperties?: Runtime.InternalPropertyDescriptor[];
}

interface Box {
  owners: object[];
  found: unknown[];
}

const boxName = "__mutestBox__";
const holdsValues = /^(#|\[\[(Scopes|Entries|Target|TargetFunction|BoundThis|BoundArgs)\]\])/;

/** A session in the same thread answers before `post` returns. */
function ask<Answer>(session: Session, method: string, params: object): Answer {
  let answer: { error: Error | null; result?: object } | undefined;
  session.post(`Runtime.${method}`, params, (error, result) => (answer = { error, result }));
  if (!answer?.result) throw answer?.error ?? new Error(`The inspector did not answer ${method}.`);
  return answer.result as Answer;
}

/** The inspector knows objects by id, and the global object is the only way to hand it one. */
function idsOf(session: Session, box: Box): { box?: string; owners?: string } {
  const realm = runInThisContext("globalThis") as object;
  const idOf = (expression: string): string | undefined =>
    ask<Runtime.EvaluateReturnType>(session, "evaluate", { expression }).result.objectId;
  Reflect.set(realm, boxName, box);
  try {
    return { box: idOf(boxName), owners: idOf(`${boxName}.owners`) };
  } finally {
    Reflect.deleteProperty(realm, boxName);
  }
}

function hiddenIn(name: string, value: unknown): Pick<Hidden, "scopes" | "values"> {
  if (name === "[[Scopes]]") {
    const scopes = Array.from(value as { description: string; object: Record<string, unknown> }[]);
    return {
      scopes: scopes.filter(({ description }) => description !== "Global").map(({ object }) => object),
      values: [],
    };
  }
  // The inspector makes these lists anew each time, so only what is in them can be compared.
  if (name === "[[Entries]]") {
    const entries = Array.from(value as object[]).map(Object.values);
    // A library notes how to cancel each promise that it makes. No later run can come by that promise to ask.
    return { scopes: [], values: entries.filter(([key]) => !types.isPromise(key)).flat() };
  }
  return { scopes: [], values: name === "[[BoundArgs]]" ? Array.from(value as unknown[]) : [value] };
}

function read(session: Session, owners: object[]): Hidden[] {
  const box: Box = { owners, found: [] };
  const ids = idsOf(session, box);
  const propertiesOf = (objectId?: string): Properties =>
    ask(session, "getProperties", { objectId, ownProperties: true });
  const described = propertiesOf(ids.owners)
    .result.slice(0, owners.length)
    .map(({ value }) => propertiesOf(value?.objectId))
    .map(({ internalProperties = [], privateProperties = [] }) => [
      ...internalProperties,
      ...privateProperties,
    ]);
  const wanted = described.map((all) => all.filter(({ name, value }) => value && holdsValues.test(name)));
  ask(session, "callFunctionOn", {
    objectId: ids.box,
    functionDeclaration: "function (...found) { this.found = found; }",
    arguments: wanted.flat().map(({ value: { objectId, unserializableValue, value } = {} }) => {
      if (objectId) return { objectId };
      return unserializableValue ? { unserializableValue } : { value };
    }),
  });
  const found = box.found.values();
  return wanted.map((properties, index) => {
    const parts = properties.map(({ name }) => hiddenIn(name, found.next().value));
    const location = described[index]?.find(({ name }) => name === "[[FunctionLocation]]")?.value?.value;
    return {
      scopes: parts.flatMap(({ scopes }) => scopes),
      location: location && Object.values(location).join(),
      values: parts.flatMap(({ values }) => values),
    };
  });
}

/** Runs none of the owners' code. Throws where Node has no inspector. */
export function hiddenValuesOf(owners: object[]): Hidden[] {
  if (owners.length === 0) return [];
  const inspector = createRequire(import.meta.url)("node:inspector") as typeof import("node:inspector");
  const session = new inspector.Session();
  session.connect();
  try {
    return read(session, owners);
  } finally {
    session.disconnect();
  }
}

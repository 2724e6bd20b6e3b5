// A wire turns a switch on by an edit of the built text, so it works in any process or runtime. It is a property that no
// string has, and builds keep its name. Closing it gives it the name of one that every string has.

const CLOSED = "constructor";
const WIRE = /mutestWire_(\d+)_(\d+)/g;
const BUILT = "mutestBuilt";

/** An expression that is truthy once one of these switches is wired. */
export const wire = (first: number, last: number): string => `"".mutestWire_${first}_${last}`;

/** What a build works out by running a source would not follow a switch, so such a build must fail. */
export const failsUntilBuilt = `if(!"".${BUILT})throw new Error("The build runs a source.");`;

export const afterBuild = (bytes: Buffer): Buffer =>
  Buffer.from(bytes.toString("latin1").replaceAll(BUILT, CLOSED), "latin1");

export function switchesIn(bytes: Buffer): number[] {
  return [...bytes.toString("latin1").matchAll(WIRE)].flatMap(([, first, last]) =>
    Array.from({ length: Number(last) - Number(first) + 1 }, (_, at) => Number(first) + at),
  );
}

export function wiredOn(bytes: Buffer, id: number): Buffer {
  const text = bytes
    .toString("latin1")
    .replace(WIRE, (own, first, last) => (Number(first) <= id && id <= Number(last) ? CLOSED : own));
  return Buffer.from(text, "latin1");
}

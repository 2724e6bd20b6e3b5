type Method = (this: unknown, ...args: unknown[]) => unknown;
type Around = (proceed: (args: unknown[]) => unknown, args: unknown[], self: unknown) => unknown;

/**
 * Replaces a method with one that goes through `around`. The replacement keeps the original's name and extra
 * properties, such as `realpath.native` and what `util.promisify` looks for. Throws when there is no such method
 * to replace, since a hook that is never called would let a failure pass unseen.
 */
export function intercept(owner: object, name: string, around: Around): void {
  if (interceptIfPresent(owner, name, around)) return;
  const fault = typeof Reflect.get(owner, name) === "function" ? "cannot be replaced" : "is missing";
  throw new Error(`the method \`${name}\`, which mutest has to watch, ${fault}`);
}

/** For a method that only some versions or environments have, or that only serves speed. Says whether it was replaced. */
export function interceptIfPresent(owner: object, name: string, around: Around): boolean {
  const original: unknown = Reflect.get(owner, name);
  if (typeof original !== "function") return false;
  const replacement = new Proxy(original as Method, {
    apply: (method, self, args) => around((given) => Reflect.apply(method, self, given), args, self),
    construct: (method, args, target) =>
      around((given) => Reflect.construct(method, given, target), args, undefined) as object,
  });
  return Reflect.set(owner, name, replacement);
}

/** The files of the calls that led here, innermost first. */
export function callerFiles(depth = 40): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.stackTraceLimit = depth;
  Error.prepareStackTrace = (_, sites) => sites.map((site) => site.getFileName() ?? "");
  try {
    const holder: { stack?: unknown } = {};
    Error.captureStackTrace(holder);
    return Array.isArray(holder.stack) ? holder.stack.map((file: string) => file.replaceAll("\\", "/")) : [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

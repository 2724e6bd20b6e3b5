type Method = (this: unknown, ...args: unknown[]) => unknown;

/**
 * Replaces a method with one that goes through `around`. The replacement keeps the original's name and extra
 * properties, such as `realpath.native` and what `util.promisify` looks for.
 */
export function intercept(
  owner: object,
  name: string,
  around: (proceed: (args: unknown[]) => unknown, args: unknown[], self: unknown) => unknown,
): void {
  const original: unknown = Reflect.get(owner, name);
  if (typeof original !== "function") return;
  const replacement = new Proxy(original as Method, {
    apply: (method, self, args) => around((given) => Reflect.apply(method, self, given), args, self),
    construct: (method, args, target) =>
      around((given) => Reflect.construct(method, given, target), args, undefined) as object,
  });
  Reflect.set(owner, name, replacement);
}

/** The files of the calls that led here, innermost first. */
export function callerFiles(): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.stackTraceLimit = 40;
  Error.prepareStackTrace = (_, sites) => sites.map((site) => site.getFileName() ?? "");
  try {
    const holder: { stack?: unknown } = {};
    Error.captureStackTrace(holder);
    return Array.isArray(holder.stack) ? holder.stack.map((file: string) => file.replaceAll("\\", "/")) : [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

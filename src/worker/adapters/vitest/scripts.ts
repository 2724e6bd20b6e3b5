import vm from "node:vm";
import { intercept } from "../../intercept.ts";

/** How Vitest starts the function that it makes of a module. */
const moduleWrapper = /^'use strict';async \(__vi/;

/** A module whose code has not changed is evaluated by the same function again, with all that V8 has learnt of it. */
export function reuseModuleFunctions(): void {
  const functions = new Map<unknown, { code: string; evaluate: unknown }>();
  intercept(vm, "runInThisContext", (proceed, args) => {
    const [code, options] = args as [string, vm.ScriptOptions | undefined];
    const known = functions.get(options?.filename);
    if (known?.code === code) return known.evaluate;
    const evaluate = proceed(args);
    if (moduleWrapper.test(code)) functions.set(options?.filename, { code, evaluate });
    return evaluate;
  });
}

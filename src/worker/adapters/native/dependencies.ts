// Knows when a dependency is being evaluated. It is evaluated once, so what it does then must outlast the run.
import Module from "node:module";
import { intercept } from "../../intercept.ts";
import { editModules, namespaceOf } from "./internals.ts";
import type { ProjectModules } from "./modules.ts";

export interface Dependencies {
  isLoading(): boolean;
  /** The callback runs before a dependency is evaluated, and its result afterwards. */
  aroundLoading(callback: () => () => void): void;
  /** Gets the exports of each ES module among the dependencies, as its evaluation ends. */
  onExports(callback: (exports: unknown, url: string) => void): void;
  /** Sees the text of each dependency before it is evaluated. */
  onText(callback: (text: string) => void): void;
}

/** A bare global, since a module may have a `Symbol` or a `globalThis` of its own. */
const marker = "__mutestDependency__";
const mark = (method: string, args = ""): string => `;${marker}.${method}(${args});`;

export function watchDependencies({ isFresh }: ProjectModules): Dependencies {
  const callbacks: (() => () => void)[] = [];
  const readers: ((text: string) => void)[] = [];
  let afterwards: (() => void)[] = [];
  let onExports: Parameters<Dependencies["onExports"]>[0] | undefined;
  let depth = 0;

  function enter(): void {
    if (depth++ === 0) afterwards = callbacks.map((callback) => callback());
  }

  function leave(): void {
    if (--depth === 0) for (const callback of afterwards.splice(0)) callback();
  }

  function leaveModule(url: string): void {
    leave();
    onExports?.(namespaceOf(url), url);
  }

  // V8 evaluates a whole graph of ES modules in one call, so only their own text can tell where each begins and ends.
  Object.defineProperty(globalThis, marker, { value: Object.freeze({ enter, leave: leaveModule }) });
  editModules((url, text) => {
    if (isFresh(url)) return undefined;
    const source = text();
    for (const read of readers) read(source);
    return `${source.replace(/^(#!.*\r?\n)?/, `$1${mark("enter")}`)}\n${mark("leave", JSON.stringify(url))}`;
  });
  intercept(Module.prototype, "_compile", (proceed, args) => {
    if (isFresh(String(args[1]))) return proceed(args);
    for (const read of readers) read(String(args[0]));
    enter();
    try {
      return proceed(args);
    } finally {
      leave();
    }
  });

  return {
    isLoading: () => depth > 0,
    aroundLoading: (callback) => callbacks.push(callback),
    onExports: (callback) => (onExports = callback),
    onText: (callback) => readers.push(callback),
  };
}

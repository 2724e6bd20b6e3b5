// Places where a generated module can keep a number. Some outlive a run, and each in its own way.

export interface Store {
  /** By the name that the module gives it: a module to import. */
  imports?: Record<string, string>;
  declares?: string;
  /** The text of the package that it imports as `dep`, after `const api = `. */
  dependency?: string;
  /** An expression. */
  get: string;
  /** Statements. After `clear`, `get` gives something other than any value that was set. */
  set(value: string): string;
  clear: string;
}

function inDependency(dependency: string): Store {
  return { dependency, get: "dep.get()", set: (value) => `dep.set(${value});`, clear: "dep.set(0);" };
}

function at(place: string, rest: Partial<Store> = {}, usual = "0"): Store {
  return {
    get: `Number(${place})`,
    set: (value) => `${place} = ${value};`,
    clear: `${place} = ${usual};`,
    ...rest,
  };
}

function inFile(path: string, imports: Store["imports"]): Store {
  return {
    imports,
    get: `(fs.existsSync(${path}) ? Number(fs.readFileSync(${path}, "utf8")) : 0)`,
    set: (value) => `fs.writeFileSync(${path}, String(${value}));`,
    clear: `fs.rmSync(${path}, { force: true });`,
  };
}

/** No two modules of a project take the same one, since they would disturb each other. */
const builtins: Store[] = [
  at("events.defaultMaxListeners", { imports: { events: "node:events" } }, "10"),
  at("util.inspect.defaultOptions.maxStringLength", { imports: { util: "node:util" } }, "10000"),
  at("http.globalAgent.maxFreeSockets", { imports: { http: "node:http" } }, "256"),
  {
    imports: { net: "node:net" },
    get: "net.getDefaultAutoSelectFamilyAttemptTimeout()",
    set: (value) => `net.setDefaultAutoSelectFamilyAttemptTimeout(${value});`,
    clear: "net.setDefaultAutoSelectFamilyAttemptTimeout(250);",
  },
  at("path.limit", { imports: { path: "node:path" } }),
];

/** `place` counts the modules of one project. */
export function storesFor(seed: number, place: number): Store[] {
  return [
    at("level", { declares: "let level = 0;" }),
    at("Settings.level", { declares: "class Settings {\n  static level = 0;\n}" }),
    at(`globalThis.level${seed}`),
    at(`process.env.LEVEL_${seed}`),
    at("dep.options.level", { dependency: "{ options: { level: 0 } }" }),
    inDependency(`{ all: new Map(), get() { return this.all.get("n"); }, set(n) { this.all.set("n", n); } }`),
    inDependency("((level) => ({ get: () => level, set(n) { level = n; } }))(0)"),
    inDependency("new (class { #level = 0; get() { return this.#level; } set(n) { this.#level = n; } })()"),
    inDependency("((all) => ({ get: () => all.get(api), set: (n) => all.set(api, n) }))(new WeakMap())"),
    ...builtins.slice(place, place + 1),
    inFile(`"level-${seed}.txt"`, { fs: "node:fs" }),
    inFile(`os.tmpdir() + "/level-${seed}.txt"`, { fs: "node:fs", os: "node:os" }),
  ];
}

export type Env = Record<string, string>;

export interface Word {
  /** Without quotes, and with the values of its variables. */
  text: string;
  /** Set when the shell may expand the word into file names: the word as the shell must be given it. */
  glob?: string;
}

const windows = process.platform === "win32";

export function wordsOf(...texts: string[]): Word[] {
  return texts.map((text) => ({ text }));
}

export function textsOf(words: Word[]): string[] {
  return words.map((word) => word.text);
}

/** The name of the program that a word starts, also by a path into `node_modules/.bin`. */
export function programOf(word: Word | undefined): string {
  return word?.text.replace(/^(?:.*[\\/])?node_modules[\\/]\.bin[\\/]/, "") ?? "";
}

export function quote(text: string): string {
  if (/^[\w@+=:,./-]+$/.test(text)) return text;
  return windows ? `"${text.replaceAll('"', '""')}"` : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

export function commandLine(words: Word[]): string {
  return words.map((word) => word.glob ?? quote(word.text)).join(" ");
}

/** One simple command with variables of its own. */
export function withEnv(command: string, env: Env, outer: Env): string {
  return windows ? withSet(command, env, outer) : [...assignments(env), command].join(" ");
}

/** Any script, kept from changing the folder or the variables of the commands that follow it. */
export function inSubshell(script: string, env: Env, outer: Env, dir = "."): string {
  if (windows) {
    const path: Env = dir === "." ? {} : { PATH: String.raw`node_modules\.bin;%PATH%` };
    return `pushd ${quote(dir)} && ${withSet(`(${script})`, { ...env, ...path }, { ...outer, PATH: "%PATH%" })} && popd`;
  }
  const exported = [...assignments(env), ...(dir === "." ? [] : ['PATH="$PWD/node_modules/.bin:$PATH"'])];
  const enter = dir === "." ? "" : `cd ${quote(dir.startsWith("../") ? dir : `./${dir}`)} || exit; `;
  const variables = exported.length > 0 ? `export ${exported.join(" ")}; ` : "";
  // A comment or a here-document would swallow a bracket on its last line.
  return `( ${enter}${variables}${script}${/#|<</.test(script) ? "\n" : " "})`;
}

function assignments(env: Env): string[] {
  return Object.entries(env).map(([name, value]) => `${name}=${quote(value)}`);
}

function withSet(command: string, env: Env, outer: Env): string {
  const names = Object.keys(env);
  return [
    ...names.map((name) => `set "${name}=${env[name]}"`),
    command,
    ...names.map((name) => `set "${name}=${outer[name] ?? process.env[name] ?? ""}"`),
  ].join(" && ");
}

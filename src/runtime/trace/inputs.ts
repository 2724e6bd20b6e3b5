// Names what a verdict may depend on. A file's name is its path, and the others start with a character that no path has.

const variablePrefix = "\0env:";

/** Every variable but the transient ones. */
export const WHOLE_ENVIRONMENT = "\0environment";

/** Every file of the project. */
export const WHOLE_PROJECT = "\0project";
/** The commit, the refs and the index of the project's repository. */
export const GIT_STATE = "\0git";

export const variableInput = (name: string): string => variablePrefix + name;

export function variableOf(input: string): string | undefined {
  return input.startsWith(variablePrefix) ? input.slice(variablePrefix.length) : undefined;
}

export const isPathInput = (input: string): boolean => !input.startsWith("\0");

/** Holds `InputLogSettings` as JSON in a run that uses the cache. */
export const INPUT_LOG_VARIABLE = "MUTEST_INPUTS";

export interface InputLogSettings {
  /** The file that all processes add to: what they read that belongs to no one test file, a JSON string a line. */
  log: string;
  /** The sandbox's root, and the user's folder that it stands for. */
  root: string;
  projectRoot: string;
  git: typeof GIT_STATE;
}

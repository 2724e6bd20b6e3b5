const warmVersions = {
  vitest: { name: "Vitest", oldest: 2, newest: 5 },
  jest: { name: "Jest", oldest: 29, newest: 30 },
  mocha: { name: "Mocha", oldest: 10, newest: 12 },
};

/** The runners that a project installs, by the names of their packages. */
export type FrameworkName = keyof typeof warmVersions;

/** As in "Vitest 4.0.17". */
export function releaseName(framework: FrameworkName, version: string): string {
  return `${warmVersions[framework].name} ${version}`;
}

/** Why a release cannot run warm, as a clause. Undefined when it can. */
export function versionRefusal(framework: FrameworkName, version: string): string | undefined {
  const { name, oldest, newest } = warmVersions[framework];
  const major = Number.parseInt(version, 10);
  if (major >= oldest && major <= newest) return undefined;
  return `the project has ${releaseName(framework, version)}, and the warm engine runs ${name} ${oldest} to ${newest}`;
}

/** Those of Jest and Vitest. */
const builtIn =
  /^(agent|basic|blob|default|dot|github-actions|hanging-process|html|json|junit|minimal|summary|tap|tap-flat|tree|verbose)$/;

/** These packages only write down the results. */
const writers =
  /(^|[\\/]node_modules[\\/])(jest-(junit|html-reporters?|sonar|silent-reporter|teamcity|ctrf-json-reporter|simple-dot-reporter|standard-reporter)|vitest-(sonar|github-actions|teamcity|ctrf-json)-reporter)($|[\\/])/;

/** Takes a reporter's name or path. Any other code may throw, or set the exit code. */
export const mayFailRun = (reporter: string): boolean => !builtIn.test(reporter) && !writers.test(reporter);

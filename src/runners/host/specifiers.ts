export const isInPackage = (path: string): boolean => /[\\/]node_modules[\\/]/.test(path);

/** Whether a specifier names a file of the project, and not a package. */
export function isPath(specifier: string): boolean {
  return /^([./]|file:|[a-z]:[\\/])/i.test(specifier) && !isInPackage(specifier);
}

/** Whether a specifier names a file of the project, and not a package. */
export function isPath(specifier: string): boolean {
  return /^([./]|file:|[a-z]:[\\/])/i.test(specifier) && !/[\\/]node_modules[\\/]/.test(specifier);
}

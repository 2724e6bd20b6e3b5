export interface Package {
  name?: string;
  /** From the project root, with forward slashes; `.` for the root. */
  dir: string;
}

export interface Project {
  /** Real, absolute path: the workspace root in a workspace, else the folder of the nearest package.json. */
  root: string;
  /** The root package first, then the workspace's members. */
  packages: Package[];
  /** The package that mutest was started in. */
  current: Package;
}

// Frameworks that load a file because of where it lies. There a folder's name is part of a URL, and may be anything.
import type { Manifest } from "../../project/manifest.ts";

/** Names that mean a route whatever the package depends on: Next's and SvelteKit's. */
const routeFile =
  /^(src\/)?(app\/(.+\/)?(route|page|layout|template|loading|error|not-found|default)\.\w+|routes\/(.+\/)?\+[^/]+)$/;

const loadedFolders: [dependency: RegExp, folders: RegExp][] = [
  [/^(next|astro|gatsby)$/, /^(src\/)?(pages|api)\//],
  [
    /^(nuxt|nitro|nitropack)$/,
    /^(src\/|app\/)?(pages|layouts|components|composables|middleware|plugins|server|routes|api)\//,
  ],
  [
    /^(@remix-run\/|@react-router\/|@tanstack\/.*(router|start)|@solidjs\/start|@builder\.io\/qwik-city)/,
    /^(src|app)\/routes\//,
  ],
  [/^expo-router$/, /^(src\/)?app\//],
  [/^@oclif\//, /^(src|lib)\/commands\//],
];

/** Tells the files that a package's framework loads by their place. Paths lead from the package. */
export function routeTest({ dependencies }: Manifest): (path: string) => boolean {
  const names = [...dependencies.keys()];
  const patterns = loadedFolders.flatMap(([dependency, folders]) =>
    names.some((name) => dependency.test(name)) ? folders : [],
  );
  return (path) => [routeFile, ...patterns].some((pattern) => pattern.test(path));
}

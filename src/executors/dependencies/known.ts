// A scan cannot follow a name through variables. In these modules of common packages, no name that is loaded and no
// program that is started can be a project's source. One that starts a command from the user's settings does not belong here.

const modules = [
  // They load other packages by their names, or a native addon. A project that renders views is seen by its own scan.
  "@nestjs/common/utils/load-package.util",
  "@nestjs/core/helpers/(load-adapter|optional-require)",
  "express/lib/view",
  "file-type/source/index",
  "node-gyp-build/(index|node-gyp-build)",
  // They ask the system about itself.
  "detect-libc/lib/detect-libc",
  "sharp/(dist|lib)/libvips",
  "stripe/(cjs|esm)/platform/NodePlatformFunctions",
  // They start a script of their own, or the system's browser.
  "electron/index",
  "electron-log/src/node/NodeExternalApi",
  "happy-dom/(cjs|lib)/fetch/SyncFetch",
];
const pattern = new RegExp(`/node_modules/(${modules.join("|")})\\.[cm]?js$`);

export const isKnownHarmless = (path: string): boolean => pattern.test(path.replaceAll("\\", "/"));

// A scan cannot follow a name through variables. These modules of common packages have been read: none of the names
// that they load, and none of the programs that they start, can be a project's source.

const modules = [
  // They load other packages by their names, or a native addon.
  "@nestjs/common/utils/load-package.util",
  "@nestjs/core/helpers/(load-adapter|optional-require)",
  "express/lib/view",
  "file-type/source/index",
  "node-gyp-build/(index|node-gyp-build)",
  // They ask the system about itself.
  "detect-libc/lib/detect-libc",
  "sharp/(dist|lib)/libvips",
  "stripe/(cjs|esm)/platform/NodePlatformFunctions",
  // They start a tool of the user's for credentials, mail or links.
  "@aws-sdk/credential-provider-process/.*",
  "google-auth-library/build/src/auth/(googleauth|pluggable-auth-handler)",
  "nodemailer/.*/sendmail-transport/index",
  "electron-log/src/node/NodeExternalApi",
  // They start a program of their own.
  "electron/index",
  "happy-dom/(cjs|lib)/fetch/SyncFetch",
  "mongodb/lib/client-side-encryption/mongocryptd_manager",
];
const pattern = new RegExp(`/node_modules/(${modules.join("|")})\\.[cm]?js$`);

export const isKnownHarmless = (path: string): boolean => pattern.test(path.replaceAll("\\", "/"));

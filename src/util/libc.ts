import { createRequire } from "node:module";
import type * as Koffi from "koffi";

export interface Libc {
  /** Takes a declaration in C. */
  declare<Call extends (...args: never[]) => number>(declaration: string): Call;
  /** The error of this thread's last call. */
  errno(): number;
  addressOf(buffer: Buffer): bigint;
}

/** The C library of this process. Throws where koffi has no binary, so it is loaded only on demand. */
export function loadLibc(): Libc {
  const koffi = createRequire(import.meta.url)("koffi") as typeof Koffi;
  const library = koffi.load(null);
  return {
    declare: (declaration) => library.func(declaration) as never,
    errno: () => koffi.errno(),
    addressOf: (buffer) => koffi.address(buffer),
  };
}

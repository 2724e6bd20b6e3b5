import { createHash } from "node:crypto";

export function digestBytes(bytes: Buffer | string): string {
  return createHash("sha256").update(bytes).digest("base64url").slice(0, 22);
}

export function digest(...parts: unknown[]): string {
  return digestBytes(JSON.stringify(parts));
}

import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";

export type Encoding = "utf8" | "utf8-bom" | "utf16le" | "utf16be" | "latin1";

export interface Source {
  /** From the project root, with forward slashes. */
  file: string;
  /** Decoded, without a byte-order mark. Line ends are as they were saved. */
  text: string;
  encoding: Encoding;
}

/** Bytes that are not Unicode are read as Latin-1, which gives every byte back when it is encoded again. */
export function decodeText(bytes: Buffer): Pick<Source, "text" | "encoding"> {
  if (bytes.length % 2 === 0 && bytes[0] === 0xff && bytes[1] === 0xfe) {
    return { text: bytes.toString("utf16le", 2), encoding: "utf16le" };
  }
  if (bytes.length % 2 === 0 && bytes[0] === 0xfe && bytes[1] === 0xff) {
    return { text: Buffer.from(bytes).swap16().toString("utf16le", 2), encoding: "utf16be" };
  }
  if (!isUtf8(bytes)) return { text: bytes.toString("latin1"), encoding: "latin1" };
  const text = bytes.toString("utf8");
  return text.startsWith("\uFEFF")
    ? { text: text.slice(1), encoding: "utf8-bom" }
    : { text, encoding: "utf8" };
}

export function encodeText(text: string, encoding: Encoding): Buffer {
  switch (encoding) {
    case "utf8":
    case "latin1":
      return Buffer.from(text, encoding);
    case "utf8-bom":
      return Buffer.from(`\uFEFF${text}`);
    case "utf16le":
      return Buffer.from(`\uFEFF${text}`, "utf16le");
    case "utf16be":
      return Buffer.from(`\uFEFF${text}`, "utf16le").swap16();
  }
}

/** Reads any text file of the user's, however it was saved. */
export function readText(path: string): string {
  return decodeText(readFileSync(path)).text;
}

export function readSource(root: string, file: string): Source {
  return { file, ...decodeText(readFileSync(join(root, file))) };
}

/** What keeps a compiler from checking a text's types, and where it goes. */
export function noCheckIn(text: string): { at: number; text: string } {
  return { at: /^#!.*\r?\n/.exec(text)?.[0].length ?? 0, text: "// @ts-nocheck\n" };
}

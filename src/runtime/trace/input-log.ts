import { openSync, writeSync } from "node:fs";
import { INPUT_LOG_VARIABLE, type InputLogSettings } from "./inputs.ts";

// Tests may replace any of these.
const [write, { stringify }] = [writeSync, JSON];
const settings = process.env[INPUT_LOG_VARIABLE];
const file = settings ? openSync((JSON.parse(settings) as InputLogSettings).log, "a") : undefined;
const logged = new Set<string>();

/** False when the run has no cache, or knows of this input already. */
export const needsLogging = (input: string): boolean => file !== undefined && !logged.has(input);

export const hasInputLog = (): boolean => file !== undefined;

/** Every verdict from now on depends on this input. */
export function logInput(input: string): void {
  if (file === undefined || logged.has(input)) return;
  logged.add(input);
  try {
    write(file, `${stringify(input)}\n`);
  } catch {
    // A full disk is reported by whatever needs it next.
  }
}

import { probeGlobal } from "../../probe-target.ts";

const loopHead = /for\(let __mutestN\d+=0;__mutestN\d+>=0;__mutestN\d+=-1\)/g;
const loopCheck = new RegExp(
  String.raw`if\(\+\+(__mutestN\d+)%.*?${probeGlobal}\?\.mutestLoop\(\d+,\1,\w+,\w+\)\}`,
  "g",
);

/** Such a text need not have the types of the source. */
export const hasProbes = (text: string): boolean => text.includes(probeGlobal);

/** A source as the type checker should see it. All that stays of a loop's guard is a block around its body. */
export function withoutGuards(text: string): string {
  return text.replaceAll(loopHead, "").replaceAll(loopCheck, "");
}

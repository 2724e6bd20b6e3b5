import type { NoiseFilter } from "./filter.ts";

const GENERATED_PATH = /(^|\/)__generated__\/|\.(generated|gen)\.\w+$/i;
const MARKERS = [
  /@generated\b/,
  /^[\s/*<!]{0,80}(auto-?generated|automatically generated)\b(?! \w+s\b)/im,
  /\bthis (file|code) (is|was|has been) (auto-?|automatically )?generated\b/i,
  /\bgenerated\b[^]{0,200}\bdo not (edit|modify)\b|\bdo not (edit|modify)\b[^]{0,200}\b(auto)?generated\b/i,
];

export const generated: NoiseFilter = {
  name: "generated",
  open({ file, tree, comments }) {
    const codeStart = tree.statements[0]?.getStart() ?? 0;
    const header = comments
      .filter(({ end }) => end <= codeStart)
      .map(({ text }) => text)
      .join("\n");
    const isGenerated = GENERATED_PATH.test(file) || MARKERS.some((marker) => marker.test(header));
    return () => (isGenerated ? "In a generated file" : undefined);
  },
};

import type { NoiseFilter } from "./filter.ts";

const GENERATED_PATH =
  /(^|\/)[._]*(auto-?)?generated_*(\/|\.\w+$)|(\.(generated|gen|pb)|_(generated|pb))\.\w+$/i;
const MARKERS = [
  /@generated\b/,
  /^[\s/*<!]{0,80}(auto[- ]?generated|automatically generated)\b(?! \w+s\b)/im,
  // A tool by its name. "By the server" describes some value, and what an assistant wrote is kept up by hand.
  /^[\s/*<!]{0,80}(Generated|GENERATED) (by|BY|from|FROM|with|using|via) (?!(the|an?|AI|ChatGPT|Claude|(GitHub )?Copilot)\b)/m,
  /^[\s/*<!]{0,80}generated (file|code)\s*([.!:*-]|$)/im,
  /\bthis (file|code|module) (is|was|has been) (auto[- ]?|automatically )?generated\b/i,
  /\bgenerated\b[^]{0,200}\bdo not (edit|modify)\b|\bdo not (edit|modify)\b[^]{0,200}\b(auto)?generated\b/i,
];

export const generated: NoiseFilter = {
  name: "generated",
  judgesWholeFiles: true,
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

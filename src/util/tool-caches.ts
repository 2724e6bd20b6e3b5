/** Folders of node_modules that tools write to. A copy starts without them, and makes its own. */
export const TOOL_CACHE = /^\.(cache|tmp|temp|vite.*|jiti|astro|mf|nx|turbo|experimental-vitest-cache)$/;

/** Folders in TMPDIR with compiled code, keyed by its text. Without them each mutant would compile the whole project. */
export const COMPILE_CACHE = /^(jest(_\w+)?|tsx(-[^/\\]+)?|node-compile-cache|v8-compile-cache[^/\\]*)$/;

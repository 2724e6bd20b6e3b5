/** For the self-test. Node has a loader for each kind of module. */
export const nativeModules = { "value.mjs": "export default", "value.cjs": "module.exports =" };

export const nativeHead = `import assert from "node:assert";
import imported from "./value.mjs";
import required from "./value.cjs";
const values = [imported, required];`;

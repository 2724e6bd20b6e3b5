import { testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/error/*.ts", { eager: true }), {
  "error/throw": [
    ["a(); throw b;", "a(); ;"],
    ["if (a) throw b;", "if (a) {}"],
  ],
  "error/try": [["try { a(); } catch { b(); }", "try {} catch { b(); }"]],
  "error/catch": [
    ["try { a(); } catch (e) { b(); }", "try { a(); } catch (e) {}"],
    ["try { a(); } catch {}"],
  ],
  "error/finally": [["try { a(); } finally { b(); }", "try { a(); } finally {}"], ["try { a(); } catch {}"]],
});

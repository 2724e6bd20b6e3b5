// ts-node checks the types of each module as it loads that. It would reject the switches, and what imports them.
import type { Run } from "../../runtime/run.ts";

interface Service {
  transpileOnly?: boolean;
  options: { logError?: boolean };
}

/** Call before the preloads. The compiler and its output stay as they are, and its errors are only printed. */
export function waiveTypeErrors(run: Run): void {
  let service: Service | undefined;
  Object.defineProperty(process, Symbol.for("ts-node.register.instance"), {
    configurable: true,
    get: () => service,
    set(next: Service | undefined) {
      service = next;
      if (!next?.options || next.transpileOnly || next.options.logError) return;
      next.options.logError = true;
      run.waivedTypeErrors();
    },
  });
}

// Holds a worker back before its global set-up, since two that ran at once could meet in one database.

import type { Handover, SetUpOrder, TornDown } from "../../runtime/core/protocol.ts";
import { PARENT_VARIABLE } from "../../runtime/guard/trace-events.ts";
import { messageOf } from "../../util/errors.ts";

export interface AwaitedSetUp {
  wait(tearDown: () => Promise<unknown>): Promise<SetUpOrder>;
  isReached: Promise<{ awaitsSetUp: true }>;
  goOn(order: SetUpOrder): void;
  /** Undefined for a project that has no global set-up. */
  handover(data: unknown): Handover | undefined;
  tearDown(): Promise<TornDown>;
}

export function awaitedSetUp(): AwaitedSetUp {
  let reach: (reply: { awaitsSetUp: true }) => void;
  let goOn: (order: SetUpOrder) => void;
  let undo: (() => Promise<unknown>) | undefined;
  let before: NodeJS.ProcessEnv | undefined;

  return {
    isReached: new Promise((resolve) => (reach = resolve)),
    goOn: (order) => goOn(order),
    async wait(tearDown) {
      undo = tearDown;
      const order = await new Promise<SetUpOrder>((resolve) => {
        goOn = resolve;
        reach({ awaitsSetUp: true });
      });
      before = { ...process.env };
      Object.assign(process.env, order.handover?.env);
      return order;
    },
    handover(data) {
      const isNew = ([name, value]: [string, unknown]): boolean =>
        before?.[name] !== value && name !== PARENT_VARIABLE;
      return before && { env: Object.fromEntries(Object.entries(process.env).filter(isNew)), data };
    },
    async tearDown() {
      try {
        await undo?.();
        return { isTornDown: true };
      } catch (error) {
        return { isTornDown: true, failure: messageOf(error) };
      }
    },
  };
}

// A broadcast channel holds the event loop like real work, and so would keep a process from forking or skipping time.
// One that is alone with its name can get no message: a thread would have ended both already. A timer holds its place.
import timers from "node:timers";
import workerThreads, { type BroadcastChannel } from "node:worker_threads";
import { intercept, interceptIfPresent } from "../core/intercept.ts";
import { longestTimerMs } from "./timer-queue.ts";

const { clearInterval, setInterval } = timers;

export function standInForLoneChannels(): void {
  const { prototype } = workerThreads.BroadcastChannel;
  const { ref, unref } = prototype;
  const names = new Set<string>();
  const standIns = new Map<BroadcastChannel, NodeJS.Timeout>();

  function dismiss(channel: BroadcastChannel): void {
    if (standIns.get(channel)?.hasRef()) ref.call(channel);
    clearInterval(standIns.get(channel));
    standIns.delete(channel);
  }

  for (const owner of [globalThis, workerThreads])
    interceptIfPresent(owner, "BroadcastChannel", (proceed, args) => {
      const channel = proceed(args) as BroadcastChannel;
      for (const other of standIns.keys()) if (other.name === channel.name) dismiss(other);
      if (!names.has(channel.name))
        standIns.set(
          unref.call(channel),
          setInterval(() => {}, longestTimerMs),
        );
      names.add(channel.name);
      return channel;
    });
  for (const method of ["ref", "unref"] as const)
    intercept(prototype, method, (proceed, args, self) =>
      standIns.get(self as BroadcastChannel)?.[method]() ? self : proceed(args),
    );
  intercept(prototype, "close", (proceed, args, self) => (dismiss(self as BroadcastChannel), proceed(args)));
}

// The code that probes and loop guards bring along. It must work in any runtime, with no help from the runner, and
// pass through the project's compiler, so it uses old syntax and reaches everything through `globalThis`.

import { readFileSync } from "node:fs";
import { loopStride, probeGlobal } from "../../../runtime/probes/names.ts";
import { builtPath } from "../../../util/version.ts";

/** Where the code in one sandbox reports to. It is part of the text, so a cleared environment does not lose it. */
export interface Address {
  /** A file that is not empty. A runtime with a file system of its own, such as workerd, makes an empty one instead. */
  log: string;
  /** For code that has no file system. What is posted there is added to the log. */
  url?: string;
  /** Longer than the run may take. */
  stallMs: number;
}

export const ACKNOWLEDGED = "heard";
export const ENDLESS = "endless";

const hitGlobal = "__mutestHit";

/** In ASCII, which any encoding of a source can hold. */
const literal = (text: string): string =>
  JSON.stringify(text).replace(
    /[^ -~]|</g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

const oneLine = (script: string): string => script.replace(/\n\s*/g, "");

/**
 * A probe that cannot be heard must not pass for one that was never hit. Code can catch an error, but not a loop, so
 * the run passes its time limit. The loop ends after that, in case it is in a container that mutest cannot stop.
 */
const stall = ({ stallMs }: Address): string =>
  `function(){for(var D=globalThis.Date,end=D.now()+${Math.ceil(stallMs)};D.now()<end;);throw "mutest cannot hear a probe"}`;

/**
 * Sends one line, and waits until it has arrived, so that it outlasts a process that is killed. Both ways check the
 * answer, since a test may have mocked them. After the message and the process id come signs of which test file runs.
 */
const sender = (address: Address): string =>
  oneLine(`function(message){
    var g=globalThis,p=g.process||{},line="\\n"+message+"\\t"+p.pid;
    try{
      var E=g.Error,limit=E.stackTraceLimit;
      line+="\\t"+[(g.__vitest_worker__||{}).filepath,(g.Bun||{}).main,(p.argv||[])[1]].join("\\t");
      if(g.expect&&g.expect.getState)line+="\\t"+g.expect.getState().testPath;
      E.stackTraceLimit=60;var error=new E();E.stackTraceLimit=limit;
      line+="\\t"+error.stack.split("\\n").reverse().join("\\t")
    }catch(e){}
    line+="\\n";
    try{
      var fs=p.getBuiltinModule("fs"),file=fs.openSync(${literal(address.log)},fs.constants.O_WRONLY|fs.constants.O_APPEND);
      var written=fs.fstatSync(file).size>0&&fs.writeSync(file,line);fs.closeSync(file);
      if(written>=line.length)return
    }catch(e){}
    ${
      address.url === undefined
        ? ""
        : `try{
            var request=new g.XMLHttpRequest();request.open("POST",${literal(address.url)},false);request.send(line);
            if(request.responseText==="${ACKNOWLEDGED}")return
          }catch(e){}`
    }
    (${stall(address)})()
  }`);

/** Not enumerable, since a runner may look for leaked globals. */
const defineOnce = (name: string, value: string): string =>
  `(globalThis.${name}||globalThis.Object.defineProperty(globalThis,"${name}",{configurable:true,value:${value}}))`;

/** An expression that must run before the probes. Each of them then sends its number once. */
export const probeSetup = (address: Address): string =>
  defineOnce(
    hitGlobal,
    `(function(send,sent){return function(probe){if(!sent[probe]){sent[probe]=true;send(probe)}}})(${sender(address)},{})`,
  );

/** The `&&false` tells the compiler that `if (probe) {} else return 1` always returns. */
export const probeCall = (address: Address, probe: number): string =>
  `(globalThis.${hitGlobal}||${stall(address)})(${probe})&&false`;

/**
 * A statement that makes loop guards work, with the warm engine's own rule for an endless loop. Without `iterations`,
 * the guards end no loop, and send `<loop> <count>` each time that a count doubles.
 */
export function guardSetup(address: Address, iterations?: Record<number, number>): string {
  const rule = readFileSync(builtPath("runtime/probes/loop-watch.js"), "utf8").replace(
    /^import .*|^export /gm,
    "",
  );
  const body = iterations
    ? `const loopStride = ${loopStride};
      const process = globalThis.process?.cpuUsage ? globalThis.process : { cpuUsage: () => ({ user: performance.now() * 1000, system: 0 }) };
      ${rule}
      const usedMb = () => (process.memoryUsage?.rss() ?? 0) / 2 ** 20;
      const isEndless = endlessLoopCheck(${JSON.stringify(iterations)}, processorMs, usedMb);
      return (id, count, operands, variables) => {
        if (!isEndless(id, count, { operands, variables })) return;
        send("${ENDLESS}");
        throw new Error("mutest ended an endless loop");
      };`
    : `const most = {};
      return (id, count) => {
        if (count >= 2 * (most[id] ?? 0)) send(id + " " + (most[id] = count));
      };`;
  // As a string it is safe from the compiler. Where that is forbidden the guards do nothing, and a time limit ends the loop.
  const guards = `{mutestLoop:globalThis.Function("send",${literal(body)})(${sender(address)})}`;
  return `try{${defineOnce(probeGlobal, guards)}}catch(e){}`;
}

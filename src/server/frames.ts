// Content-Length framing, as in the Language Server Protocol. The readers of the usual libraries do not find their
// way back after a bad header, and a client must be able to go on.

export const MAX_MESSAGE_BYTES = 64 * 2 ** 20;
const MAX_HEADER_BYTES = 8192;
const LENGTH_FIELD = "content-length";

const wholeHeader = /^(?:[\w-]+:[^\r\n]*\r\n)+\r\n/;
const startOfHeader = /^(?:[\w-]+:[^\r\n]*\r\n)*(?:[\w-]*|[\w-]+:[^\r\n]*\r?|\r)$/;

export type Frame = { body: string } | { fault: string };

export const framed = (body: string): string => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;

/** The result takes each chunk of a stream, and gives the frames that it completes. */
export function frameReader(): (chunk: Buffer) => Frame[] {
  let buffer: Buffer = Buffer.alloc(0);
  /** Of the body that comes next. */
  let length: number | undefined;
  let isLost = false;
  const waiting: Buffer[] = [];
  let waitingBytes = 0;

  function findNextHeader(): boolean {
    const start = buffer.toString("latin1").toLowerCase().indexOf(LENGTH_FIELD);
    isLost = start < 0;
    buffer = buffer.subarray(isLost ? -LENGTH_FIELD.length : start);
    return !isLost;
  }

  function lose(fault: string): Frame {
    isLost = true;
    buffer = buffer.subarray(1);
    return { fault };
  }

  function next(): Frame | undefined {
    if (isLost && !findNextHeader()) return undefined;
    if (length === undefined) {
      // Some clients end a body with a line break.
      while (buffer[0] === 0x0d || buffer[0] === 0x0a) buffer = buffer.subarray(1);
      const text = buffer.toString("latin1", 0, MAX_HEADER_BYTES);
      const header = wholeHeader.exec(text)?.[0];
      if (!header && text.length < MAX_HEADER_BYTES && startOfHeader.test(text)) return undefined;
      const digits = /^content-length:[ \t]*(\d+)[ \t]*\r$/im.exec(header ?? "")?.[1];
      if (!header || !digits)
        return lose("A message must start with a Content-Length header and an empty line.");
      if (Number(digits) > MAX_MESSAGE_BYTES) return lose("The message is over the limit of 64 MB.");
      length = Number(digits);
      buffer = buffer.subarray(header.length);
    }
    if (buffer.length < length) return undefined;
    const body = buffer.toString("utf8", 0, length).replace(/^\uFEFF/, "");
    [buffer, length] = [buffer.subarray(length), undefined];
    return { body };
  }

  return (chunk) => {
    waiting.push(chunk);
    waitingBytes += chunk.length;
    // A long body is joined once, when all of it has come.
    if (buffer.length + waitingBytes < (length ?? 0)) return [];
    [buffer, waitingBytes] = [Buffer.concat([buffer, ...waiting.splice(0)]), 0];
    const frames: Frame[] = [];
    for (let frame = next(); frame; frame = next()) frames.push(frame);
    return frames;
  };
}

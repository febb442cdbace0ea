// The supervisor's two connections to the host: one for batches, and one for calls. Frida's own messages are copied
// many times, pass through five threads, and stand still whenever an injection does.

import { BATCH_BYTES, pull } from "./ring.js";

const LENGTHS_BYTES = 8;

interface Call {
  id: number;
  method: string;
  args: unknown[];
  /** The frame's data is one more argument. */
  binary: boolean;
}

let batches: SocketConnection | undefined;

export async function connect(port: number, secret: string): Promise<void> {
  batches = await dial(port, secret);
}

/** A host that reads slowly fills the socket, then the ring, and so makes writers wait. */
export async function sendBatches(): Promise<void> {
  const bytes = Memory.alloc(BATCH_BYTES);
  for (let last = false; !last && batches !== undefined; ) {
    const { output } = batches;
    const [batch, size] = await pull(bytes);
    await output.writeAll(frameHead(batch, size));
    if (size > 0) await output.writeMemoryRegion(bytes, size);
    last = batch.last;
  }
}

export function disconnect(): void {
  batches?.close().catch(() => {});
  batches = undefined;
}

/** Carries out the host's calls of `methods` until it hangs up. Resolves once it is connected. */
export async function serveCalls(port: number, secret: string, methods: object): Promise<void> {
  const connection = await dial(port, secret);
  const { input, output } = connection;
  let writing = Promise.resolve();
  const answer = async ({ id, method, args }: Call): Promise<void> => {
    let reply: object;
    try {
      reply = { id, value: await Reflect.get(methods, method)(...args) };
    } catch (error) {
      reply = { id, error: error instanceof Error ? error.message : String(error) };
    }
    // A stream takes one write at a time.
    writing = writing.then(() => output.writeAll(frameHead(reply, 0))).catch(() => {});
  };
  const listen = async (): Promise<void> => {
    for (;;) {
      const [textBytes = 0, dataBytes = 0] = new Uint32Array(await input.readAll(LENGTHS_BYTES));
      const frame = await input.readAll(textBytes + dataBytes);
      const call: Call = JSON.parse(frame.unwrap().readUtf8String(textBytes) ?? "");
      if (call.binary) call.args.push(frame.slice(textBytes));
      void answer(call);
    }
  };
  listen().catch(() => connection.close().catch(() => {}));
}

async function dial(port: number, secret: string): Promise<SocketConnection> {
  const connection = await Socket.connect({ family: "ipv4", host: "127.0.0.1", port });
  await connection.setNoDelay(true);
  await connection.output.writeAll(frameHead({ secret }, 0));
  return connection;
}

/** As host/device/frames.ts reads it. The JSON is kept to ASCII, which spares an encoder. */
function frameHead(message: object, dataBytes: number): ArrayBuffer {
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const text = JSON.stringify(message).replace(/[^ -~]/g, escaped);
  const head = new Uint8Array(LENGTHS_BYTES + text.length);
  new Uint32Array(head.buffer, 0, 2).set([text.length, dataBytes]);
  for (let index = 0; index < text.length; index++) head[LENGTHS_BYTES + index] = text.charCodeAt(index);
  return head.buffer;
}

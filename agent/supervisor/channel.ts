// The way from the ring to the host. Frida's own messages would copy each batch many times and pass it through five
// threads, which costs several times as much as all else that the host does.

import { BATCH_BYTES, pull } from "./ring.js";

const LENGTHS_BYTES = 8;

let connection: SocketConnection | undefined;

export async function connect(port: number, secret: string): Promise<void> {
  connection = await Socket.connect({ family: "ipv4", host: "127.0.0.1", port });
  await connection.setNoDelay(true);
  await connection.output.writeAll(frameHead({ secret }, 0));
}

/** A host that reads slowly fills the socket, then the ring, and so makes writers wait. */
export async function sendBatches(): Promise<void> {
  const bytes = Memory.alloc(BATCH_BYTES);
  for (let last = false; !last && connection !== undefined; ) {
    const { output } = connection;
    const [batch, size] = await pull(bytes);
    await output.writeAll(frameHead(batch, size));
    if (size > 0) await output.writeMemoryRegion(bytes, size);
    last = batch.last;
  }
}

export function disconnect(): void {
  connection?.close().catch(() => {});
  connection = undefined;
}

/** As host/device/frames.ts reads it. These messages hold nothing but ASCII. */
function frameHead(message: object, dataBytes: number): ArrayBuffer {
  const text = JSON.stringify(message);
  const head = new Uint8Array(LENGTHS_BYTES + text.length);
  new Uint32Array(head.buffer, 0, 2).set([text.length, dataBytes]);
  for (let index = 0; index < text.length; index++) head[LENGTHS_BYTES + index] = text.charCodeAt(index);
  return head.buffer;
}

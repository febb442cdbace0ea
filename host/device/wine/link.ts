// The connection to the relay. It runs over loopback, so that the standard streams are the program's alone.

import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { ContapError } from "../../errors.js";
import { encodeFrame, type Frame, FrameReader } from "./frames.js";

const MAX_GREETING_BYTES = 1024;

export interface Invitation {
  port: number;
  secret: string;
  /** Resolves for the first caller that knows the secret. */
  accepted: Promise<Link>;
  withdraw(): void;
}

export async function invite(): Promise<Invitation> {
  const secret = randomBytes(24).toString("hex");
  const strangers = new Set<Socket>();
  const server = createServer({ noDelay: true });
  const accepted = new Promise<Link>((resolve) => {
    server.on("connection", (socket) => {
      const reader = new FrameReader();
      strangers.add(socket);
      socket.on("error", () => socket.destroy());
      socket.on("data", function greet(chunk: Buffer) {
        const answer = readGreeting(reader, chunk);
        if (answer === undefined) return;
        socket.off("data", greet);
        if (answer !== secret) return void socket.destroy();
        strangers.delete(socket);
        resolve(new Link(socket));
      });
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const withdraw = (): void => {
    server.close();
    for (const socket of strangers) socket.destroy();
  };
  return { port: (server.address() as AddressInfo).port, secret, accepted, withdraw };
}

/** The secret that a caller gave, null for nonsense, or undefined while there is too little to tell. */
function readGreeting(reader: FrameReader, chunk: Buffer): unknown {
  try {
    const [frame] = reader.push(chunk);
    if (frame !== undefined) return frame.message.secret ?? null;
    return reader.pending > MAX_GREETING_BYTES ? null : undefined;
  } catch {
    return null;
  }
}

export class Link {
  onMessage: (script: number, message: unknown) => void = () => {};
  readonly #socket: Socket;
  readonly #calls = new Map<unknown, { resolve(value: unknown): void; reject(error: Error): void }>();
  #lastId = 0;

  constructor(socket: Socket) {
    this.#socket = socket;
    const reader = new FrameReader();
    socket.on("data", (chunk: Buffer) => {
      for (const frame of reader.push(chunk)) this.#receive(frame);
    });
    socket.on("close", () => {
      for (const { reject } of this.#calls.values()) reject(relayLost());
      this.#calls.clear();
    });
  }

  /** As in Frida's RPC, a Buffer may be the last argument, and a result with binary data is `[value, Buffer]`. */
  call<T>(method: string, ...args: unknown[]): Promise<T> {
    if (this.#socket.destroyed) return Promise.reject(relayLost());
    const id = ++this.#lastId;
    const data = Buffer.isBuffer(args.at(-1)) ? (args.pop() as Buffer) : undefined;
    this.#socket.write(encodeFrame({ id, method, args, binary: data !== undefined }, data));
    return new Promise((resolve, reject) => this.#calls.set(id, { resolve: (value) => resolve(value as T), reject }));
  }

  close(): void {
    this.#socket.destroy();
  }

  #receive({ message, data }: Frame): void {
    const call = this.#calls.get(message.id);
    this.#calls.delete(message.id);
    if (call === undefined) this.onMessage(message.script as number, message.message);
    else if (typeof message.error === "string") call.reject(new Error(message.error));
    else call.resolve(message.binary ? [message.value, data] : message.value);
  }
}

function relayLost(): ContapError {
  return new ContapError(
    "capture",
    'The relay under Wine ended unexpectedly. Run "contap doctor" to check the set-up.',
  );
}

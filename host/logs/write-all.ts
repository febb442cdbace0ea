import { write } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { isatty } from "node:tty";
import { codeOf } from "../errors.js";

const MAX_PAUSE_MS = 16;

/** Writes every byte, however slow the reader, without blocking the event loop. */
export async function writeAll(fd: number, bytes: Buffer): Promise<void> {
  if (isWindowsConsole(fd)) return writeToConsole(fd === 1 ? process.stdout : process.stderr, bytes);
  let pause = 0;
  for (let done = 0; done < bytes.length; ) {
    try {
      done += await writeSome(fd, bytes.subarray(done));
      pause = 0;
    } catch (error) {
      // Anyone who shares a pipe can make it non-blocking, and Node cannot wait for a bare descriptor to drain.
      if (codeOf(error) !== "EAGAIN") throw error;
      if (pause > 0) await setTimeout(pause);
      pause = Math.min(pause * 2 || 1, MAX_PAUSE_MS);
    }
  }
}

/** A Windows console reads plain writes in its code page. Node's own streams take UTF-8 and call `WriteConsoleW`. */
export function isWindowsConsole(fd: number): boolean {
  return process.platform === "win32" && fd <= 2 && isatty(fd);
}

function writeSome(fd: number, bytes: Buffer): Promise<number> {
  return new Promise((resolve, reject) => {
    write(fd, bytes, (error, written) => (error ? reject(error) : resolve(written)));
  });
}

function writeToConsole(stream: NodeJS.WriteStream, bytes: Buffer): Promise<void> {
  return new Promise((resolve, reject) => {
    stream.write(bytes, (error) => (error ? reject(error) : resolve()));
  });
}

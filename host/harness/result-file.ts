import { closeSync, fsyncSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { ContapError, messageOf } from "../errors.js";
import type { Result } from "./result.js";

/** Windows refuses to replace a file while a poller or a virus scanner has it open. */
const RENAME_TRIES = 20;
const RENAME_RETRY_MS = 50;

/** The `--result` file. A reader finds it whole or not at all. */
export class ResultFile {
  readonly #path: string;
  /** Undefined for a pipe or a device, which must be written to and not replaced. */
  readonly #temporary: string | undefined;

  /** Throws unless the result can be written. */
  constructor(path: string, logs: string[]) {
    this.#path = path;
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory()) throw new Error("it is a folder");
      if (logs.some((log) => resolve(log) === resolve(path))) throw new Error("it is also a log");
      if ((stats !== undefined && !stats.isFile()) || /^\/dev\/(std|fd\/)/.test(path)) return;
      this.#path = stats === undefined ? resolve(path) : realpathSync(path);
      this.#temporary = `${this.#path}.${process.pid}.tmp`;
      writeFileSync(this.#temporary, "");
      rmSync(this.#temporary);
    } catch (error) {
      throw this.#failure(error);
    }
  }

  /** If the machine fails during this run, the last run's "passed" must not be taken for its result. */
  removeStale(): void {
    try {
      if (this.#temporary !== undefined) rmSync(this.#path, { force: true });
    } catch {
      // `write` replaces it, or reports why it cannot.
    }
  }

  async write(result: Result): Promise<void> {
    try {
      const fd = openSync(this.#temporary ?? this.#path, this.#temporary === undefined ? "a" : "w");
      try {
        writeFileSync(fd, `${JSON.stringify(result, null, 2)}\n`);
        if (this.#temporary !== undefined) fsyncSync(fd);
      } finally {
        closeSync(fd);
      }
      if (this.#temporary !== undefined) await replace(this.#temporary, this.#path);
    } catch (error) {
      if (this.#temporary !== undefined) rmSync(this.#temporary, { force: true });
      throw this.#failure(error);
    }
  }

  #failure(error: unknown): ContapError {
    const code = (error as NodeJS.ErrnoException).code;
    const cause = code === "ENOENT" ? "its folder does not exist" : messageOf(error);
    return new ContapError("log", `The result cannot be written to ${this.#path}: ${cause}. Give another file.`);
  }
}

async function replace(from: string, to: string): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (tries === RENAME_TRIES) throw error;
      await delay(RENAME_RETRY_MS);
    }
  }
}

import { closeSync, fsyncSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { resolve } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { ContapError, codeOf } from "../errors.js";
import { reasonOf } from "../logs/file-errors.js";
import { openInFolder, removeMadeFolders } from "../logs/folders.js";

/** Windows refuses to replace a file while a poller or a virus scanner has it open. */
const RENAME_TRIES = 20;
const RENAME_RETRY_MS = 50;

/** A result or a report. A reader finds it whole or not at all. */
export class WholeFile {
  readonly #what: string;
  readonly #path: string;
  /** Undefined for a pipe or a device, which must be written to and not replaced. */
  readonly #temporary: string | undefined;

  /** Removes an older file, or throws if none can be written there. `taken` says what the run's other files are. */
  constructor(what: string, path: string, taken: Map<string, string>) {
    this.#what = what;
    this.#path = path;
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
      const [, twin] = [...taken].find(([other]) => comparable(other) === comparable(path)) ?? [];
      if (twin !== undefined) throw new Error(`it is also ${twin}. Give each a file of its own`);
      if ((stats !== undefined && !stats.isFile()) || /^\/dev\/(std|fd\/)/.test(path)) return;
      this.#path = stats === undefined ? resolve(path) : realpathSync(path);
      this.#temporary = `${this.#path}.${process.pid}.tmp`;
      closeSync(openInFolder(this.#temporary, "w"));
      rmSync(this.#temporary);
      removeMadeFolders(this.#temporary);
      this.#removeStale();
    } catch (error) {
      throw this.#failure(error);
    }
  }

  async write(content: string): Promise<void> {
    try {
      const fd = openInFolder(this.#temporary ?? this.#path, this.#temporary === undefined ? "a" : "w");
      try {
        writeFileSync(fd, content);
        if (this.#temporary !== undefined) fsyncSync(fd);
      } finally {
        closeSync(fd);
      }
      if (this.#temporary !== undefined) await replace(this.#temporary, this.#path);
    } catch (error) {
      if (this.#temporary !== undefined) await rm(this.#temporary).catch(() => {});
      throw this.#failure(error);
    }
  }

  /** If the machine fails during this run, the last run's "passed" must not be taken for its result. */
  #removeStale(): void {
    try {
      rmSync(this.#path, { force: true });
    } catch (error) {
      // Excel locks a report for as long as it shows it, which is better said now than after the run. A result's
      // reader lets go, and `write` replaces it then.
      if (codeOf(error) === "EBUSY" && this.#what === "report") throw error;
    }
  }

  #failure(error: unknown): ContapError {
    return new ContapError("log", `The ${this.#what} cannot be written to ${this.#path}: ${reasonOf(error)}.`);
  }
}

function comparable(path: string): string {
  return process.platform === "win32" ? resolve(path).toLowerCase() : resolve(path);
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

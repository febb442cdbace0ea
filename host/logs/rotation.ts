import { copyFile, open, readdir, rename, truncate } from "node:fs/promises";
import { join, parse } from "node:path";
import { codeOf } from "../errors.js";

/** Moves a full log, which we have closed, out of the way: `run.log` becomes `run.1.log`, the next time `run.2.log`. */
export class Rotation {
  readonly #path: string;
  readonly #durable: boolean;
  #last: bigint | undefined;

  constructor(path: string, durable: boolean) {
    this.#path = path;
    this.#durable = durable;
  }

  async archive(): Promise<void> {
    const part = await this.#reservePart();
    try {
      await rename(this.#path, part);
    } catch {
      // Windows renames no file that a reader has open without FILE_SHARE_DELETE. Nothing is written meanwhile.
      await copyFile(this.#path, part);
      if (this.#durable) await syncFile(part);
      await truncate(this.#path);
    }
  }

  /** Numbers go on from the highest that exists, so that they give the order even after old parts were removed. */
  async #reservePart(): Promise<string> {
    const { dir, name, ext } = parse(this.#path);
    this.#last ??= (await readdir(dir))
      .filter((file) => file.startsWith(`${name}.`) && file.endsWith(ext))
      .map((file) => file.slice(name.length + 1, file.length - ext.length))
      .filter((middle) => /^\d+$/.test(middle))
      .reduce((highest, middle) => (BigInt(middle) > highest ? BigInt(middle) : highest), 0n);
    for (;;) {
      const part = join(dir, `${name}.${++this.#last}${ext}`);
      try {
        await (await open(part, "wx")).close();
        return part;
      } catch (error) {
        if (codeOf(error) !== "EEXIST") throw error;
      }
    }
  }
}

async function syncFile(path: string): Promise<void> {
  const file = await open(path, "r+");
  await file.datasync().finally(() => file.close());
}

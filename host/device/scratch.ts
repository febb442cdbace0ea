// Frida unpacks some 100 MB into TEMP and leaves it there when it is killed, or while a program still has the agent
// loaded. So it gets a folder that names its owner, and each run removes those whose owner is gone.

import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ContapError, codeOf, messageOf } from "../errors.js";

/** Windows and Wine may share a folder with Linux, but not their process ids. */
const PREFIX = `contap-frida-${process.platform}-`;

export function createScratch(): string {
  try {
    for (const name of readdirSync(tmpdir())) {
      const owner = name.startsWith(PREFIX) ? Number.parseInt(name.slice(PREFIX.length), 10) : 0;
      if (owner > 0 && !isRunning(owner)) removeScratch(join(tmpdir(), name));
    }
    return mkdtempSync(join(tmpdir(), `${PREFIX}${process.pid}-`));
  } catch (error) {
    const variable = process.platform === "win32" ? "TEMP" : "TMPDIR";
    throw new ContapError(
      "setup",
      `The temporary folder cannot be used (${messageOf(error)}). Set ${variable} to a folder that you can write to.`,
    );
  }
}

export function removeScratch(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // A DLL in it is still loaded; a later run tries again.
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

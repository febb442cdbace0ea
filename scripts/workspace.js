// A scratch folder in which the demo, the soak test and the benchmark run their commands.

import { spawn } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { bare } from "./bare.js";

export const CONTAP = fileURLToPath(new URL("../dist/host/cli/contap.js", import.meta.url));
const COMMAND_MS = 600_000;

/** @typedef {{ env?: NodeJS.ProcessEnv, out?: string }} StartOptions */

export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), "contap-work-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  /** @param {string} name */
  const path = (name) => join(folder, name);

  /**
   * Stdout goes to the file `out`. Resolves with the status and the time taken; `child` is there at once.
   * @param {string} command
   * @param {string[]} args
   * @param {StartOptions} options
   */
  function start(command, args, { env = process.env, out = "out.txt" } = {}) {
    const fd = openSync(path(out), "w");
    const began = performance.now();
    const child = spawn(command, args, { cwd: folder, env, stdio: ["ignore", fd, "ignore"], timeout: COMMAND_MS });
    closeSync(fd);
    /** @type {Promise<{ status: number | null, wallMs: number }>} */
    const done = new Promise((resolve, reject) => {
      child.on("error", reject).on("exit", (status) => resolve({ status, wallMs: performance.now() - began }));
    });
    return Object.assign(done, { child });
  }

  return {
    path,
    start,
    /** @param {string} name */
    read: (name) => readFileSync(path(name), "utf8"),
    /**
     * @param {string[]} args
     * @param {StartOptions} [options]
     */
    contap: (args, options) => start(process.execPath, [CONTAP, ...args], options),
    /**
     * @param {string} program
     * @param {string[]} args
     * @param {StartOptions} [options]
     */
    async bare(program, args, options) {
      const plan = await bare(program, args);
      return start(plan.command, plan.args, { ...options, env: plan.env });
    },
  };
}

// A scratch folder in which the demo, the soak test and the benchmark run their commands.

import { spawn } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { bare } from "./bare.js";

export const CONTAP = fileURLToPath(new URL("../dist/host/cli/contap.js", import.meta.url));
const COMMAND_MS = 600_000;

export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), "contap-work-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);

  /** Stdout goes to the file `out`. Resolves with the status and the time taken; `child` is there at once. */
  function start(command, args, { env = process.env, out = "out.txt" } = {}) {
    const fd = openSync(path(out), "w");
    const began = performance.now();
    const child = spawn(command, args, { cwd: folder, env, stdio: ["ignore", fd, "ignore"], timeout: COMMAND_MS });
    closeSync(fd);
    const done = new Promise((resolve, reject) => {
      child.on("error", reject).on("exit", (status) => resolve({ status, wallMs: performance.now() - began }));
    });
    return Object.assign(done, { child });
  }

  return {
    path,
    start,
    read: (name) => readFileSync(path(name), "utf8"),
    contap: (args, options) => start(process.execPath, [CONTAP, ...args], options),
    async bare(program, args, options) {
      const plan = await bare(program, args);
      return start(plan.command, plan.args, { ...options, env: plan.env });
    },
  };
}

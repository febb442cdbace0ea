// One run of the soak test, and what must hold after it.

import assert from "node:assert/strict";
import { fork, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { windowsPath } from "../../dist/host/device/wine/wine.js";
import { bare } from "../bare.js";
import { fixture } from "../fixtures.js";
import { runningWith } from "../running.js";
import { LINES } from "./scenario.js";

/** Shorter than the limit on an injection, which a run must never need. */
const PATIENCE_MS = 45_000;
/** The program's two threads, then the child's. The word after their counts is the program's pid. */
const WRITERS = [0, 1, 2, 3];

/** @param {{ command: string, args: string[], env: NodeJS.ProcessEnv }} plan */
export function startSaboteur({ command, args, env }) {
  return spawn(command, args, { env, stdio: ["pipe", "ignore", "ignore"] }).stdin;
}

/**
 * Returns what the fault was, or throws with what is wrong.
 * @param {import("./scenario.js").Scenario} scenario
 * @param {string} folder
 * @param {NodeJS.WritableStream} saboteur
 */
export async function trial(scenario, folder, saboteur) {
  const { mode, fault, arches, during } = scenario;
  const victim = scenario.victim === "program" ? "program" : during;
  const file = (/** @type {string} */ name) => join(folder, name);
  const wordsOf = (/** @type {Buffer} */ bytes) => [...WRITERS, 4].map((index) => bytes.readUInt32LE(index * 4));
  const counts = () => wordsOf(readFileSync(file("counts")));
  const survivors = () => runningWith(basename(folder));
  mkdirSync(folder);
  writeFileSync(file("counts"), Buffer.alloc(20));
  const [program = "", child = ""] = arches.map((arch) => fixture("victim", arch));
  const args = [windowsPath(folder), `${LINES}`, windowsPath(child)];

  /** @type {import("node:child_process").ChildProcess[]} */
  const started = [];
  try {
    if (mode === "attach") {
      const plan = await bare(program, args);
      started.push(spawn(plan.command, plan.args, { env: plan.env, stdio: ["ignore", "pipe", "ignore"] }));
      started[0]?.stdout?.resume();
      await until(() => counts()[4] !== 0, "the program did not start");
    } else writeFileSync(file("go"), "");

    const brief = JSON.stringify({ scenario, pid: counts()[4] || undefined, command: [program, ...args] });
    const host = fork(new URL("host.js", import.meta.url), [brief], {
      cwd: folder,
      stdio: ["ignore", "pipe", "ignore", "ipc"],
    });
    started.push(host);
    host.stdout?.resume();
    /** @type {number[] | undefined} */
    let atFault;
    host.on("message", (/** @type {{ pids: Record<string, number>, counts: number[] }} */ moment) => {
      atFault = wordsOf(Buffer.from(moment.counts));
      if (fault !== "detach") saboteur.write(`${fault} ${moment.pids[victim]}\n`);
    });
    await once(host, "exit", { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => assert.fail("the host hangs"));
    writeFileSync(file("go"), "");
    const outcome = existsSync(file("outcome.json"))
      ? JSON.parse(readFileSync(file("outcome.json"), "utf8"))
      : undefined;
    const fatal = fault === "kill" || fault === "crash";

    // With or without contap, a parent that dies inside CreateProcess leaves a child that never runs.
    const orphaned = fatal && victim === "program" && outcome?.processes?.length === 1 && counts()[2] === 0;
    await until(() => survivors().length <= Number(orphaned), "a process is left");
    if (outcome === undefined) assert.equal(fault, "kill the host", "the host has crashed");
    else if (outcome.refusal !== undefined) assert.ok(fatal && victim === "program", outcome.refusal);
    else {
      assert.deepEqual(outcome.errors, []);
      if (!fatal)
        assert.deepEqual(
          outcome.warnings.filter((/** @type {string} */ text) => !/were held/.test(text)),
          [],
        );
      const log = existsSync(file("l.raw")) ? readFileSync(file("l.raw"), "utf8") : "";
      checkLog(log, fault === "detach" ? (atFault ?? counts()) : counts());
    }

    const neverRan = mode === "run" && (outcome === undefined || counts()[4] === 0);
    const spared = WRITERS.filter((writer) => !fatal || (victim === "child" && writer < 2));
    if (!neverRan) for (const writer of spared) assert.equal(counts()[writer], LINES, `writer ${writer} was harmed`);
    if (mode === "attach" && spared.length > 0) {
      await until(() => started[0]?.exitCode !== null, "the program did not end");
      assert.equal(started[0]?.exitCode, 0, "the program ended badly");
    }
    return fault === "detach" || fault === "kill the host" ? fault : `${fault} the ${victim}`;
  } finally {
    for (const each of started) each.kill("SIGKILL");
    for (const { pid } of survivors()) process.kill(pid, "SIGKILL");
    rmSync(folder, { recursive: true, force: true, maxRetries: 20 });
  }
}

/**
 * Each writer's lines are whole and in order, and there are at least as many as had returned.
 * @param {string} log
 * @param {number[]} returned
 */
function checkLog(log, returned) {
  const seen = WRITERS.map(() => 0);
  for (const line of log.split("\n").slice(0, -1)) {
    const writer = Number(line[0]);
    assert.equal(line, `${writer} ${seen[writer]}`, "a line is damaged, missing or repeated");
    seen[writer] = (seen[writer] ?? 0) + 1;
  }
  for (const writer of WRITERS) {
    assert.ok(
      (seen[writer] ?? 0) >= (returned[writer] ?? 0),
      `writer ${writer} has ${seen[writer]} of ${returned[writer]} lines`,
    );
  }
}

/**
 * @param {() => boolean} condition
 * @param {string} complaint
 */
async function until(condition, complaint) {
  for (const end = performance.now() + PATIENCE_MS; !condition(); await delay(50))
    assert.ok(performance.now() < end, complaint);
}

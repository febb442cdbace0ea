// What the host itself uses.

import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { run } from "../../dist/host/index.js";
import { fixture } from "../fixtures.js";
import { runningWith, threadsOf } from "../running.js";
import { captured, work } from "./runs.js";

export const MEMORY_LIMIT_MB = 200;
const DELAY_LIMIT_MS = 100;
const SILENT_SECONDS = 20;
const CPU_LIMIT_PERCENT = 0.5;

/** @param {number} lines */
export async function peakMemory(lines) {
  const report = `import { writeFileSync } from "node:fs";
    process.on("exit", () => writeFileSync("peak.txt", String(process.resourceUsage().maxRSS)));`;
  const nodeFlags = ["--import", `data:text/javascript,${encodeURIComponent(report)}`];
  await captured(["--quiet"], ["wide", lines], { nodeFlags });
  const megabytes = Number(work.read("peak.txt")) / 1024;
  assert.ok(megabytes < MEMORY_LIMIT_MB, `Node took ${megabytes} MB`);
  return megabytes;
}

/** From a line's write to its being in the file, by the clock of its event, which can be one tick early. */
export async function observeDelay() {
  const log = work.path("delay.log");
  const capture = run(fixture("actor"), ["tick:37:never"], { quiet: true, logs: log, fsync: true, timeout: "20s" });
  const delays = [];
  let size = 0;
  for await (const { text, time } of capture.lines()) {
    size += text.length + 1;
    while (statSync(log).size < size) await delay(1);
    delays.push(Date.now() - time);
  }
  delays.sort((a, b) => a - b);
  const verdict = Math.max(...delays) <= DELAY_LIMIT_MS ? "met" : "MISSED";
  return [
    `median ${delays[delays.length >> 1]} ms, at most ${delays.at(-1)} ms`,
    "",
    "",
    "",
    `${DELAY_LIMIT_MS} ms: ${verdict}`,
  ];
}

/** Reads the kernel's counts for each thread, so it needs Linux. */
export async function observeSilence() {
  if (process.platform !== "linux") return ["measured on Linux only", "", "", "", ""];
  const load = ["idle", SILENT_SECONDS + 30];
  const running = captured([], load);
  // Thread pools wind down for a while after the start.
  await delay(25_000);
  const [program] = runningWith(`load.exe ${load.join(" ")}`);
  assert.ok(program, "load.exe is not running");
  const host = [...childrenOf(process.pid), ...runningWith("relay.py").map(({ pid }) => pid)];

  const sample = () => ({
    // The first thread is the program's only own.
    wakeUps: threadsOf(program.pid)
      .filter(({ id }) => id !== program.pid)
      .reduce((sum, { runs }) => sum + runs, 0),
    hostNs: host.flatMap(threadsOf).reduce((sum, { ns }) => sum + ns, 0),
  });
  const before = sample();
  await delay(SILENT_SECONDS * 1000);
  const after = sample();
  await running;

  const wakeUps = after.wakeUps - before.wakeUps;
  const percent = (after.hostNs - before.hostNs) / (SILENT_SECONDS * 1e7);
  const met = wakeUps === 0 && percent < CPU_LIMIT_PERCENT;
  const figures = `${wakeUps} wake-ups in it in ${SILENT_SECONDS} s; the host at ${percent.toFixed(3)} % of a core`;
  return [figures, "", "", "", `0 and ${CPU_LIMIT_PERCENT} %: ${met ? "met" : "MISSED"}`];
}

/** @param {number} pid */
function childrenOf(pid) {
  return readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").trim().split(" ").map(Number);
}

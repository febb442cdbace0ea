// What the host itself uses.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { runningWith } from "../running.js";
import { captured, work } from "./runs.js";

export const MEMORY_LIMIT_MB = 200;
const SILENT_SECONDS = 20;
const CPU_LIMIT_PERCENT = 0.5;

export async function peakMemory(lines) {
  const report = `import { writeFileSync } from "node:fs";
    process.on("exit", () => writeFileSync("peak.txt", String(process.resourceUsage().maxRSS)));`;
  await captured(["--quiet"], ["wide", lines], "x64", [
    "--import",
    `data:text/javascript,${encodeURIComponent(report)}`,
  ]);
  const megabytes = Number(work.read("peak.txt")) / 1024;
  assert.ok(megabytes < MEMORY_LIMIT_MB, `Node took ${megabytes} MB`);
  return megabytes;
}

/** Reads the kernel's counts for each thread, so it needs Linux. */
export async function observeSilence() {
  if (process.platform !== "linux") return ["measured on Linux only", "", "", "", ""];
  const load = ["idle", SILENT_SECONDS + 30];
  const running = captured([], load);
  // Thread pools wind down for a while after the start.
  await delay(25_000);
  const [program] = runningWith(`load.exe ${load.join(" ")}`);
  const host = [...childrenOf(process.pid), ...runningWith("relay.py").map(({ pid }) => pid)];

  const sample = () => ({
    // The first thread is the program's only own.
    wakeUps: sum(
      threadsOf(program.pid).filter((thread) => thread !== program.pid),
      (thread) => schedule(program.pid, thread).runs,
    ),
    hostNs: sum(host, (pid) => sum(threadsOf(pid), (thread) => schedule(pid, thread).ns)),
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

function schedule(pid, thread) {
  const [ns, , runs] = readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8").split(" ").map(Number);
  return { ns, runs };
}

function childrenOf(pid) {
  return readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").trim().split(" ").map(Number);
}

function threadsOf(pid) {
  return readdirSync(`/proc/${pid}/task`).map(Number);
}

function sum(items, valueOfItem) {
  return items.reduce((total, item) => total + valueOfItem(item), 0);
}

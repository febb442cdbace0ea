// Many short runs, some of them killed, beside many attach cycles. Fails on a crash, hang, lost line or leftover.
//
//   npm run soak [-- RUNS CYCLES]

import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { attach } from "../dist/host/index.js";
import { buildFixtures, fixture } from "./fixtures.js";
import { runningWith } from "./running.js";
import { workspace } from "./workspace.js";

const [RUNS = 200, CYCLES = 100] = process.argv.slice(2).map(Number);
const LINES = 2000;
/** @type {[step: string, exitCode: number][]} */
const ENDINGS = [
  ["exit:3", 3],
  ["terminate:4", 4],
  ["crash", 0xc0000005],
  ["exit-thread:5", 5],
];

buildFixtures();
const work = workspace();
const temp = work.path("temp");
mkdirSync(temp);
Object.assign(process.env, { TMPDIR: temp, TEMP: temp });
/** In every command line, to find leftovers by. */
const tag = `sleep:0-soak-${process.pid}`;
/** @type {(prefix: string, from: number, count: number) => string} */
const numbered = (prefix, from, count) => Array.from({ length: count }, (_, i) => `${prefix} ${from + i}\n`).join("");

await Promise.all([shortRuns(), attachCycles()]);
await until(() => runningWith(tag).length === 0, "processes are left");
await work.contap(["run", fixture("hello")]);
assert.ok(readdirSync(temp).length <= 2, `the temporary folder has grown: ${readdirSync(temp)}`);
console.log(`${RUNS} runs and ${CYCLES} attach cycles: no crash, hang, lost line or leftover`);

async function shortRuns() {
  for (let run = 0; run < RUNS; run++) {
    const [arch, other] = run % 2 === 0 ? ["x64", "x86"] : ["x86", "x64"];
    const [ending, exitCode] = inTurn(ENDINGS, run >> 1);
    const flags = inTurn([[], ["--quiet"], ["--console", "--quiet"]], run);
    const child = `start:"${process.platform === "win32" ? "" : "Z:"}${fixture("actor", other)}" ${tag} w:child\\n`;
    const logs = ["--log", "run.log", "--result", "run.json", "--timeout", "60s"];
    const args = ["run", ...logs, ...flags, fixture("actor", arch), tag, child, "join", `lines:${LINES}`];

    // One more in every ten has its host killed, each time at another moment.
    if (run % 10 === 0) {
      const doomed = work.contap([...args, "hang"]);
      await delay(500 + ((run * 37) % 3500));
      doomed.child.kill("SIGKILL");
      await doomed;
    }
    await work.contap([...args, ending]);
    const result = JSON.parse(work.read("run.json"));
    assert.deepEqual(
      [result.exitCode, result.warnings, result.errors],
      [exitCode, [], []],
      `run ${run}: ${result.reason}`,
    );
    const expected = `child\n${numbered("line", 0, LINES)}`;
    assert.ok(work.read("run.log") === expected, `run ${run} has a wrong log`);
    assert.ok(work.read("out.txt") === (flags.length === 0 ? expected : ""), `run ${run} has a wrong stdout`);
    rmSync(work.path("run.json"));
    if (run % 20 === 19) console.log(`${run + 1} runs`);
  }
}

async function attachCycles() {
  const targets = ["x64", "x86"].map((arch) => ({
    arch,
    done: work.bare(fixture("actor", arch), [tag, `mark:${arch}.pid`, "tick:1:stop"], { out: `${arch}.txt` }),
  }));
  await until(() => targets.every(({ arch }) => existsSync(work.path(`${arch}.pid`))), "the programs did not start");
  try {
    for (let cycle = 0; cycle < CYCLES; cycle++) {
      const pid = Number(work.read(`${inTurn(targets, cycle).arch}.pid`));
      const capture = attach(pid, { logs: work.path("attach.log"), timeout: "60s" });
      let seen = 0;
      for await (const _line of capture.lines()) if (++seen === 100) break;
      assert.equal((await capture.detach()).verdict, "detached", `cycle ${cycle}`);
      const log = work.read("attach.log");
      assert.ok(
        log === numbered("tick", Number.parseInt(log.slice(5), 10), log.split("\n").length - 1),
        `cycle ${cycle} lost a line`,
      );
      if (cycle % 20 === 19) console.log(`${cycle + 1} attach cycles`);
    }
  } finally {
    writeFileSync(work.path("stop"), "");
  }
  for (const { arch, done } of targets) {
    assert.equal((await done).status, 0, `the ${arch} program did not end well`);
    const text = work.read(`${arch}.txt`);
    assert.ok(text === numbered("tick", 0, text.split("\n").length - 1), `the ${arch} program's own output is damaged`);
  }
}

/**
 * @param {() => boolean} condition
 * @param {string} complaint
 */
async function until(condition, complaint) {
  for (let tries = 0; !condition(); tries++) {
    assert.ok(tries < 300, complaint);
    await delay(100);
  }
}

/** @type {<T>(items: T[], turn: number) => T} */
function inTurn(items, turn) {
  return items[turn % items.length] ?? assert.fail("there are no items");
}

// What children cost.

import assert from "node:assert/strict";
import { startCapture } from "../../dist/host/capture/start-capture.js";
import { SESSION_OPTIONS } from "../../dist/host/device/device.js";
import { openSupervisor } from "../../dist/host/device/supervisor.js";
import { planRun } from "../../dist/host/launch/plan-run.js";
import { fixture } from "../fixtures.js";
import { observed } from "../observed.js";
import { captured, plain, work } from "./runs.js";

const IN_TURN = 10;

/** @type {(run: Promise<import("./runs.js").Figures>) => Promise<number>} */
const each = async (run) => (await run).callNs / 1e6;

/** The calls that are made while a child is held, by what they are for. */
const STEPS = {
  "Frida's attach": ["attach"],
  "loading the script": ["createScript", "load"],
  "compiling and placing the hooks": ["install"],
  "ending the session": ["eternalize", "detach"],
  "searching for earlier hooks": ["findHooks"],
  "the two requests": ["describe", "openTap"],
  "locking, checking and letting go": ["findObstacle", "lock", "unlock", "openGate"],
};

/** @type {(import("./rows.js").Comparison | import("./rows.js").Observation)[]} */
export const CHILD_ROWS = [
  {
    name: "a child among 32 started at once, against one among 4",
    unit: "ms",
    subject: () => each(captured([], ["children", 32])),
    baseline: () => each(captured([], ["children", 4])),
    target: 1.2,
    rounds: 3,
  },
  {
    name: "holding a child, against Frida's bare attach and an empty script",
    unit: "ms",
    subject: async () => {
      await captured(["--result", "r.json"], ["child", IN_TURN]);
      return JSON.parse(work.read("r.json")).injectionMs / IN_TURN;
    },
    baseline: bareAttach,
    target: 1.15,
    rounds: 5,
  },
  { name: "the steps of holding a child", observe: observeSteps },
  {
    name: "a child under --skip-child",
    unit: "ms",
    subject: () => each(captured(["--skip-child", "load"], ["child", 30])),
    baseline: () => each(plain(["child", 30])),
    target: 1.2,
    rounds: 11,
  },
  {
    name: "a child under --skip-child, against one under --no-children",
    unit: "ms",
    subject: () => each(captured(["--skip-child", "load"], ["child", 30])),
    baseline: () => each(captured(["--no-children"], ["child", 30])),
    rounds: 7,
  },
  {
    name: "starting a child",
    unit: "ms",
    subject: () => each(captured([], ["child", IN_TURN])),
    baseline: () => each(plain(["child", IN_TURN])),
    rounds: 3,
  },
];

async function observeSteps() {
  /** @type {Map<string, number[]>} */
  const times = new Map();
  const plan = planRun(fixture("load"), ["child", `${2 * IN_TURN}`], { echo: false, quiet: true, cwd: work.path("") });
  const { processes } = await startCapture(() =>
    observed(plan, (name, _args, _result, ms) => times.set(name, [...(times.get(name) ?? []), ms])),
  );
  assert.equal(processes.filter(({ captured }) => captured).length, 2 * IN_TURN + 1);
  /** @param {string} name */
  const median = (name) => times.get(name)?.toSorted((a, b) => a - b)[IN_TURN] ?? Number.NaN;
  const steps = Object.entries(STEPS).map(
    ([step, names]) => `${step} ${names.reduce((sum, name) => sum + median(name), 0).toFixed(0)} ms`,
  );
  return [steps.join("; "), "", "", "", ""];
}

/** Into processes that have loaded and stand still, as children do. The first one unpacks the agent, and is left out. */
async function bareAttach() {
  const supervisor = await openSupervisor({ stdio: [false, false, false] });
  const { api, driver } = supervisor;
  const times = [];
  try {
    for (let round = 0; round <= IN_TURN; round++) {
      const { pid } = await planRun(fixture("load"), [], {}).find(supervisor);
      assert.ok(await api.closeGate(pid));
      await Promise.all([api.resume(), api.reachGate(pid)]);
      const began = performance.now();
      const session = await driver.device.attach(pid, SESSION_OPTIONS);
      await (await session.createScript(";", {})).load();
      await session.detach();
      times.push(performance.now() - began);
      await api.kill(0);
    }
  } finally {
    await supervisor.close();
  }
  return times.slice(1).reduce((sum, time) => sum + time) / IN_TURN;
}

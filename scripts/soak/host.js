// The host of one run, in a process of its own so that it can be killed. It says when the moment for the fault has come.

import { readFileSync, writeFileSync } from "node:fs";
import { startCapture } from "../../dist/host/capture/start-capture.js";
import { planAttach } from "../../dist/host/launch/plan-attach.js";
import { planRun } from "../../dist/host/launch/plan-run.js";
import { observed } from "../observed.js";

/** @type {{ scenario: import("./scenario.js").Scenario, pid?: number, command: string[] }} */
const { scenario, pid, command } = JSON.parse(process.argv[2] ?? "");
const [program = "", ...args] = command;
const settings = { ...scenario.settings, logs: ["l.raw"], waitChildren: true, echo: false };
/** @type {{ program?: number, child?: number }} */
const pids = {};
let calls = 0;

const plan = pid === undefined ? planRun(program, args, settings) : planAttach(pid, { ...settings, console: false });
const capture = startCapture(() =>
  observed(plan, (name, _args, result) => {
    if (name === "spawn" || (name === "track" && pids.program === undefined)) pids.program = Object(result).pid;
    if (name === "adopt") pids.child = Object(result).pid;
    if (pids[scenario.during] === undefined || calls > scenario.call) return;
    // An injection may take fewer calls than the scenario counts on.
    calls = name === "openTap" ? Number.POSITIVE_INFINITY : calls + 1;
    if (calls > scenario.call) setTimeout(strike, scenario.delayMs);
  }),
);
capture.started.then(() => writeFileSync("go", "")).catch(() => {});

function strike() {
  if (scenario.fault === "kill the host") process.kill(process.pid, "SIGKILL");
  const counts = [...readFileSync("counts")];
  if (scenario.fault === "detach") capture.detach().catch(() => {});
  if (process.connected) process.send?.({ pids, counts });
}

const outcome = await capture.catch((error) => ({ refusal: error.message }));
writeFileSync("outcome.json", JSON.stringify(outcome));
process.disconnect();

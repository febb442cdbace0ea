// A host that is killed as soon as one of its calls has returned: dying-host.js STEP (PID | PROGRAM ARGS...)

import { writeFileSync } from "node:fs";
import { startCapture } from "../../../dist/host/capture/start-capture.js";
import { planAttach } from "../../../dist/host/launch/plan-attach.js";
import { planRun } from "../../../dist/host/launch/plan-run.js";
import { observed } from "../../../scripts/observed.js";

const [step, target, ...args] = process.argv.slice(2);
let prefix = "";

const plan = observed(/^\d+$/.test(target) ? planAttach(target, {}) : planRun(target, args, {}), (name) => {
  if (step !== name && step !== prefix + name) return;
  writeFileSync("died", step);
  process.kill(process.pid, "SIGKILL");
});
await startCapture(() => plan).started;
prefix = "child-";
writeFileSync("attached", "");

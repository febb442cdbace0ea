// A host that is killed as soon as one of its calls has returned: dying-host.js STEP (PID | PROGRAM ARGS...)

import { writeFileSync } from "node:fs";
import { startCapture } from "../../../dist/host/capture/start-capture.js";
import { planAttach } from "../../../dist/host/launch/plan-attach.js";
import { planRun } from "../../../dist/host/launch/plan-run.js";

const [step, target, ...args] = process.argv.slice(2);
let prefix = "";

/** Follows the objects that calls return: a device's sessions, their scripts, and those's exports. */
function watched(object) {
  return new Proxy(object, {
    get(_object, name) {
      const member = object[name];
      if (name === "exports") return watched(member);
      if (typeof member !== "function" || name === "then") return member;
      return async (...given) => {
        const result = await member.apply(object, given);
        if (step === name || step === prefix + name) {
          writeFileSync("died", step);
          process.kill(process.pid, "SIGKILL");
        }
        return ["attach", "createScript"].includes(name) ? watched(result) : result;
      };
    },
  });
}

const plan = /^\d+$/.test(target) ? planAttach(target, {}) : planRun(target, args, {});
const find = (supervisor) => {
  supervisor.api = watched(supervisor.api);
  supervisor.driver.device = watched(supervisor.driver.device);
  return plan.find(supervisor);
};
await startCapture(() => ({ ...plan, find })).started;
prefix = "child-";
writeFileSync("attached", "");

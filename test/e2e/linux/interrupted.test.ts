import { expect, test } from "vitest";
import { CONTAP } from "../support/programs.js";
import { eventually, sandbox } from "../support/sandbox.js";
import { onTerminal, screenOf } from "../support/terminal.js";

test("Ctrl-C under --pass-on is not status 0, though the program exits 0 after it", async () => {
  const box = sandbox();
  const steps = ["handle-ctrl:0", "w:PASS\\n", "mark:ready", "await:go"];
  const running = box.contap(["run", "--pass-on", "PASS", "actor.exe", ...steps]);
  await box.marked("ready");
  running.child.kill("SIGINT");
  await eventually(running.stdout).toContain("last words");
  box.write("go");
  expect((await running).status).toBe(130);
});

test("on a terminal a bench shows the time left, and Ctrl-C leaves the runs so far", async () => {
  const box = sandbox();
  const flags = ["--runs", "3", "--metric", "score=score (\\d+)", "--result", "r.json"];
  // Only the first run ends by itself.
  box.write(
    "turns.bat",
    "@echo off\r\necho score 7\r\nif not exist first (echo x> first& exit 0)\r\nactor mark:second hang",
  );
  const running = onTerminal(box, [process.execPath, CONTAP, "bench", ...flags, "turns.bat"]);
  await box.marked("second");
  await eventually(running.stdout).toMatch(/run 2 of 3 {2}█+░+ {2}\d+:\d\d left/);
  running.child.stdin.write("\x03");
  const { status, bytes } = await running;
  expect(status).toBe(130);
  expect(box.json("r.json")).toMatchObject({
    verdict: "cancelled",
    exitStatus: 130,
    runs: [{ verdict: "passed" }, { verdict: "cancelled" }],
    summary: { score: { median: 7 } },
  });
  const screen = await screenOf(bytes);
  expect(screen).toMatch(/\nscore +7 +- +7 .*\ncontap: cancelled: interrupted after 1 of 3 runs$/s);
  expect(screen).not.toContain("░");
});

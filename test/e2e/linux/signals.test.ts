import { mkdirSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { expect, test } from "vitest";
import { threadsOf } from "../../../scripts/running.js";
import { eventually, numbered, sandbox } from "../support/sandbox.js";

const LOGS = ["--log", "l.log", "--result", "r.json"];

/** Other tests have relays too. Ours has the program's working folder. */
const relayOf = (box) =>
  box
    .survivors("relay.py")
    .find(({ pid, command }) => /^\S*python/.test(command) && readlinkSync(`/proc/${pid}/cwd`) === box.folder).pid;

test.each([
  ["SIGINT", [], "handle-ctrl:7", "last words after event 0\n", 7],
  ["SIGINT", ["--console"], "handle-ctrl:7", "last words after event 0\n", 7],
  ["SIGHUP", [], "handle-ctrl:7", "last words after event 2\n", 7],
  ["SIGHUP", [], "handle-ctrl:0", "last words after event 2\n", 130],
  ["SIGTERM", [], "handle-ctrl:7", "", 130],
])("%s during run %j, with %s, finishes the log and the result", async (signal, flags, handler, lastWords, status) => {
  const box = sandbox();
  const running = box.contap(["run", ...LOGS, ...flags, "actor.exe", handler, "w:start\\n", "mark:ready", "hang"]);
  await box.marked("ready");
  running.child.kill(signal);
  expect(await running).toMatchObject({ status, stderr: "" });
  expect(box.read("l.log")).toBe(`start\n${lastWords}`);
  expect(box.json("r.json").verdict).toBe("cancelled");
});

test.each(["SIGINT", "SIGHUP", "SIGTERM"])("%s during attach detaches, and the program runs on", async (signal) => {
  const box = sandbox();
  const { done } = await box.startBare("actor.exe", ["mark:ready", "tick:5:stop", "exit:9"]);
  const attached = box.contap(["attach", ...LOGS, `${await box.marked("ready")}`]);
  await eventually(() => box.read("l.log")).toContain("tick");
  attached.child.kill(signal);
  expect((await attached).status).toBe(0);
  expect(box.json("r.json").verdict).toBe("detached");
  box.write("stop");
  expect((await done).status).toBe(9);
});

test("a host that is killed at any stage leaves no process, and the temporary folder does not keep growing", async () => {
  const box = sandbox();
  const word = `await:never-${Math.random()}`;
  mkdirSync(box.path("temp"));
  const env = { TMPDIR: box.path("temp") };
  const stages = [
    () => readdirSync(env.TMPDIR).length > 0,
    async () => (await box.survivors(word)).length > 0,
    () => box.read("ready") !== undefined,
  ];
  for (const reached of stages) {
    const running = box.contap(["run", "actor-x86.exe", "mark:ready", word], { env });
    await eventually(reached).toBe(true);
    running.child.kill("SIGKILL");
    await running;
    await eventually(() => box.survivors(word)).toEqual([]);
    expect(readdirSync(env.TMPDIR)).toHaveLength(1);
  }
  await box.contap(["run", "actor.exe"], { env });
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test("with --affinity, the host keeps off the program's core", async () => {
  const box = sandbox();
  const running = box.contap(["run", "--affinity", "1", "actor.exe", "mark:ready", "await:go"]);
  await box.marked("ready");
  const maskOf = (pid) =>
    BigInt(`0x${/Cpus_allowed:\s*(\S+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1].replaceAll(",", "")}`);
  const relay = relayOf(box);
  expect([maskOf(running.child.pid), maskOf(relay)]).toEqual(Array(2).fill(maskOf("self") & ~1n));
  box.write("go");
  await running;
});

test("a quiet program that waits for the answer to a query goes on when the host dies", async () => {
  const box = sandbox();
  const steps = "mark:ready await:go mark:asking w:\\e[31mx up:0 mark:answered exit:5";
  const { done } = await box.startBare("actor.exe", [`start-on-console:actor.exe ${steps}`, "follow"]);
  const host = box.contap(["attach", "--quiet", "--log", "l.jsonl", `${await box.marked("ready")}`]);
  await eventually(() => box.read("l.jsonl")).toContain("start");
  host.child.kill("SIGSTOP");
  box.write("go");
  await box.marked("asking");
  await new Promise((resolve) => setTimeout(resolve, 500));
  expect(box.read("answered")).toBeUndefined();
  host.child.kill("SIGKILL");
  expect((await done).status).toBe(5);
});

test("while the host stands still, the supervisor sleeps and the program waits, and no line is lost", async () => {
  const box = sandbox();
  const steps = ["mark:ready", "await:go", "lines:1000000", "mark:done"];
  const host = box.contap(["run", "--quiet", "--log", "l.log", "actor.exe", ...steps]);
  await box.marked("ready");
  const relay = relayOf(box);
  const wakeUps = () => threadsOf(relay).reduce((sum, { runs }) => sum + runs, 0);
  host.child.kill("SIGSTOP");
  box.write("go");
  await delay(1000);
  await eventually(async () => {
    const before = wakeUps();
    await delay(500);
    return wakeUps() - before;
  }).toBeLessThan(20);
  expect(box.read("done")).toBeUndefined();
  host.child.kill("SIGCONT");
  expect((await host).status).toBe(0);
  expect(box.read("l.log") === numbered(1_000_000)).toBe(true);
});

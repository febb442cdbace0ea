import { setTimeout as delay } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { attach } from "../../dist/host/index.js";
import { loaded, loadingBox } from "./support/loading.js";
import { ARCHES } from "./support/programs.js";
import { eventually, numbered, sandbox } from "./support/sandbox.js";

describe.each(ARCHES)("%s", (arch) => {
  test("a program and its children load on their main threads, a suspended one only once it is resumed", async () => {
    const resumed = ["resume", "resume-twice", "resume-by-id", "resume-process"];
    const outcome = await loadingBox(arch).contap(["run", "loading.exe", "plain", "fork", ...resumed]);
    const stdout = loaded().repeat(3) + `untouched\n${loaded(42)}`.repeat(resumed.length);
    expect(outcome).toMatchObject({ status: 0, stdout, stderr: "" });
  });

  test("where a change of context is refused, a child is still captured from its first write", async () => {
    const outcome = await loadingBox(arch).contap(["run", "loading.exe", "guarded"]);
    expect(outcome).toMatchObject({ status: 0, stdout: `${loaded()}loaded on another thread with 0\n`, stderr: "" });
  });
});

test("a suspended child that no captured process resumes is listed, with a warning", async () => {
  const box = loadingBox("x64");
  const { stdout, stderr } = await box.contap(["run", "--result", "r.json", "loading.exe", "resume-never"]);
  expect(stdout).toBe(`${loaded()}untouched\n`);
  expect(stderr).toMatch(/^contap: loading\.exe .* no captured process resumed it\.\n$/);
  expect(box.json("r.json").processes[1]).toMatchObject({ captured: false, exitCode: 0 });
});

test("a child that its parent ends while it is being hooked causes no warning and no delay", async () => {
  const steps = [0, 60, 120, 200].flatMap((wait) => ["start:actor.exe hang", `sleep:${wait}`, "kill-child:9", "join"]);
  const { result, stderr } = await sandbox().act(steps, ["--timeout", "40s"]);
  expect({ stderr, codes: result.processes.map(({ exitCode }) => exitCode) }).toEqual({
    stderr: "",
    codes: [0, 9, 9, 9, 9],
  });
});

test("an attach to a process that cannot answer can be given up, and a later one works", async () => {
  const box = sandbox();
  const steps = ["loader-lock", "mark:ready", "await:unlock", "loader-lock", "tick:5:stop"];
  const { done } = await box.startBare("actor.exe", steps);
  const pid = await box.marked("ready");
  const stuck = attach(pid);
  await delay(4000);
  expect(await stuck.detach()).toMatchObject({ verdict: "detached", processes: [], errors: [] });
  box.write("unlock");
  const capture = attach(pid);
  expect((await capture.lines().next()).value.text).toMatch(/^tick/);
  box.write("stop");
  await eventually(() => done.child.exitCode).toBe(0);
  expect(done.stdout()).toBe(numbered(done.stdout().split("\n").length - 1, "tick"));
});

import { expect, test } from "vitest";
import { nameCrash } from "../../host/harness/crashes.js";
import { judge } from "../../host/harness/verdict.js";

const exited = (...codes) =>
  codes.map((exitCode, pid) => ({ pid, name: "p.exe", exitCode, crash: nameCrash(exitCode ?? 0) ?? null }));
const failure = { verdict: "failed", text: "ERROR" };
const asked = { failOn: [/ERROR/] };
const stop = (verdict) => ({ verdict, reason: "" });

test.each([
  ["exits 0", {}, "passed", 0],
  ["exits 3", { processes: exited(3) }, "failed", 3],
  ["exits 3 after a pass", { processes: exited(3), pass: "ok" }, "failed", 3],
  ["exits -1", { processes: exited(0xffffffff) }, "failed", 255],
  ["exits 256", { processes: exited(256) }, "failed", 255],
  ["has a child that exits 3", { processes: exited(0, 3) }, "passed", 0],
  ["crashes", { processes: exited(0xc0000005) }, "crashed", 5],
  ["has a crashed child", { processes: exited(0, 0xc0000005) }, "crashed", 0],
  [
    "has a crashed child, and a verdict is asked for",
    { processes: exited(0, 0xc0000005), settings: asked },
    "crashed",
    1,
  ],
  ["fails a pattern and exits 0", { failure, pass: "ok", settings: asked }, "failed", 1],
  ["fails a pattern and exits 3", { failure, processes: exited(3), settings: asked }, "failed", 3],
  [
    "fails a pattern, then times out",
    { failure, stop: stop("timed-out"), killed: true, processes: exited(124) },
    "failed",
    1,
  ],
  ["never passes", { settings: { passOn: [/ok/] } }, "failed", 1],
  [
    "times out after a pass",
    { pass: "ok", stop: stop("timed-out"), killed: true, processes: exited(124) },
    "timed-out",
    124,
  ],
  ["handles Ctrl-C and exits 0", { stop: stop("cancelled") }, "cancelled", 0],
  ["dies of a Ctrl-C that we have not heard of", { processes: exited(0xc000013a) }, "cancelled", 0x3a],
  ["is killed on request", { stop: stop("cancelled"), killed: true, processes: exited(0xc000013a) }, "cancelled", 130],
  ["is detached from", { stop: stop("detached"), processes: exited(null) }, "detached", 0],
  ["passes while a log fails", { errors: ["disk full"] }, "passed", 125],
  ["exits 0 unobserved", { blind: true, errors: ["damaged"] }, "failed", 125],
])("a program that %s", (_name, evidence, verdict, exitStatus) => {
  const all = { settings: {}, processes: exited(0), killed: false, blind: false, errors: [], ...evidence };
  expect(judge(all, "linux")).toMatchObject({ verdict, exitStatus });
});

test("on Windows the status keeps all 32 bits", () => {
  expect(judge({ settings: {}, processes: exited(0xc0000005), errors: [] }, "win32").exitStatus).toBe(0xc0000005);
});

test("a crash is named, and a code that a program would choose is none", () => {
  expect([0xc0000409, 0xe06d7363, 0xc0000999].map(nameCrash)).toEqual([
    "0xC0000409, stack buffer overrun or fail-fast",
    "0xE06D7363, unhandled C++ exception",
    "0xC0000999, unhandled exception",
  ]);
  expect([1, 0xffffffff, 0x80070005, 0xc000013a].map(nameCrash)).toEqual(Array(4).fill(undefined));
});

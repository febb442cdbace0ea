import { openSync } from "node:fs";
import { expect, test } from "vitest";
import { CONTAP } from "../support/programs.js";
import { numbered, sandbox } from "../support/sandbox.js";
import { shellQuote } from "../support/terminal.js";

test("on a full disk, a rerouted write fails as WriteFile does, and the log still has the text", async () => {
  const box = sandbox();
  const { log } = await box.act(["report:calls", "f:a", "w:b", "a:c"], [], {
    stdio: ["ignore", openSync("/dev/full", "w")],
  });
  expect(box.read("calls")).toBe(
    ["WriteFile", "W", "A"].map((call) => `${call} result=0 count=0 error=112\n`).join(""),
  );
  expect(log).toBe("abc\n");
});

test("a log on a full disk is reported, and the program and the other logs carry on", async () => {
  const { stdout, stderr, log, status, result } = await sandbox().act(
    ["lines:10", "sleep:200", "w:end\\n"],
    ["--log", "/dev/full"],
  );
  expect(stderr).toMatch(/^contap: [^\n]*\/dev\/full[^\n]*\n$/);
  expect([stdout, log]).toEqual(Array(2).fill(`${numbered(10)}end\n`));
  expect(status).toBe(125);
  expect(result).toMatchObject({ exitCode: 0, errors: [expect.stringContaining("/dev/full")] });
});

test("a shell's own writes to the same file stay in order with the program's", async () => {
  const box = sandbox();
  const contap = `${shellQuote(process.execPath)} ${shellQuote(CONTAP)} run actor.exe`;
  await box.start("sh", ["-c", `{ echo 1; ${contap} 'w:2\\n'; echo 3; } > out; ${contap} 'w:4\\n' >> out`]);
  expect(box.read("out")).toBe("1\n2\n3\n4\n");
});

test("a Unix path with odd characters runs in a locale that is not UTF-8", async () => {
  const box = sandbox();
  box.write("05-A64 ~ é漢.exe", box.bytes("actor.exe"));
  const outcome = await box.contap(["run", box.path("05-A64 ~ é漢.exe"), "w:é漢\\n"], { env: { LC_ALL: "C" } });
  expect(outcome).toMatchObject({ status: 0, stdout: "é漢\n" });
});

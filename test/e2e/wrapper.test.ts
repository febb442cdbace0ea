import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { fixture } from "../../scripts/fixtures.js";
import { WRAPPER } from "./support/programs.js";
import { eventually, sandbox } from "./support/sandbox.js";

const HEADER = String.raw`\n\n\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\n\n`;

test("a poller that reads from its last offset sees the test's name before its outcome, and the errors", async () => {
  const box = sandbox();
  box.write("hold");
  box.write("y.log", "earlier é\n");
  void box.start(process.execPath, [WRAPPER, "/dlllog:y.log", fixture("cruncher"), "error"]);
  let offset = box.bytes("y.log").length;
  let seen = "";
  const poll = () => {
    const bytes = box.bytes("y.log");
    seen += bytes.subarray(offset).toString();
    offset = bytes.length;
    return seen;
  };

  await eventually(poll).toMatch(/Running BKT: $/);
  expect(seen).toMatch(new RegExp(`^${HEADER}Stop on Error`));
  expect(seen).not.toContain("Passed");
  rmSync(box.path("hold"));
  await eventually(poll).toMatch(/core 3\.\n\n$/);
  expect(seen).toContain("Running BKT: Passed  Test Speed");
  expect(seen).toContain(
    "Running BKT: \n\nException Encountered: AlgorithmFailedException\n\nError(s) encountered on logical core 3.\n\n",
  );
  expect(box.read("y.log")).toBe(`earlier é\n${seen}`);
});

test("the log defaults to defaultLogFile.txt, has no colour sequences, and the exit code is the program's", async () => {
  const box = sandbox();
  const { status } = await box.start(process.execPath, [WRAPPER, "actor.exe", "w:\\e[31m日本\\e[0m\\r5%", "exit:3"]);
  expect(status).toBe(3);
  expect(box.read("defaultLogFile.txt")).toMatch(new RegExp(`^${HEADER}日本\r5%$`));
});

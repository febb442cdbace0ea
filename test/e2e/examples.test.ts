import { join } from "node:path";
import { expect, test } from "vitest";
import { fixture } from "../../scripts/fixtures.js";
import { ROOT } from "./support/programs.js";
import { sandbox } from "./support/sandbox.js";

const example = (box, name, args, env = {}) =>
  box.start(process.execPath, [join(ROOT, "examples", name), ...args], { env });

test("repeat-benchmark prints each run, the median and the spread", async () => {
  const { stdout, status } = await example(sandbox(), "repeat-benchmark.js", ["2", fixture("cruncher"), "bench"]);
  expect(stdout).toBe(
    "run 1: 1024.385 s\nrun 2: 1024.385 s\nmedian 1024.385 s, from 1024.385 to 1024.385 (spread 0.0 %)\n",
  );
  expect(status).toBe(0);
});

test("cycle-cores stops at the first core with an error", async () => {
  const box = sandbox();
  const { stdout, status } = await example(box, "cycle-cores.js", ["30s", fixture("cruncher"), "stress"], {
    BAD_CORE: "1",
  });
  expect(stdout).toBe("core 0: ok\ncore 1: failed, the output says: Exception Encountered: AlgorithmFailedException\n");
  expect(status).toBe(1);
  expect(box.read("core-1.log")).toContain("on logical core 1.");
});

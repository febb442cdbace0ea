import { describe, expect, test } from "vitest";
import { fixture } from "../../scripts/fixtures.js";
import { sandbox } from "./support/sandbox.js";

describe("the y-cruncher profile", () => {
  async function crunch(story, ...flags) {
    const box = sandbox();
    const args = [
      "--profile",
      "y-cruncher",
      "--log",
      "l.log",
      "--result",
      "r.json",
      ...flags,
      fixture("cruncher"),
      story,
    ];
    const { status, stderr } = await box.contap(["run", ...args], { stdio: ["pipe"] });
    expect(box.json("r.json").exitStatus).toBe(status);
    return { ...box.json("r.json"), log: box.read("l.log"), stderr };
  }

  test("passes a benchmark, gets past its pause and takes its figures", async () => {
    const result = await crunch("bench", "--console");
    expect(result).toMatchObject({ verdict: "passed", exitStatus: 0, exitCode: 0, stderr: "" });
    expect(result.metrics).toEqual({
      computationSeconds: 1024.385,
      wallSeconds: 1025.444,
      multiCoreEfficiency: 76.85,
      spotCheckDigits: 1e9,
    });
    expect(result.log).toMatch(/^Stop on Error: {6}Disabled\n\nSumming: done\n\nTotal Computation Time/);
    expect(result.processes.map(({ name }) => name.toLowerCase())).toEqual([
      "cruncher.exe",
      "05-a64 ~ kasumi.exe",
      "cmd.exe",
    ]);
  });

  test("passes a stress test", async () => {
    const { verdict, metrics } = await crunch("stress");
    expect(verdict).toBe("passed");
    expect(metrics).toEqual({ iteration: 0, elapsedSeconds: 0.015, test: "BKT", bitsPerSecond: 5.25e8 });
  });

  test("fails an error that is followed by a hang, with the core that is named later", async () => {
    const result = await crunch("error");
    expect(result).toMatchObject({
      verdict: "failed",
      exitStatus: 1,
      metrics: { failingCore: 3, exception: "AlgorithmFailedException" },
    });
    expect(result.stderr).toBe("contap: failed: the output says: Exception Encountered: AlgorithmFailedException\n");
    expect(result.processes.map(({ exitCode }) => exitCode)).toEqual([1, 1]);
  });

  test("sees the child crash, though the launcher exits 0 after a pass", async () => {
    const result = await crunch("crash");
    expect(result).toMatchObject({ verdict: "crashed", exitCode: 0, exitStatus: 1 });
    expect(result.reason).toMatch(/Kasumi\.exe \(pid \d+\) ended with 0xC0000005, access violation/);
  });

  test("sees a crash that y-cruncher reports itself", async () => {
    expect(await crunch("oops")).toMatchObject({ verdict: "crashed", exitStatus: 1 });
  });

  test("times a silent hang out", async () => {
    const result = await crunch("silent", "--idle-timeout", "2s");
    expect(result).toMatchObject({ verdict: "timed-out", reason: "there was no output for 2s", exitStatus: 124 });
    expect(result.lastLines.at(-1)).toBe("Running BKT:");
  });
});

test("a failure in an unfinished, coloured line ends the whole tree", async () => {
  const box = sandbox();
  const word = `await:never-${Math.random()}`;
  const steps = [`start:actor.exe ${word}`, "w:ER", "colour:12", "w:\\e[1mROR 7", word];
  const { result, status } = await box.act(steps, ["--fail-on", "ERROR \\d", "--grace", "0s"]);
  expect(result).toMatchObject({ verdict: "failed", reason: "the output says: ERROR 7" });
  expect(status).toBe(1);
  expect(await box.survivors(word)).toEqual([]);
});

test("a failure on a status line counts though it is overwritten, and --keep-going lets the program finish", async () => {
  const { result, status, log } = await sandbox().act(
    ["w:ERROR\\rfine \\n", "sleep:500", "w:score 1,250.5 by Ada\\n"],
    [
      "--fail-on",
      "ERROR",
      "--keep-going",
      "--grace",
      "0s",
      "--metric",
      "score=score (\\S+)",
      "--metric",
      "who=by (.*)",
    ],
  );
  expect(log).toBe("fine\nscore 1,250.5 by Ada\n");
  expect(result).toMatchObject({ verdict: "failed", exitCode: 0, metrics: { score: 1250.5, who: "Ada" } });
  expect(status).toBe(1);
});

test("with --pass-on, a run that never matches has failed", async () => {
  const { result, status } = await sandbox().act(["w:meh\\n"], ["--pass-on", "PASS"]);
  expect(result).toMatchObject({
    version: 1,
    verdict: "failed",
    reason: "the output never matched /PASS/",
    lastLines: ["meh"],
  });
  expect(status).toBe(1);
});

test("--timeout ends a program that keeps writing, which --idle-timeout does not", async () => {
  const { result, status } = await sandbox().act(["tick:20:never"], ["--timeout", "4s", "--idle-timeout", "2s"]);
  expect(result).toMatchObject({ verdict: "timed-out", reason: "the time limit of 4s was reached" });
  expect(status).toBe(124);
});

test("a profile saved as UTF-16 with CRLF applies, under the flags", async () => {
  const box = sandbox();
  const profile = JSON.stringify({ failOn: "сбой", keepGoing: true, env: { A: "profile", B: "profile" } }, null, 2);
  box.write("p.json", Buffer.from(`\uFEFF${profile.replaceAll("\n", "\r\n")}`, "utf16le"));
  const { result, log } = await box.act(["env:A", "env:B", "w:сбой\\n"], ["--profile", "p.json", "--env", "B=flag"]);
  expect(log).toBe("A=profile\nB=flag\nсбой\n");
  expect(result.verdict).toBe("failed");
});

test("--affinity and --priority apply to the program and its children", async () => {
  const { log } = await sandbox().act(
    ["scheduling", "start:actor-x86.exe scheduling", "join"],
    ["--affinity", "0x2", "--priority", "below-normal"],
  );
  expect(log).toMatch(/^affinity 0x2 priority 0x4000\naffinity 0x2 /);
});

import { describe, expect, test } from "vitest";
import { ARCHES } from "./support/programs.js";
import { sandbox } from "./support/sandbox.js";

const WRITES = [
  "w:é漢\\n",
  "w:",
  "w-no-count:x",
  "a:abc\\n",
  "a:",
  "f:bytes\\n",
  "f:",
  "nt:native\\n",
  "f-overlapped:o\\n",
];
const CELLS = [..."wWaA"].flatMap((how) => [`draw:${how},9,0,cells`, `draw:${how},999,0,off`, `peek:${how},9,0,5`]);
const OTHERS = ["paint:f,0,0,2", "paint:e,0,0,2", "scroll:w,0,1,1", "scroll:a,0,1,1", "mode:3", "go:-1,0"];
const SCREEN = [
  "colour:12",
  "up:0",
  "erase:w",
  "erase:a",
  ...CELLS,
  ...OTHERS,
  "cls",
  "up:500",
  "cp:932",
  "cp:1",
  "cp:437",
];
const BAD_HANDLES = ["invalid", "null", "event"].flatMap((handle) => [
  `to:${handle}`,
  "w:x",
  "a:x",
  "f:x",
  "nt:x",
  "colour:7",
]);

const STEPS = [
  "report:calls",
  "resize:80,25,25",
  ...[...WRITES, ...SCREEN],
  ...["to:err", ...WRITES],
  ...["to:conout", ...WRITES, ...SCREEN],
  ...["to:conin", "w:x", "a:x", "f:x"],
  ...["to:out", "to:copy", "w:copy\\n", "close", "w:closed", "f:closed"],
  ...["file:own", "f:own\\x00\\xFF", "nt:more", "close"],
  ...BAD_HANDLES,
  ...["start:actor.exe exit:12", "join", "start:no-such-program", "start-suspended:actor.exe", "resume", "join"],
  "exit:33",
];

/** Runs steps without contap and with it. Both times the program has a console, as it would on Windows. */
async function compare(arch, steps, flags) {
  const [without, under] = [sandbox(arch), sandbox(arch)];
  const launch = flags.includes("--console") ? "start-on-console" : "start-redirected";
  const bare = await (
    await without.startBare("actor.exe", [
      `${launch}:actor.exe ${steps.map((step) => `"${step}"`).join(" ")}`,
      "follow",
    ])
  ).done;
  const captured = await under.contap(["run", ...flags, "actor.exe", ...steps]);
  const [before, after] = [without, under].map((box) => box.read("calls").split("\n"));
  expect(captured.status).toBe(bare.status);
  expect(after).toHaveLength(before.length);
  const changes = before.flatMap((line, index) => (line === after[index] ? [] : [`${line} -> ${after[index]}`]));
  return { without, under, bare, captured, changes, calls: before.length };
}

describe.each(ARCHES)("an %s program sees the same results, last errors, exit code and files", (arch) => {
  test("on a console", async () => {
    const { changes, calls, bare, without, under } = await compare(arch, STEPS, ["--console"]);
    expect(calls).toBeGreaterThan(70);
    expect(bare.status).toBe(33);
    expect(changes).toEqual([]);
    expect(under.bytes("own")).toEqual(without.bytes("own"));
  });

  // Wine refuses the scroll of `cls`, which Windows carries out.
  test("on a console, with --quiet", async () => {
    const steps = STEPS.filter((step) => step !== "cls");
    expect((await compare(arch, steps, ["--console", "--quiet"])).changes).toEqual([]);
  });

  test("redirected, except that a failing WriteConsole succeeds", async () => {
    const { changes, without, under, bare, captured } = await compare(arch, STEPS, []);
    expect(changes).toHaveLength(11);
    for (const change of changes)
      expect(change).toMatch(/^([WA]) result=0 count=\d+ error=\d+ -> \1 result=1 count=\d+ error=4242$/);
    expect(under.bytes("own")).toEqual(without.bytes("own"));
    expect(bare.stdout).toBe("bytes\nnative\no\n");
    expect(captured.stdout).toBe("é漢\nxabc\nbytes\nnative\no\ncopy\n");
  });

  test.each([[[]], [["--quiet"]], [["--console"]], [["--console", "--quiet"]]])(
    "with unreadable buffers, flags %j",
    async (flags) => {
      const steps = ["report:calls", "unreadable:w", "unreadable:f", "unreadable:a", "exit:4"];
      const { changes, calls } = await compare(arch, steps, flags);
      expect(calls).toBeGreaterThan(1);
      expect(changes).toEqual([]);
    },
  );
});

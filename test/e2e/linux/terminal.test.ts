import { expect, test } from "vitest";
import { bare as withoutContap } from "../../../scripts/bare.js";
import { ARCHES, CONTAP } from "../support/programs.js";
import { eventually, sandbox } from "../support/sandbox.js";
import { onTerminal, screenOf } from "../support/terminal.js";

const contapOnTerminal = (box, ...args) => onTerminal(box, [process.execPath, CONTAP, ...args]);

test.each(ARCHES)("a terminal shows the same text and colours as without contap, for %s", async (arch) => {
  const box = sandbox(arch);
  const steps = [
    "is-console",
    "colour:0x0C",
    "w:кошка ",
    "colour:0x1E",
    "a:on blue",
    "colour:7",
    "f:\\n5%\\rdone\\n",
    "to:err",
    "w:é\\n",
    "exit:5",
  ];
  const { command, args, env } = await withoutContap("actor.exe", steps);
  const bare = await onTerminal(box, [command, ...args], env);
  const captured = await contapOnTerminal(box, "run", "--log", "l.log", "actor.exe", ...steps);

  const screen = await screenOf(bare.bytes);
  expect(screen).toBe("console\n<9/-1>кошка <11/4>on blue\ndone\né");
  expect(await screenOf(captured.bytes)).toBe(screen);
  expect([bare.status, captured.status]).toEqual([5, 5]);
  expect(box.read("l.log")).toBe("console\nкошка on blue\ndone\né\n");
});

test("cmd.exe is captured on a terminal", async () => {
  const box = sandbox();
  const { bytes } = await contapOnTerminal(box, "run", "--log", "l.log", "cmd", "/c", "echo", "кошка");
  expect(await screenOf(bytes)).toBe("кошка");
  expect(box.read("l.log")).toBe("кошка\n");
});

test.each([[[]], [["--console"]]])(
  "typed input reaches the program and is not recorded, with the flags %j",
  async (flags) => {
    const box = sandbox();
    const running = contapOnTerminal(
      box,
      "run",
      "--log",
      "l.raw",
      ...flags,
      "actor.exe",
      "w:Password: ",
      "file:got",
      "read-line",
    );
    await eventually(() => box.read("l.raw")).toBe("Password: ");
    running.child.stdin.write("hunter2\r");
    expect((await running).status).toBe(0);
    expect(box.read("got")).toBe("<hunter2>\n");
    expect(box.read("l.raw")).toBe("Password: ");
  },
);

test.each([
  ["sleeps", "hang"],
  ["reads the terminal", "read-line"],
])("while the program %s, Ctrl-C runs its handler once, and a second one ends the tree", async (_name, wait) => {
  const box = sandbox();
  const word = `await:never-${Math.random()}`;
  const steps = ["handle-ctrl:0", `start:actor.exe handle-ctrl:0 file:child mark:ready ${word}`, wait, word];
  const running = contapOnTerminal(box, "run", "--log", "l.log", "--result", "r.json", "actor.exe", ...steps);
  await box.marked("ready");
  running.child.stdin.write("\x03");
  await eventually(() => box.read("l.log")).toContain("last words after event 0\n");
  await eventually(() => box.read("child")).toBe("last words after event 0\n");
  running.child.stdin.write("\x03");
  expect((await running).status).toBe(130);
  expect(box.json("r.json").verdict).toBe("cancelled");
  expect(await box.survivors(word)).toEqual([]);
});

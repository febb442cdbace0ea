import { describe, expect, test } from "vitest";
import { ARCHES, ON_WINDOWS } from "./support/programs.js";
import { eventually, sandbox } from "./support/sandbox.js";

describe.each(ARCHES)("%s", (arch) => {
  test("colour, cursor and erasing calls are recorded in order with the text", async () => {
    const box = sandbox(arch);
    const steps = [
      "colour:0x1C",
      "w:old text\\n",
      "colour:7",
      "up:1",
      "erase:w",
      "w:new\\n",
      "w:gone",
      "erase:a",
      "w:\\rend\\n",
    ];
    const { log } = await box.act(steps, ["--console", "--log", "l.jsonl"]);
    const width = box.events("l.jsonl")[0].columns;
    const events = box.events("l.jsonl").filter((event) => "stream" in event);
    const calls = events.filter(({ type }, index) => type !== "text" || events[index - 1].type !== "text");
    expect(calls).toMatchObject([
      { type: "attribute", attribute: 0x1c },
      { type: "text", text: "old text\n" },
      { type: "attribute", attribute: 7 },
      { type: "cursor", down: -1, column: 0 },
      { type: "fill", down: 0, column: 0, length: width, width, character: " " },
      { type: "text" },
      { type: "fill", character: " " },
      { type: "text", text: "\rend\n" },
    ]);
    expect(log).toMatch(/^(old text\n)?new\nend\n$/);
  });

  // Wine refuses this scroll, so there it is recorded only where it is not passed on.
  test("cls is recorded, and what it clears stays in the log", async () => {
    const box = sandbox(arch);
    const flags = ["--console", "--log", "l.jsonl", ...(ON_WINDOWS ? [] : ["--quiet"])];
    expect((await box.act(["w:old\\n", "cls", "w:new\\n"], flags)).log).toBe("old\nnew\n");
    expect(box.events("l.jsonl").map(({ type }) => type)).toContain("clear");
  });
});

test.each([[[]], [["--quiet"]]])(
  "1,000 redraws leave the first and the last state, with the flags %j",
  async (flags) => {
    const { log } = await sandbox().act(["w:top\\n", "redraw:1000", "w:done\\n"], ["--console", ...flags]);
    expect(log).toBe("top\nfirst    0\nsecond    0\nfirst  999\nsecond  999\ndone\n");
  },
);

test("a redirected program's colours still reach the log", async () => {
  const box = sandbox();
  const { stdout } = await box.act(["colour:12", "w:red", "colour:7", "w: plain\\n"], ["--log", "l.ansi"]);
  expect(stdout).toBe("red plain\n");
  expect(box.read("l.ansi").replaceAll("\x1b", "ESC")).toMatch(/^ESC\[(0;)?91mredESC\[0?m plain\n$/);
});

test("render gives byte for byte the logs that were written live", async () => {
  const box = sandbox();
  const formats = ["txt", "ansi", "html", "raw", "cast", "jsonl"];
  const logs = (name) => ["--timestamps", ...formats.flatMap((extension) => ["--log", `${name}.${extension}`])];
  const steps = [
    "colour:10",
    "w:<b>é漢\\n",
    "w:5%\\r6%\\r\\e[31mdone\\e[0m\\n",
    "redraw:5",
    "start:actor.exe lines:3",
    "join",
    "w:cut",
  ];
  await box.contap(["run", "--console", ...logs("live"), "actor.exe", ...steps]);
  expect(await box.contap(["render", "live.jsonl", ...logs("again")], { env: { TZ: "Asia/Tokyo" } })).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(box.read("live.txt")).toContain("<b>é漢\n");
  for (const extension of formats) expect(box.read(`again.${extension}`)).toBe(box.read(`live.${extension}`));
});

test("logs can be read as they grow: a finished line in all, an unfinished one in raw", async () => {
  const box = sandbox();
  const running = box.act(["w:one\\ntw", "await:go", "w:o\\n"], ["--fsync"]);
  await eventually(() => box.read("l.raw")).toBe("one\ntw");
  await eventually(() => box.read("l.log")).toBe("one\n");
  box.write("go");
  expect((await running).log).toBe("one\ntwo\n");
});

test("--append keeps a log's encoding, and writes no second BOM", async () => {
  const box = sandbox();
  const args = ["--log", "l.log", "--eol", "crlf", "actor.exe", "w:é漢\\n"];
  await box.contap(["run", "--encoding", "utf-16le", ...args]);
  await box.contap(["run", "--append", ...args]);
  expect(box.bytes("l.log")).toEqual(Buffer.from("\uFEFFé漢\r\né漢\r\n", "utf16le"));
});

test("with --console, a closed stdout ends the run quietly", async () => {
  const running = sandbox().contap(["run", "--console", "actor.exe", "tick:1:never"], { stdio: ["ignore", "pipe"] });
  running.child.stdout.once("data", () => running.child.stdout.destroy());
  expect(await running).toMatchObject({ status: 0, stderr: "" });
});

test.each(ARCHES)("an %s program's resize by SetConsoleScreenBufferInfoEx is followed", async (arch) => {
  const box = sandbox(arch);
  await box.act(["w:narrow\\n", "set-info:160", "w:wide\\n"], ["--console", "--log", "l.jsonl"]);
  const seen = box.events("l.jsonl").filter(({ type }) => type === "screen" || type === "text");
  expect(seen.map(({ columns, text }) => columns ?? text)).toEqual([120, "narrow\n", 160, "wide\n"]);
});

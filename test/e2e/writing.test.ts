import { describe, expect, test } from "vitest";
import { ARCHES } from "./support/programs.js";
import { sandbox } from "./support/sandbox.js";

/** Each case is steps, then the text that they must leave. One run acts out many, because a run takes seconds. */
const CHARACTERS = [
  ["a surrogate pair in two calls", ["w:\\uD83D", "w:\\uDE00"], "😀"],
  ["a lone low surrogate", ["w:a\\uDE00b"], "a\uFFFDb"],
  ["a lone high surrogate in mid-text", ["w:a\\uD83Db"], "a\uFFFDb"],
  ["a high surrogate that the next call does not finish", ["w:a\\uD83D", "w:b"], "a\uFFFDb"],
  ["two high surrogates, then a low one", ["w:\\uD83D", "w:\\uD83D", "w:\\uDE00"], "\uFFFD😀"],
  ["a pair around an empty call", ["w:\\uD83D", "w:", "w:\\uDE00"], "😀"],
  ["a high surrogate before WriteFile", ["w:\\uD83D", "f:x"], "\uFFFDx"],
  ["a high surrogate before A", ["w:\\uD83D", "a:x"], "\uFFFDx"],
  ["a count that ends before the buffer", ["w-part:2:é漢 and more"], "é漢"],
  ["no count pointer", ["w-no-count:fine"], "fine"],
  ["UTF-8 in two calls", ["cp:65001", "a:\\xE2\\x82", "a:\\xAC"], "€"],
  ["UTF-8 a byte at a time", ["a:\\xF0", "a:\\x9F", "a:\\x98", "a:\\x80"], "😀"],
  ["UTF-8 that W interrupts", ["a:\\xE2\\x82", "w:x"], "\uFFFDx"],
  ["code page 932 in two calls, then 437", ["cp:932", "a:\\x93", "a:\\xFA", "cp:437", "a:\\x82"], "日é"],
  ["a trail byte that looks like a lead byte", ["cp:932", "a:\\x93\\x93", "a:\\x93\\xFA"], "涛日"],
  ["a trail byte that is ASCII", ["a:\\x95", "a:\\x5C"], "表"],
  ["a lead byte that a change of code page strands", ["a:\\x93", "cp:866", "a:\\xAA"], "\uFFFDк"],
  [
    "code pages 936, 949 and 950",
    ["cp:936", "a:\\xD6", "a:\\xD0", "cp:949", "a:\\xC7\\xD1", "cp:950", "a:\\xA4\\xA4"],
    "中한中",
  ],
  ["code pages 1251 and 1252", ["cp:1251", "a:\\xEA", "cp:1252", "a:\\x80"], "к€"],
  ["EBCDIC", ["cp:37", "a:\\xC8\\x89\\x40\\xF1", "cp:437"], "Hi 1"],
];

const ALL_STEPS = CHARACTERS.flatMap(([name, steps]) => [`w:${name}: `, ...steps, "w:\\n"]);
const ALL_TEXT = CHARACTERS.map(([name, , text]) => `${name}: ${text}\n`).join("");

describe.each(ARCHES)("%s", (arch) => {
  test("split and broken characters come out right in a redirect and in the log", async () => {
    const { bytes, raw } = await sandbox(arch).act([...ALL_STEPS, "w:left over\\uD83D"]);
    expect(raw).toBe(`${ALL_TEXT}left over\uFFFD`);
    expect(bytes).toEqual(Buffer.from(`${ALL_TEXT}left over\uFFFD`));
  });

  test("a character beyond ASCII is rerouted whole from any place among ASCII", async () => {
    const lines = [..."\x7f\x80ÿĀ中\u8000\uff21😀"].flatMap((character) =>
      Array.from(
        { length: 18 },
        (_, place) => "abcdefghijklmnopq".slice(0, place) + character + "x".repeat(17 - place),
      ),
    );
    const { bytes } = await sandbox(arch).act(lines.map((line) => `w:${line}\\n`));
    expect(bytes).toEqual(Buffer.from(`${lines.join("\n")}\n`));
  });

  test("split and broken characters come out right on a console, by A and by WriteFile", async () => {
    const byFile = ALL_STEPS.map((step) => step.replace(/^a:/, "f:"));
    const { raw } = await sandbox(arch).act(
      [...ALL_STEPS, ...byFile, "cp:65001", "a:left over\\xE2", "terminate:0"],
      ["--console"],
    );
    expect(raw).toBe(`${ALL_TEXT}${ALL_TEXT}left over\uFFFD`);
  });

  test("a rerouted call returns TRUE and its own count, and leaves the last error alone", async () => {
    const box = sandbox(arch);
    const steps = ["w:ok\\n", "w-part:2:é漢 and more", "w:", "a:", "cp:65001", "a:\\xE2\\x82", "a:\\xAC"];
    const { bytes } = await box.act(["report:calls", ...steps]);
    expect(bytes).toEqual(Buffer.from("ok\né漢€"));
    const writes = box
      .read("calls")
      .split("\n")
      .filter((line) => /^[WA] /.test(line));
    const counts = [
      ["W", 3],
      ["W", 2],
      ["W", 0],
      ["A", 0],
      ["A", 2],
      ["A", 1],
    ];
    expect(writes).toEqual(counts.map(([call, count]) => `${call} result=1 count=${count} error=4242`));
  });

  test("10 million units in one call, and 4,096-unit blocks that split pairs, come out whole", async () => {
    const box = sandbox(arch);
    const { stdout, log } = await box.act(["report:calls", "w-long:10000000:10000000", "w-long:1000000:4096"]);
    const expected = `x${"😀".repeat(49)}\n`.repeat(110_000);
    expect(stdout === expected && log === expected).toBe(true);
    expect(box.read("calls")).toMatch(
      /^W result=1 count=10000000 error=4242\n(W result=1 count=4096 .*\n){244}W result=1 count=576 /,
    );
  });

  test("8 threads lose and tear no line, and each one's are in order", async () => {
    const { stdout, log } = await sandbox(arch).act(["threads:20000"]);
    for (const text of [stdout, log]) {
      const next = Array(8).fill(0);
      const wrong = text
        .split("\n")
        .slice(0, -1)
        .filter((line) => line !== `thread ${line[7]} line ${next[line[7]]++} é漢 end`);
      expect(wrong.slice(0, 3)).toEqual([]);
      expect(next).toEqual(Array(8).fill(20_000));
    }
  });

  test("a write to a pipe without a reader fails as WriteFile does", async () => {
    const box = sandbox(arch);
    await box.act(["report:calls", "broken-pipe", "f:x", "w:x", "a:x"]);
    const outcomes = box
      .read("calls")
      .trim()
      .split("\n")
      .map((line) => line.replace(/^\w+ /, ""));
    expect(outcomes[0]).toMatch(/^result=0 count=0 error=(232|109)$/);
    expect(outcomes).toEqual(Array(3).fill(outcomes[0]));
  });

  describe.each([[[]], [["--quiet"]], [["--console"]], [["--console", "--quiet"]]])("with the flags %j", (flags) => {
    test("every way of writing is logged once and in order, and the program's own files are not", async () => {
      const box = sandbox(arch);
      const everyWay = (tag) => ["w", "a", "f", "nt", "f-overlapped"].map((way) => `${way}:${tag} ${way}\\n`);
      const text = (tag) =>
        everyWay(tag)
          .map((step) => step.replace(/^.*?:/, "").replace("\\n", "\n"))
          .join("");
      const { raw, stdout } = await box.act(
        [
          ...everyWay("std"),
          ...["to:copy", ...everyWay("copy")],
          ...["reuse-closed:own-1", ...everyWay("own")],
          ...["reuse-closed:", ...everyWay("back")],
          ...["reuse-moved:own-2", "f:own\\x00\\xFF", "set-stdout", "to:out", "w:é"],
          ...["to:conout", ...everyWay("conout"), "set-stdout", "to:out", "w:set\\n"],
          ...["to:conout-write-only", ...everyWay("write-only")],
          ...["overlapped-file:own-3", "w:é", "f-overlapped:x"],
          ...["to:conin", "w:input\\n", "f:input\\n"],
        ],
        flags,
      );
      const redirected = text("std") + text("copy") + text("back");
      const all = `${redirected}${text("conout")}set\n${text("write-only")}`;
      expect(raw).toBe(all);
      expect(stdout).toBe(flags.includes("--quiet") ? "" : flags.includes("--console") ? all : redirected);
      expect(box.read("own-1")).toBe(text("own"));
      expect(box.bytes("own-2").toString("hex")).toBe("6f776e00ffc3a9");
      expect(box.read("own-3")).toBe("éx");
    });
  });

  test("a console that the program makes later is captured", async () => {
    const { raw } = await sandbox(arch).act(["w:before\\n", "new-console", "w:é after\\n", "f:file\\n"], ["--console"]);
    expect(raw).toBe("before\né after\nfile\n");
  });
});

describe.each([
  ["16", "utf16le"],
  ["8", "utf8"],
  ["w", "utf16le"],
])("wprintf after _setmode to mode %s", (mode, encoding) => {
  test.each([[[]], [["--console"]]])("is logged as text with the flags %j, and the mode stays", async (flags) => {
    const box = sandbox(flags.length === 0 ? "x64" : "x86");
    const steps = ["report:calls", `crt-wide:${mode}:кошка 日本国`];
    await (await box.startBare("actor.exe", steps)).done;
    const modeWithout = box.read("calls");
    const { log, bytes } = await box.act(steps, flags);
    expect(log).toBe("кошка 日本国\n");
    expect(box.read("calls")).toBe(modeWithout);
    if (flags.length === 0) expect(bytes).toEqual(Buffer.from("кошка 日本国\r\n", encoding));
  });
});

test("bytes in a legacy code page reach the redirect untouched, and the log decoded", async () => {
  const { bytes, log } = await sandbox().act([
    "cp:866",
    "f:\\xAA\\xAE\\xE8\\xAA\\xA0\\n",
    "cp:932",
    "f:\\x93",
    "f:\\xFA\\n",
  ]);
  expect(bytes.toString("hex")).toBe("aaaee8aaa00a93fa0a");
  expect(log).toBe("кошка\n日\n");
});

test("--input-encoding overrides the code page", async () => {
  const { log } = await sandbox().act(["cp:437", "f:\\xEA\\xEE\\xF8\\xEA\\xE0\\n"], ["--input-encoding", "cp1251"]);
  expect(log).toBe("кошка\n");
});

test("a reader that closes stdout makes the program's writes fail, and contap says nothing", async () => {
  const box = sandbox();
  const running = box.contap(["run", "actor.exe", "report:calls", "until-failure:y\\n"], { stdio: ["ignore", "pipe"] });
  running.child.stdout.once("data", () => running.child.stdout.destroy());
  expect(await running).toMatchObject({ status: 0, stderr: "" });
  expect(box.read("calls")).toMatch(/^W result=0 count=0 error=\d+\n$/);
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cursor, draw, fill, REST, type Step, screen, settledOf, text, textsOf, times, watch } from "./events.js";

const block = (state: number): string => `speed ${state}\nheat ${state}\n`;
const written = (lines: string[]): string => lines.map((line) => `${line}\n`).join("");
/** A word without digits, which is another for each number. */
const word = (n: number): string => [...String(n)].map((digit) => "abcdefghij"[Number(digit)]).join("");

const ERASERS: [string, (rows: number) => Step[]][] = [
  ["SetConsoleCursorPosition and then a fill", (rows) => [cursor(-rows), fill({ length: 120 * rows })]],
  ["a fill and then SetConsoleCursorPosition", (rows) => [fill({ down: -rows, length: 120 * rows }), cursor(-rows)]],
  ["ESC[F and ESC[J", (rows) => [`\x1b[${rows}F\x1b[J`]],
  ["erasing line by line", (rows) => ["\x1b[A\x1b[2K".repeat(rows)]],
  ["deleting lines", (rows) => [`\x1b[${rows}A\x1b[${rows}M`]],
];

describe("a redrawn block", () => {
  test.each<[string, Step[]]>([
    ...ERASERS.map(([name, erase]): [string, Step[]] => [name, erase(2)]),
    ["SetConsoleCursorPosition", [cursor(-2)]],
    ["ESC[A", ["\x1b[2A"]],
    ["reverse index", ["\x1bM\x1bM"]],
    ["absolute position", ["\x1b[H"]],
  ])("leaves its first and last states when it is redrawn by %s", (_, up) => {
    const steps = [block(0), ...times<Step>(1000, (index) => [...up, block(index + 1)]), "done\n"];
    expect(textsOf(steps)).toEqual(["speed 0", "heat 0", "speed 1000", "heat 1000", "done"]);
    expect(settledOf(steps)).toEqual(["speed 1000", "heat 1000", "done"]);
  });

  test("gives its whole last state, rows that have not changed too", () => {
    expect(textsOf(["x\n\n1\n", cursor(-3), "x\n\n2\n"])).toEqual(["x", "", "1", "x", "", "2"]);
  });

  test("is not repeated if it ends as it began", () => {
    expect(textsOf([block(0), cursor(-2), block(1), cursor(-2), block(0)])).toEqual(["speed 0", "heat 0"]);
  });

  test("has no last state if it is erased", () => {
    expect(textsOf([block(0), "\x1b[2A", block(1), "\x1b[2A\x1b[J"])).toEqual(["speed 0", "heat 0"]);
  });

  test.each<[string, (output: string) => Step[]]>([
    ["a console with a tall buffer", (output) => [cursor(-40), output]],
    ["a redirected stream", (output) => [text(`\x1b[40A${output}`, { screen: 1 })]],
  ])("may be taller than the window of %s", (name, again) => {
    const tall = (state: number): string[] => times(40, (row) => `${row}:${state}`);
    const first = text(written(tall(0)), name.includes("stream") ? { screen: 1 } : {});
    expect(textsOf([first, ...times(5, (index) => again(written(tall(index + 1))))])).toEqual([...tall(0), ...tall(5)]);
  });

  test("below a scrolling region stays apart from the lines in the region", () => {
    const steps = times(50, (index) => `\x1b7\x1b[30;1Hprogress ${index}%\x1b8line ${index}\n`);
    expect(textsOf(["\x1b[1;29r", ...steps])).toEqual([...times(50, (index) => `line ${index}`), "", "progress 49%"]);
  });

  test("that grows, shrinks and changes its words leaves its first state and its last", () => {
    const frame = fc.tuple(fc.integer({ min: 1, max: 12 }), fc.boolean());
    const property = fc.property(
      fc.array(frame, { minLength: 2 }),
      fc.constantFrom(...ERASERS),
      (shapes, [, erase]) => {
        const frames = shapes.map(([rows, renamed], n) =>
          times(rows, (row) => `${word(renamed ? 99 * (n + 1) + row : row)} ${n}`),
        );
        const steps = frames.flatMap((lines, n) => [...(n > 0 ? erase(frames[n - 1].length) : []), written(lines)]);
        expect(textsOf([screen(120, 30), "top\n", ...steps, "end\n"])).toEqual([
          "top",
          ...frames[0],
          ...frames.at(-1),
          "end",
        ]);
      },
    );
    fc.assert(property, { seed: 20_260_303, numRuns: 500 });
  });
});

describe.each(ERASERS)("messages above a block that is erased by %s", (_, erase) => {
  const messages = (round: number, count: number): string[] => times(count, (index) => `built ${round}.${index}`);
  const run = (count: number, rows: (round: number) => string[]) =>
    watch([
      screen(120, 30),
      written(["top", ...rows(0)]),
      ...times<Step>(40, (round) => [...erase(3), written([...messages(round, count), ...rows(round + 1)])]),
    ]);

  test.each([1, 2, 5, 40])("are logged at once, %i at a time, and the block twice", (count) => {
    const rows = (round: number) => [`title ${round}`, `speed ${round}`, "static"];
    const { screens, texts } = run(count, rows);
    const early = ["top", ...rows(0), ...times(40, (round) => messages(round, count))];
    expect(texts()).toEqual(early);
    screens.end();
    expect(texts()).toEqual([...early, ...rows(40)]);
  });

  test.each<[string, (round: number) => string[]]>([
    ["its title", (round) => [`at ${word(round)}`, `speed ${round}`, "static"]],
    ["every word", (round) => times(3, (row) => `at ${word(3 * round + row)}`)],
  ])("leave the block twice, though %s changes", (_, rows) => {
    const { screens, texts } = run(1, rows);
    screens.end();
    expect(texts()).toEqual(["top", ...rows(0), ...times(40, (round) => messages(round, 1)), ...rows(40)]);
  });
});

describe("the lines after a block", () => {
  const redrawn = [block(0), "\x1b[2A", block(1)];
  const both = ["speed 0", "heat 0", "speed 1", "heat 1"];

  test("wait for a rest, which the block alone does not ask for", () => {
    const { screens, feed, texts } = watch(redrawn);
    expect(screens.waits.size).toBe(0);
    feed(["done\n"]);
    expect([screens.waits.get(0)?.ms, texts()]).toEqual([1000, ["speed 0", "heat 0"]]);
    feed([REST, "more\n"]);
    expect([screens.waits.size, texts()]).toEqual([0, [...both, "done", "more"]]);
  });

  test("do not wait once the cursor is shown again", () => {
    expect(watch(["\x1b[?25l", ...redrawn, "\x1b[?25hdone\n"]).texts()).toEqual([...both, "done"]);
  });

  test("do not wait past half a window of them", () => {
    const lines = times(16, (index) => `line ${index}`);
    expect(watch([...redrawn, written(lines)]).texts()).toEqual([...both, ...lines]);
  });

  test("wait longer after a rest that came too early", () => {
    const { screens } = watch([...redrawn, "fan 1\n", REST, "\x1b[3A", block(2), "fan 2\nload 2\n"]);
    expect(screens.waits.get(0)?.ms).toBe(60_000);
  });

  test("that it has left behind are logged at a rest, while it goes on", () => {
    const { feed, texts } = watch(["test 0%\n", "\x1b[Atest 100%\ntest 0%\n", "\x1b[Atest 50%\n", REST]);
    expect(texts()).toEqual(["test 0%", "test 100%"]);
    feed(["\x1b[Atest 60%\n", REST]);
    expect(texts()).toHaveLength(2);
  });
});

describe("a status line above the text", () => {
  const lines = times(200, (index) => `line ${index}`);

  test("that covers one line after another hides none of them from the log", () => {
    const steps = lines.flatMap((line, index) => [`${line}\n`, draw(-Math.min(index + 2, 29), 0, `status ${index}`)]);
    const log = textsOf([screen(120, 30), "status\n", ...steps]);
    expect(log).toEqual(expect.arrayContaining(lines));
    expect(log.length).toBeLessThan(2.5 * lines.length);
  });

  test("that has left the window is logged alone, and holds up no line", () => {
    const steps = lines.slice(50).flatMap((line, index) => [`${line}\n`, draw(-index - 52, 0, `status ${index}`)]);
    const { screens, texts } = watch([
      screen(120, 30, { height: 9001 }),
      written(["status", ...lines.slice(0, 50)]),
      ...steps,
    ]);
    expect(texts()).toEqual(["status", ...lines]);
    screens.end();
    expect(texts()).toEqual(["status", ...lines, "status 149"]);
  });
});

describe("a program that clears the screen", () => {
  const frames = (count: number) => times(count, (index) => `\x1b[2J\x1b[H${block(index)}`);

  test("for each frame leaves the first and the last", () => {
    expect(textsOf([...frames(100), "done\n"])).toEqual(["speed 0", "heat 0", "speed 99", "heat 99", "done"]);
    expect(textsOf([...frames(100), "\x1b[2J\x1b[Hbye\n"]).slice(2)).toEqual(["speed 99", "heat 99", "bye"]);
    expect(settledOf(frames(100))).toEqual(["speed 99", "heat 99"]);
  });

  test("for a few pages, for pages that stay a while, or for other words keeps them all", () => {
    expect(textsOf(frames(5))).toHaveLength(10);
    expect(textsOf(frames(20).flatMap((frame) => [frame, REST]))).toHaveLength(40);
    expect(textsOf(times(20, (index) => `\x1b[2J\x1b[Hpage\n${word(index)}\n`))).toHaveLength(40);
  });

  test.each(["", "\x1b[2J"])("on the alternate screen leaves its last frame alone, also after %j", (last) => {
    const steps = [
      "before\n\x1b[?1049h",
      ...times(50, (n) => `\x1b[2J\x1b[H${word(n)}\nrow\n`),
      `${last}\x1b[?1049lafter\n`,
    ];
    expect(textsOf(steps)).toEqual(["before", word(49), "row", "after"]);
    expect(settledOf(steps)).toEqual(["before", "after"]);
  });
});

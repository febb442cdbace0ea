import { expect, test } from "vitest";
import { formatTime, parseMask, parseSize, parseTime } from "../../host/options/units.js";

test.each([
  ["500ms", 500],
  ["30s", 30_000],
  ["1.5 H", 5_400_000],
  ["1h30m", 5_400_000],
  ["2min", 120_000],
  ["40d", 3_456_000_000],
  [250, 250],
])("the time %j is %d ms", (given, milliseconds) => {
  expect(parseTime(given)).toBe(milliseconds);
  expect(parseTime(formatTime(milliseconds))).toBe(milliseconds);
});

test.each(["30", "", "s", "-1s", "1s later", "1,5s", -1, Number.NaN, Number.POSITIVE_INFINITY])(
  "%j is no time",
  (given) => {
    expect(parseTime(given)).toBeUndefined();
  },
);

test.each([
  ["4096", 4096],
  ["64k", 65_536],
  ["10 MB", 10_485_760],
  ["1.5GiB", 1_610_612_736],
  ["0", undefined],
  ["ten", undefined],
  ["1x", undefined],
])("the size %j is %j", (given, bytes) => expect(parseSize(given)).toBe(bytes));

test("a mask has up to 64 bits, and at least one", () => {
  expect(["0x0C", "0b11", "12", 5, 1n << 63n].map(parseMask)).toEqual([12n, 3n, 12n, 5n, 1n << 63n]);
  expect(["0", "-1", "C", "1,2", 1n << 64n, 2 ** 60, 1.5].map(parseMask)).toEqual(Array(7).fill(undefined));
});

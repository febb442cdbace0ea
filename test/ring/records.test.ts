import fc from "fast-check";
import { expect, test } from "vitest";
import { RECORD, TYPE } from "../../agent/shared/layout.js";
import { parseEvent } from "../../host/logs/event-schema.js";
import { DamagedRingError, RecordReader } from "../../host/ring/records.js";
import { cells, eventsOf, ON_CONSOLE, ring, words } from "./ring.js";

const SEED = { seed: 20261220 };

test("neighbours from one source are joined, and others are not", () => {
  const records = [
    { text: "a" },
    { text: "bc" },
    { text: "d", stream: 2 },
    { text: "e", pid: 8 },
    { text: "f", pid: 8, tick: 1 },
  ];
  expect(eventsOf([ring(records)]).map(({ text, stream, pid }) => [text, stream, pid])).toEqual([
    ["abc", "stdout", 4],
    ["d", "stderr", 4],
    ["e", "stdout", 8],
    ["f", "stdout", 8],
  ]);
});

test("a long run of neighbours comes whole, in events that the screen need not copy", () => {
  const texts = Array.from({ length: 1000 }, (_, index) => `line ${index} 😀\n`);
  const events = eventsOf([ring(texts.map((text) => ({ text })))]).map(({ text }) => text);
  expect(events.join("")).toBe(texts.join(""));
  expect(events).toHaveLength(2);
  expect(events[0].length).toBeLessThanOrEqual(8192);
});

test("a surrogate waits for its own process and stream", () => {
  const events = eventsOf([
    ring([{ text: "\uD83D" }, { text: "x", pid: 8 }, { text: "\uDE00", stream: 2 }, { text: "\uDE00" }]),
  ]);
  expect(events.map(({ text }) => text)).toEqual(["x", "\uFFFD", "😀"]);
});

test("any cutting of the ring into batches gives the same text", () => {
  fc.assert(
    fc.property(fc.array(fc.string({ unit: "binary" })), fc.integer({ min: 1, max: 64 }), (texts, size) => {
      const bytes = ring(texts.map((text) => ({ text })));
      const batches = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
        bytes.subarray(i * size, (i + 1) * size),
      );
      expect(
        eventsOf(batches)
          .map(({ text }) => text)
          .join(""),
      ).toBe(texts.join(""));
    }),
    SEED,
  );
});

test.each([
  ["position", RECORD.POSITION, 1],
  ["size", RECORD.SIZE + 3, 0x7f],
  ["size, made odd", RECORD.SIZE, 3],
  ["type", RECORD.TYPE, 99],
  ["type, for its size", RECORD.TYPE, TYPE.FILL],
  ["stream", RECORD.STREAM, 0],
])("a record with a wrong %s is damage, and those before it are kept", (_name, offset, value) => {
  const bytes = ring([{ text: "ok" }, { text: "no" }]);
  bytes[RECORD.HEADER + 4 + offset] = value;
  const seen = [];
  expect(() => new RecordReader().read(bytes, ({ payload }) => seen.push(payload.toString("utf16le")))).toThrow(
    DamagedRingError,
  );
  expect(seen).toEqual(["ok"]);
});

test("a size that reaches past the last byte leaves the reader in mid-record", () => {
  const [bytes, reader] = [ring([{ text: "ok" }]), new RecordReader()];
  bytes[RECORD.SIZE] = 8;
  reader.read(bytes, () => expect.unreachable());
  expect(reader.isInMidRecord).toBe(true);
});

test("garbage anywhere gives well-formed events or a DamagedRingError, and nothing else", () => {
  const sound = ring([
    { text: "héllo" },
    { type: TYPE.BYTES, codePage: 932, payload: Buffer.from("93fa", "hex") },
    ...[
      { type: TYPE.SCREEN, payload: words(20, 5, 9, 3, 1, 2, 0, 7) },
      { type: TYPE.CURSOR, payload: words(-1, 1, 2) },
      { type: TYPE.FILL, payload: words(0, 0, 0, 80, 80, 32) },
      { type: TYPE.DRAW, payload: cells(0, "drawn") },
      { type: TYPE.SCROLL, payload: words(0, 1, 0, 3, 20, 0, 0, 9, 20, -1, 0, 32) },
      { type: TYPE.ROW, payload: cells(0, "old") },
      { type: TYPE.CONTENTS, payload: words(20, 5, 9, 3, 1, 2, 0, 7) },
      { type: TYPE.READ, payload: words(1, 0, 0, 5) },
    ].map((record) => ({ ...record, stream: ON_CONSOLE })),
  ]);
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { minLength: 1 }), (changes) => {
      const bytes = Buffer.from(sound);
      for (const [offset, value] of changes) bytes[offset] = value;
      try {
        for (const event of eventsOf([bytes])) expect(parseEvent(event)).toEqual({ event });
      } catch (error) {
        if (!(error instanceof DamagedRingError)) throw error;
      }
    }),
    { ...SEED, numRuns: 1000 },
  );
});

test.each([
  [0x56, 0x07],
  [0x5c, 0x0c],
  [0x1e, 0x1e],
  [0x8056, 0x8007],
])("on a console whose own colours are 0x56, the attribute %i is logged as %i", (given, logged) => {
  expect(eventsOf([ring([{ type: TYPE.ATTRIBUTE, payload: words(given) }])], 0x56)[0].attribute).toBe(logged);
});

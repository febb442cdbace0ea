import * as v from "valibot";
import type { CaptureEvent } from "../events.js";

/** The end of the year 9999, less a day for the UTC offset: a later time has no four-digit year. */
const LAST_TIME = Date.UTC(9999, 11, 30);

const integer = v.pipe(v.number(), v.safeInteger());
const count = v.pipe(integer, v.minValue(0));
const size = v.pipe(count, v.maxValue(0xffff));
const text = v.pipe(
  v.string(),
  v.transform((value) => value.toWellFormed()),
);
const common = { time: v.pipe(v.number(), v.minValue(0), v.maxValue(LAST_TIME)), pid: count };
const output = { ...common, stream: v.picklist(["stdout", "stderr"]) };

const schema = v.variant("type", [
  v.object({
    type: v.literal("start"),
    ...common,
    version: count,
    command: v.string(),
    utcOffset: v.pipe(v.number(), v.minValue(-1440), v.maxValue(1440)),
    columns: size,
    rows: size,
  }),
  v.object({ type: v.literal("spawn"), ...common, parentPid: count, command: v.string() }),
  v.object({ type: v.literal("text"), ...output, text }),
  v.object({ type: v.literal("attribute"), ...output, attribute: count }),
  v.object({ type: v.literal("cursor"), ...output, down: integer, column: integer }),
  v.object({
    type: v.literal("fill"),
    ...output,
    down: integer,
    column: integer,
    length: count,
    width: count,
    character: v.string(),
  }),
  v.object({ type: v.literal("clear"), ...output }),
  v.object({ type: v.literal("exit"), ...common, exitCode: count }),
  v.object({ type: v.literal("warning"), ...common, message: v.string() }),
  v.object({ type: v.literal("end"), ...common }),
]);

const KNOWN_TYPES = new Set<string>(schema.options.map((option) => option.entries.type.literal));

/** An event, what is wrong with it, or neither for a type that a later release added. */
export function parseEvent(value: unknown): { event?: CaptureEvent; problem?: string } {
  const { type } = Object(value);
  if (typeof type !== "string") return { problem: "is no event" };
  if (!KNOWN_TYPES.has(type)) return {};
  const parsed = v.safeParse(schema, value);
  if (!parsed.success) return { problem: `has no valid "${v.getDotPath(parsed.issues[0])}"` };
  // The fields keep the order that they have in the file, so that an event log renders to its own bytes.
  return { event: { ...Object(value), ...parsed.output } };
}

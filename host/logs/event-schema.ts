import { z } from "zod";
import type { CaptureEvent } from "../events.js";

/** The end of the year 9999, less a day for the UTC offset: a later time has no four-digit year. */
const LAST_TIME = Date.UTC(9999, 11, 30);

const count = z.int().nonnegative();
const size = z.int().min(0).max(0xffff);
const text = z.string().transform((value) => value.toWellFormed());
const common = { time: z.number().min(0).max(LAST_TIME), pid: count };
const output = { ...common, stream: z.enum(["stdout", "stderr"]) };

const schema = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("start"),
    ...common,
    version: count,
    command: z.string(),
    utcOffset: z.number().min(-1440).max(1440),
    columns: size,
    rows: size,
  }),
  z.object({ type: z.literal("spawn"), ...common, parentPid: count, command: z.string() }),
  z.object({ type: z.literal("text"), ...output, text }),
  z.object({ type: z.literal("attribute"), ...output, attribute: count }),
  z.object({ type: z.literal("cursor"), ...output, down: z.int(), column: z.int() }),
  z.object({
    type: z.literal("fill"),
    ...output,
    down: z.int(),
    column: z.int(),
    length: count,
    width: count,
    character: z.string(),
  }),
  z.object({ type: z.literal("clear"), ...output }),
  z.object({ type: z.literal("exit"), ...common, exitCode: count }),
  z.object({ type: z.literal("warning"), ...common, message: z.string() }),
  z.object({ type: z.literal("end"), ...common }),
]);

const KNOWN_TYPES = new Set<string>(schema.options.map((option) => option.shape.type.value));

/** An event, what is wrong with it, or neither for a type that a later release added. */
export function parseEvent(value: unknown): { event?: CaptureEvent; problem?: string } {
  const { type } = Object(value);
  if (typeof type !== "string") return { problem: "is no event" };
  if (!KNOWN_TYPES.has(type)) return {};
  const parsed = schema.safeParse(value);
  if (!parsed.success) return { problem: `has no valid "${parsed.error.issues[0]?.path.join(".")}"` };
  // The fields keep the order that they have in the file, so that an event log renders to its own bytes.
  return { event: { ...Object(value), ...parsed.data } };
}

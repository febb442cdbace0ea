// What each option may be, for the command, the library and profiles alike.

import { z } from "zod";
import { messageOf } from "../errors.js";
import { LOG_FORMATS } from "../logs/formats.js";
import { PRIORITIES } from "./options.js";
import { parseMask, parseSize, parseTime } from "./units.js";

/** A value that `parse` reads. It returns undefined, or throws with the reason, for one that it cannot. */
function parsed<I, O>(input: z.ZodType<I>, expected: string, parse: (value: I) => O | undefined): z.ZodType<O, I> {
  return input.transform((value, context) => {
    let reason = "";
    try {
      const result = parse(value);
      if (result !== undefined) return result;
    } catch (error) {
      reason = ` (${messageOf(error)})`;
    }
    context.addIssue({ code: "custom", message: `must be ${expected}, not ${show(value)}${reason}` });
    return z.NEVER;
  }) as z.ZodType<O, I>;
}

export function show(value: unknown): string {
  if (typeof value === "string") return `"${value}"`;
  if (Array.isArray(value)) return "a list";
  return typeof value === "object" && value !== null && !(value instanceof RegExp) ? "an object" : String(value);
}

/** One value stands for a list of one. */
function list<T extends z.ZodType>(item: T) {
  return z.preprocess((value) => (Array.isArray(value) ? value : [value]), z.array(item));
}

function compile(source: string | RegExp): RegExp | undefined {
  // The g and y flags would make a pattern remember where it last matched.
  if (source instanceof RegExp) return new RegExp(source.source, source.flags.replace(/[gy]/g, ""));
  if (source === "") return undefined;
  return source.startsWith("(?i)") ? new RegExp(source.slice(4), "i") : new RegExp(source);
}

const text = z.string().refine((value) => !value.includes("\0"), "must not hold a NUL character");
const path = text.refine((value) => value !== "", "must not be empty");
const flag = z.boolean();
const stringOrNumber = z.union([z.string(), z.number()], "must be a string or a number");
const patternSource = z.union([z.string(), z.instanceof(RegExp)], "must be a regular expression in a string");
const pattern = parsed(patternSource, "a regular expression", compile);
const time = parsed(stringOrNumber, "a time such as 500ms, 30s or 2h", parseTime);
const limit = parsed(
  stringOrNumber,
  "a time above zero, such as 500ms, 30s or 2h",
  (value) => parseTime(value) || undefined,
);
const callback = z.custom<(message: string) => void>((value) => typeof value === "function", "must be a function");

const answer = parsed(
  z.union([z.string(), z.strictObject({ prompt: patternSource, text })], 'must be "regex=>text" or { prompt, text }'),
  '"regex=>text"',
  (value) => {
    if (typeof value === "string" && !value.includes("=>")) return undefined;
    const at = typeof value === "string" ? value.lastIndexOf("=>") : 0;
    const given = typeof value === "string" ? { prompt: value.slice(0, at), text: value.slice(at + 2) } : value;
    const prompt = compile(given.prompt);
    return prompt && { prompt, text: given.text };
  },
);

const LOG_FILES = {
  logs: list(path),
  format: z.enum(LOG_FORMATS),
  append: flag,
  encoding: z.string(),
  eol: z.enum(["lf", "crlf"]),
  timestamps: flag,
  fsync: flag,
  maxSize: parsed(stringOrNumber, "a size such as 500KB or 10MB", parseSize),
};

const WATCHING = {
  quiet: flag,
  inputEncoding: z.string(),
  noChildren: flag,
  waitChildren: flag,
  timeout: limit,
  idleTimeout: limit,
  failOn: list(pattern),
  crashOn: list(pattern),
  passOn: list(pattern),
  keepGoing: flag,
  grace: time,
  metrics: z.record(z.string().min(1), pattern),
  answers: list(answer),
  noPause: flag,
  result: path,
};

const STARTING = {
  console: flag,
  cwd: path,
  env: z.record(z.string().regex(/^[^=\0]+$/), text),
  affinity: parsed(
    z.union([z.string(), z.number(), z.bigint()], "must be a string or a number"),
    "a mask of up to 64 logical processors, such as 0x0C for the third and fourth",
    parseMask,
  ),
  priority: z.enum(PRIORITIES),
  verbatim: flag,
};

const IN_CODE = {
  profile: path,
  echo: flag,
  signal: z.instanceof(AbortSignal),
  handleSignals: flag,
  onProgress: callback,
  onWarning: callback,
};

export const PROFILE_VERSION = 1;

export const SCHEMAS = {
  render: z.strictObject({ ...LOG_FILES, onWarning: callback }).partial(),
  attach: z.strictObject({ ...LOG_FILES, ...WATCHING, ...IN_CODE }).partial(),
  run: z
    .strictObject({ ...LOG_FILES, ...WATCHING, ...STARTING, ...IN_CODE, stdin: z.enum(["write", "inherit"]) })
    .partial(),
  profile: z
    .strictObject({
      $schema: z.string(),
      version: z.literal(PROFILE_VERSION, `must be ${PROFILE_VERSION}; a later one needs a newer contap`),
      description: z.string(),
      ...LOG_FILES,
      ...WATCHING,
      ...STARTING,
    })
    .partial(),
};

/** Options, checked and in the units that the code uses. */
export type Settings = z.output<typeof SCHEMAS.run> & {
  /** The Detours wrapper's log, which only its command can ask for. */
  wrapperLog?: string;
};

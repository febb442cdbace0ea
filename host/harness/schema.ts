// What each option may be, for the command, the library and profiles alike.

import * as v from "valibot";
import { LOG_FORMATS } from "../logs/formats.js";
import {
  answer,
  callback,
  expected,
  flag,
  limit,
  list,
  oneOf,
  parsed,
  path,
  pattern,
  string,
  stringOrNumber,
  table,
  text,
  time,
} from "./kinds.js";
import { PRIORITIES } from "./options.js";
import { parseMask, parseSize } from "./units.js";

const LOG_FILES = {
  logs: list(path),
  format: oneOf(LOG_FORMATS),
  append: flag,
  encoding: string,
  eol: oneOf(["lf", "crlf"]),
  timestamps: flag,
  fsync: flag,
  maxSize: parsed(stringOrNumber, "a size such as 500KB or 10MB", parseSize),
};

const WATCHING = {
  quiet: flag,
  inputEncoding: string,
  noChildren: flag,
  waitChildren: flag,
  timeout: limit,
  idleTimeout: limit,
  failOn: list(pattern),
  crashOn: list(pattern),
  passOn: list(pattern),
  keepGoing: flag,
  grace: time,
  metrics: table(pattern),
  answers: list(answer),
  noPause: flag,
  result: path,
};

const STARTING = {
  console: flag,
  cwd: path,
  env: table(text),
  affinity: parsed(
    v.union([v.string(), v.number(), v.bigint()], expected("a string or a number")),
    "a mask of up to 64 logical processors, such as 0x0C for the third and fourth",
    parseMask,
  ),
  priority: oneOf(PRIORITIES),
  verbatim: flag,
};

const IN_CODE = {
  profile: path,
  echo: flag,
  signal: v.instance(AbortSignal, expected("an AbortSignal")),
  handleSignals: flag,
  onProgress: callback,
  onWarning: callback,
};

const PROFILE_VERSION = 1;

const PROFILE_HEAD = {
  // First, because a later version may have keys that we lack, and then its version is the thing to say.
  version: v.literal(PROFILE_VERSION, `must be the number ${PROFILE_VERSION}; a later one needs a newer contap`),
  $schema: string,
  description: string,
};

export const SCHEMAS = {
  render: v.partial(v.strictObject({ ...LOG_FILES, onWarning: callback })),
  attach: v.partial(v.strictObject({ ...LOG_FILES, ...WATCHING, ...IN_CODE })),
  run: v.partial(
    v.strictObject({ ...LOG_FILES, ...WATCHING, ...STARTING, ...IN_CODE, stdin: oneOf(["write", "inherit"]) }),
  ),
  profile: v.partial(v.strictObject({ ...PROFILE_HEAD, ...LOG_FILES, ...WATCHING, ...STARTING })),
};

/** Options, checked and in the units that the code uses. */
export type Settings = v.InferOutput<typeof SCHEMAS.run> & {
  /** The Detours wrapper's log, which only its command can ask for. */
  wrapperLog?: string;
};

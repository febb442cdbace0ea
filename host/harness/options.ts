// The options of `run` and `attach`, as callers write them. docs/api.md describes each.

import type { LogFormat } from "../logs/formats.js";

/** A string is compiled as a JavaScript regular expression; a leading `(?i)` makes it ignore case. */
export type Pattern = string | RegExp;
/** Milliseconds, or a string with units: `500ms`, `30s`, `1h30m`. */
export type Time = number | string;

export const PRIORITIES = ["idle", "below-normal", "normal", "above-normal", "high", "realtime"] as const;
export type Priority = (typeof PRIORITIES)[number];

export interface LogFileOptions {
  /** Files to write, each in the format that its extension names. */
  logs?: string | string[];
  /** The format of logs whose extension names none. */
  format?: LogFormat;
  append?: boolean;
  encoding?: string;
  eol?: "lf" | "crlf";
  timestamps?: boolean;
  /** Flush logs to the disk, so that they survive a power cut. */
  fsync?: boolean;
  /** Rotate logs at this many bytes, or at a size such as `10MB`. */
  maxSize?: number | string;
  /** Called for each warning. Without it, warnings are only in the result. */
  onWarning?: (message: string) => void;
}

export interface AttachOptions extends LogFileOptions {
  /** A built-in profile's name, or a JSON file. Options given here override its values and add to its lists. */
  profile?: string;
  /** Record only: the program's output goes nowhere but to the logs. */
  quiet?: boolean;
  /** Print the text log on this process's stdout. The default is true with `console`, unless `quiet`. */
  echo?: boolean;
  /** Of bytes that the program itself writes to a redirected handle. The default is to detect it. */
  inputEncoding?: string;
  noChildren?: boolean;
  waitChildren?: boolean;
  timeout?: Time;
  idleTimeout?: Time;
  failOn?: Pattern | Pattern[];
  /** Like `failOn`, with the verdict `crashed`. */
  crashOn?: Pattern | Pattern[];
  /** At least one must match, or the run has failed. */
  passOn?: Pattern | Pattern[];
  /** A matched failure does not end the run. */
  keepGoing?: boolean;
  /** How long to keep reading after a matched failure, for its details. The default is 1 s. */
  grace?: Time;
  /** Each takes the first group of its last match, as a number if it is one. */
  metrics?: Record<string, Pattern>;
  /** Lines to type at prompts, as objects or as `regex=>text`. */
  answers?: (string | { prompt: Pattern; text: string })[];
  noPause?: boolean;
  /** A file for the result, as JSON. */
  result?: string;
  /** Aborting ends a run's processes, or detaches from an attached one. The capture still resolves. */
  signal?: AbortSignal;
  /** Treat this process's Ctrl-C, closed console and SIGTERM as the command does. */
  handleSignals?: boolean;
  /** Called with the steps of the one-time set-up on Linux. */
  onProgress?: (message: string) => void;
}

export interface RunOptions extends AttachOptions {
  /** Give the program a hidden console. */
  console?: boolean;
  cwd?: string;
  /** Added to this process's environment. */
  env?: Record<string, string>;
  /** A bit for each logical processor. */
  affinity?: number | bigint | string;
  priority?: Priority;
  /** Join the arguments with spaces and quote none, for programs with rules of their own, such as cmd.exe. */
  verbatim?: boolean;
  /** `write` (the default): the program reads what `write()` and `answers` give. `inherit`: this process's stdin. */
  stdin?: "write" | "inherit";
}

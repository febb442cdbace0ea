import { flag, list, path, pattern, table, time } from "../kinds.js";

export const VERDICT = {
  /** A built-in profile's name, or a JSON file. Options given here override its values and add to its lists. */
  profile: { kind: path, value: "<name|file>", help: "options from a JSON file, or y-cruncher" },
  failOn: { kind: list(pattern), value: "<regex>", help: "fail if a line matches; repeatable" },
  /** Like `failOn`, with the verdict `crashed`. */
  crashOn: { kind: list(pattern), value: "<regex>", help: "the same, with the verdict crashed" },
  /** At least one must match, or the run has failed. */
  passOn: { kind: list(pattern), value: "<regex>", help: "fail unless a line matches; repeatable" },
  keepGoing: { kind: flag, help: "do not end the run at a failure" },
  grace: { kind: time, value: "<time>", help: "keep reading this long after a failure (default: 1s)" },
  /** Each takes the first group of its last match, as a number if it is one. */
  metrics: {
    kind: table(pattern),
    flag: "--metric",
    value: "<name=regex>",
    help: "take a number or text from the output; repeatable",
  },
  result: { kind: path, value: "<file>", help: "write the result as JSON" },
};

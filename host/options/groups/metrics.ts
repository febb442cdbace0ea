import { list, oneOf, pattern, string, table } from "../kinds.js";

export const METRICS = {
  /** Each takes the first group of its last match, as a number if it is one. */
  metrics: {
    kind: table(pattern),
    flag: "--metric",
    value: "<name=regex>",
    help: "take a number or text from the output; repeatable",
  },
  /** The names of metrics. */
  keepFirst: { kind: list(string), value: "<name>", help: "keep that metric's first match, not its last; repeatable" },
  /** For a metric's name, the heading that its lines stand under. */
  section: { kind: table(pattern), value: "<name=regex>", help: "match that metric only under a heading; repeatable" },
  /** By default a section ends with its first run of matching lines, or at another metric's heading. */
  sectionEnd: { kind: table(pattern), value: "<name=regex>", help: "and only until such a line; repeatable" },
  decimal: {
    kind: oneOf(["point", "comma"]),
    value: "<point|comma>",
    help: "how the program writes numbers: 1,234.5 or 1.234,5",
  },
};

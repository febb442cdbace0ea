import { count, flag } from "../kinds.js";

export const DEFAULT_RUNS = 5;
const MAX_RUNS = 10_000;

export const REPEATING = {
  runs: { kind: count(1, MAX_RUNS), value: "<n>", help: `how many runs to measure (default: ${DEFAULT_RUNS})` },
  warmup: { kind: count(0, MAX_RUNS), value: "<n>", help: "how many runs to make before those (default: 0)" },
  /** Without it, each run is `quiet`. */
  showOutput: { kind: flag, help: "pass the program's text on, which costs it time" },
};

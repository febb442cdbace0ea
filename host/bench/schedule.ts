import { statSync } from "node:fs";
import { extname } from "node:path";
import { STDOUT } from "../logs/destination.js";
import type { Settings } from "../options/commands.js";
import { DEFAULT_RUNS } from "../options/groups/repeating.js";

/** Windows has the last in every folder. */
const DEVICE = /^(\/dev\/(std|fd\/)|[\\/]{2}\.[\\/]|(nul|con|conout\$|com\d):?$)/i;

/** One run that is to be made. */
export interface Turn {
  warmup: boolean;
  /** From 1, among the warm-ups or among the measured runs. */
  number: number;
  /** Such as `warm-up 1 of 2`. */
  name: string;
  logs: string[];
}

/** The warm-ups, then the measured runs. */
export function scheduleOf({ warmup = 0, runs = DEFAULT_RUNS, logs = [] }: Settings): Turn[] {
  const shared = logs.filter(isStream);
  const turns = (count: number, warmup: boolean): Turn[] =>
    Array.from({ length: count }, (_, index) => {
      const number = index + 1;
      // A dot before the number would give the names of rotated parts.
      const suffix = `${warmup ? "-warmup" : ""}-${String(number).padStart(String(count).length, "0")}`;
      return {
        warmup,
        number,
        name: `${warmup ? "warm-up" : "run"} ${number} of ${count}`,
        logs: logs.map((log) => (shared.includes(log) ? log : withSuffix(log, suffix))),
      };
    });
  return [...turns(warmup, true), ...turns(runs, false)];
}

function withSuffix(file: string, suffix: string): string {
  const extension = extname(file);
  return file.slice(0, file.length - extension.length) + suffix + extension;
}

/** Whatever is no file keeps its name: a stream takes one run after another, and a folder is refused as for `run`. */
function isStream(log: string): boolean {
  if (log === STDOUT || DEVICE.test(log)) return true;
  try {
    return !statSync(log).isFile();
  } catch {
    return false;
  }
}

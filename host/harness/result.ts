export const RESULT_VERSION = 1;

export type Verdict = "passed" | "failed" | "crashed" | "timed-out" | "cancelled" | "detached";

export interface ProcessResult {
  pid: number;
  /** Null for the first program. */
  parentPid: number | null;
  /** The program's file name. */
  name: string;
  command: string;
  /** All 32 bits, unsigned. Null if the process was still running when the capture ended. */
  exitCode: number | null;
  /** Such as `0xC0000005, access violation`. */
  crash: string | null;
  /** False if the process ran without hooks, so that its text is missing. */
  captured: boolean;
}

export interface Result {
  version: number;
  verdict: Verdict;
  /** One sentence on why. */
  reason: string;
  /** The first program's, all 32 bits, unsigned. Null if it never started or still runs. */
  exitCode: number | null;
  /** What the command exits with. */
  exitStatus: number;
  /** ISO 8601, UTC. */
  startedAt: string;
  /** The run's length, less `injectionMs`. */
  durationMs: number;
  /** How long children were held to be hooked. */
  injectionMs: number;
  metrics: Record<string, number | string>;
  /** The first program, then the others in the order in which they started. */
  processes: ProcessResult[];
  /** The last 50 lines of the text log. */
  lastLines: string[];
  warnings: string[];
  /** Failures of contap itself in mid-run, such as a log on a full disk. Any makes `exitStatus` 125. */
  errors: string[];
}

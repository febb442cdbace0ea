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

/** One match of a metric. */
export interface Sample {
  /** Since the run's start. */
  timeMs: number;
  value: number | string;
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
  /** The run's length, with nothing subtracted. */
  wallMs: number;
  /** `wallMs` less `injectionMs`, which is too short for a program that worked on while its child was held. */
  durationMs: number;
  /** How long children were held to be hooked. */
  injectionMs: number;
  /** The processor time of all its processes, user and kernel. Null if it never started. */
  cpuMs: number | null;
  /** The peak memory of all its processes. Null if it never started. */
  peakMemoryBytes: number | null;
  metrics: Record<string, number | string>;
  /** Each metric's matches. Past 1,000 they are thinned, and keep their spikes and dips. */
  series: Record<string, Sample[]>;
  /** The first program, then the others in the order in which they started. */
  processes: ProcessResult[];
  /** The last 50 lines of the text log. */
  lastLines: string[];
  warnings: string[];
  /** Failures of contap itself in mid-run, such as a log on a full disk. Any makes `exitStatus` 125. */
  errors: string[];
}

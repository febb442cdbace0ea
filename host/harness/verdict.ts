import type { Settings } from "../options/commands.js";
import { describeExitCode, STATUS_CONTROL_C_EXIT } from "./crashes.js";
import type { ProcessResult, Result, Verdict } from "./result.js";

/** Why a capture was cut short. */
export interface Stop {
  /** `passed` stands for the end of `duration`, and holds only if nothing else is wrong. */
  verdict: Exclude<Verdict, "crashed">;
  reason: string;
  /** Set where being stopped is no bad news, as when the reader of a pipe has seen enough. */
  benign?: boolean;
  /** Set where the cause is silence. */
  idle?: boolean;
}

/** A line that matched `failOn` or `crashOn`. */
export interface Match {
  verdict: "failed" | "crashed";
  text: string;
}

export interface Evidence {
  settings: Settings;
  /** Whether contap started the program, rather than attached to it. */
  spawns: boolean;
  processes: ProcessResult[];
  failure: Match | undefined;
  pass: string | undefined;
  stop: Stop | undefined;
  /** Whether it was contap that ended the first program. */
  killed: boolean;
  /** Whether text was missed, which may have held a failure. */
  blind: boolean;
  /** Whether the program's stdout is known to be no console. */
  redirected: boolean;
  /** Whether it wrote any text. */
  heard: boolean;
  errors: string[];
}

export type Judgement = Pick<Result, "verdict" | "reason" | "exitStatus">;

export const CONTAP_FAILED = 125;
const TIMED_OUT = 124;
/** What shells report for a process that is ended by Ctrl-C. */
export const INTERRUPTED = 130;
const MAX_QUOTE = 500;

export const BUFFERING = "many programs keep their text in a buffer while stdout is redirected, which --console cures";

export function judge(evidence: Evidence, platform: string = process.platform): Judgement {
  const [verdict, reason] = decide(evidence);
  return { verdict, reason, exitStatus: statusOf(verdict, evidence, platform) };
}

/** The worst news wins, and a failure outranks the way in which the run then ended. */
function decide(evidence: Evidence): [Verdict, string] {
  const { settings, processes, failure, pass, stop, blind, errors } = evidence;
  const [first] = processes;
  const crashed = processes.find(({ crash }) => crash !== null);
  // A program that is ended never empties its buffers.
  const hint = stop !== undefined && evidence.redirected && !evidence.heard ? `; ${BUFFERING}` : "";
  if (crashed !== undefined) return ["crashed", `${crashed.name} (pid ${crashed.pid}) ended with ${crashed.crash}`];
  if (failure !== undefined) return [failure.verdict, `the output says: ${quote(failure.text)}`];
  if (stop?.verdict === "timed-out") return [stop.verdict, stop.reason + hint];
  if (stop !== undefined && stop.verdict !== "passed") return [stop.verdict, stop.reason];
  if (blind || first === undefined || (first.exitCode === null && stop === undefined))
    return ["failed", errors.at(-1) ?? "the capture is incomplete"];
  // A console tells all its processes at once, and the program may be gone before we have heard.
  if (first.exitCode === STATUS_CONTROL_C_EXIT) return ["cancelled", `${first.name} was ended by Ctrl-C`];
  if (first.exitCode) return ["failed", `${first.name} exited with code ${describeExitCode(first.exitCode)}`];
  if (pass === undefined && settings.passOn?.length)
    return ["failed", `the output never matched ${settings.passOn.join(" or ")}${hint}`];
  if (stop !== undefined) return ["passed", stop.reason];
  return ["passed", pass === undefined ? `${first.name} exited with code 0` : `the output says: ${quote(pass)}`];
}

function statusOf(verdict: Verdict, evidence: Evidence, platform: string): number {
  const { settings, spawns, processes, stop, killed, errors } = evidence;
  if (errors.length > 0) return CONTAP_FAILED;
  if (verdict === "passed") return 0;
  if (verdict === "timed-out") return TIMED_OUT;
  const asked = wantsVerdict(settings);
  // Detaching is how an attach is meant to end.
  if (verdict === "detached") return spawns && asked ? INTERRUPTED : 0;
  const own = killed ? null : (processes[0]?.exitCode ?? null);
  // Unix keeps only the low byte.
  if (own) return platform === "win32" ? own : own & 0xff || 0xff;
  // Where nobody asked for a verdict, a child's crash is its parent's business, and so is a Ctrl-C that it handles.
  if (!asked && (own === 0 || (verdict === "cancelled" && stop?.benign))) return 0;
  return verdict === "cancelled" ? INTERRUPTED : 1;
}

/** If so, the status 0 of a run means `passed` and nothing else. */
export function wantsVerdict(settings: Settings): boolean {
  const { result, report, duration, inBench } = settings;
  return hasPatterns(settings) || result !== undefined || duration !== undefined || Boolean(report?.length || inBench);
}

export function hasPatterns({ failOn, crashOn, passOn }: Settings): boolean {
  return Boolean(failOn?.length || crashOn?.length || passOn?.length);
}

function quote(line: string): string {
  const text = line.trim();
  return text.length > MAX_QUOTE ? `${text.slice(0, MAX_QUOTE).toWellFormed()}…` : text;
}

import type { Settings } from "../options/commands.js";
import { describeExitCode, STATUS_CONTROL_C_EXIT } from "./crashes.js";
import type { ProcessResult, Result, Verdict } from "./result.js";

/** Why a capture was cut short. */
export interface Stop {
  verdict: Extract<Verdict, "failed" | "timed-out" | "cancelled" | "detached">;
  reason: string;
  /** Set where being stopped is no bad news, as when the reader of a pipe has seen enough. */
  benign?: boolean;
}

/** A line that matched `failOn` or `crashOn`. */
export interface Match {
  verdict: "failed" | "crashed";
  text: string;
}

export interface Evidence {
  settings: Settings;
  processes: ProcessResult[];
  failure: Match | undefined;
  pass: string | undefined;
  stop: Stop | undefined;
  /** Whether it was contap that ended the first program. */
  killed: boolean;
  /** Whether text was missed, which may have held a failure. */
  blind: boolean;
  errors: string[];
}

export type Judgement = Pick<Result, "verdict" | "reason" | "exitStatus">;

const CONTAP_FAILED = 125;
const TIMED_OUT = 124;
/** What shells report for a process that is ended by Ctrl-C. */
const INTERRUPTED = 130;
const MAX_QUOTE = 500;

export function judge(evidence: Evidence, platform: string = process.platform): Judgement {
  const [verdict, reason] = decide(evidence);
  return { verdict, reason, exitStatus: statusOf(verdict, evidence, platform) };
}

/** The worst news wins, and a failure outranks the way in which the run then ended. */
function decide({ settings, processes, failure, pass, stop, blind, errors }: Evidence): [Verdict, string] {
  const [first] = processes;
  const crashed = processes.find(({ crash }) => crash !== null);
  if (crashed !== undefined) return ["crashed", `${crashed.name} (pid ${crashed.pid}) ended with ${crashed.crash}`];
  if (failure !== undefined) return [failure.verdict, `the output says: ${quote(failure.text)}`];
  if (stop !== undefined) return [stop.verdict, stop.reason];
  if (blind || first === undefined) return ["failed", errors.at(-1) ?? "the capture is incomplete"];
  // A console tells all its processes at once, and the program may be gone before we have heard.
  if (first.exitCode === STATUS_CONTROL_C_EXIT) return ["cancelled", `${first.name} was ended by Ctrl-C`];
  if (first.exitCode !== 0)
    return ["failed", `${first.name} exited with code ${describeExitCode(first.exitCode ?? 0)}`];
  if (pass !== undefined) return ["passed", `the output says: ${quote(pass)}`];
  if (settings.passOn?.length) return ["failed", `the output never matched ${settings.passOn.join(" or ")}`];
  return ["passed", `${first.name} exited with code 0`];
}

function statusOf(verdict: Verdict, { settings, processes, stop, killed, errors }: Evidence, platform: string): number {
  if (errors.length > 0) return CONTAP_FAILED;
  if (verdict === "timed-out") return TIMED_OUT;
  if (verdict === "detached") return 0;
  const own = killed ? null : (processes[0]?.exitCode ?? null);
  if (verdict === "cancelled" && own === null) return stop?.benign ? 0 : INTERRUPTED;
  if (own === null) return 1;
  // Unix keeps only the low byte.
  if (own !== 0) return platform === "win32" ? own : own & 0xff || 0xff;
  // Where nobody asked for a verdict, a child's crash is its parent's business.
  return (verdict === "failed" || verdict === "crashed") && wantsVerdict(settings) ? 1 : 0;
}

export function wantsVerdict(settings: Settings): boolean {
  return hasPatterns(settings) || settings.result !== undefined;
}

export function hasPatterns({ failOn, crashOn, passOn }: Settings): boolean {
  return Boolean(failOn?.length || crashOn?.length || passOn?.length);
}

function quote(line: string): string {
  const text = line.trim();
  return text.length > MAX_QUOTE ? `${text.slice(0, MAX_QUOTE).toWellFormed()}…` : text;
}

import { isatty } from "node:tty";
import { openSupervisor, type Supervisor } from "../device/supervisor.js";
import { asContapError } from "../errors.js";
import { adviceOn, caveatOnDuration } from "../harness/advice.js";
import { RESULT_VERSION, type Result } from "../harness/result.js";
import { type Evidence, judge, wantsVerdict } from "../harness/verdict.js";
import { Witness } from "../harness/witness.js";
import { stopKeepingOff } from "../launch/affinity.js";
import type { Plan } from "../launch/plan.js";
import { type Logs, openLogs } from "../logs/logs.js";
import { OutcomeFiles } from "../reports/outcome-files.js";
import { reportOfRun } from "../reports/report.js";
import { Notices } from "./notices.js";
import { type Feeds, Output } from "./output.js";
import { Recording } from "./recording.js";
import { Stopper } from "./stopper.js";

/** One capture, from opening its files to its result. */
export class Lifecycle {
  readonly stopper: Stopper;
  readonly witness: Witness;
  output: Output | undefined;
  recording: Recording | undefined;
  readonly #plan: Plan;
  readonly #feeds: Feeds;
  readonly #notices: Notices;

  constructor(plan: Plan, feeds: Feeds) {
    this.#plan = plan;
    this.#feeds = feeds;
    this.#notices = new Notices(plan.settings.onWarning);
    this.stopper = new Stopper(plan.settings, plan.spawns);
    this.witness = new Witness(plan.settings, {
      onFailure: () => this.stopper.noteFailure(),
      onWarning: (message) => this.#notices.warn(message),
      onError: (message) => this.#notices.fail(message),
      type: (text) => void this.recording?.input?.write(text),
      pressKey: () => this.recording?.input?.pressKey(),
    });
  }

  async live(onStarted: (pid: number) => void): Promise<Result> {
    const { settings } = this.#plan;
    const files = new OutcomeFiles(settings, settings.logs ?? []);
    try {
      if (files.refusal !== undefined) throw files.refusal;
      await this.#capture(onStarted);
      for (const advice of adviceOn(this.#evidence())) this.#notices.warn(advice);
      return await this.#save(files);
    } catch (cause) {
      if (this.stopper.startSignal.aborted) return await this.#save(files);
      const error = asContapError(cause);
      const { message, exitStatus } = error;
      await this.#save(files, { verdict: "failed", reason: message, exitStatus, errors: [message] });
      throw error;
    } finally {
      this.stopper.close();
    }
  }

  async #capture(onStarted: (pid: number) => void): Promise<void> {
    const plan = this.#plan;
    const { stopper } = this;
    const logs = this.#openLogs();
    let supervisor: Supervisor | undefined;
    try {
      const output = this.#createOutput(logs);
      stopper.startSignal.throwIfAborted();
      const driverOptions = { stdio: plan.stdio, signal: stopper.startSignal, onProgress: plan.settings.onProgress };
      supervisor = await openSupervisor(driverOptions, () => this.#onRelayCtrlC());
      const recording = new Recording({ plan, supervisor, output, stopper, notices: this.#notices });
      this.recording = recording;
      const pid = await recording.start();
      await recording.drain(() => onStarted(pid));
    } finally {
      await logs.close();
      if (supervisor !== undefined) await stopKeepingOff(supervisor);
      await supervisor?.close();
    }
  }

  #openLogs(): Logs {
    const { settings } = this.#plan;
    const logs = settings.logs ?? [];
    return openLogs(
      { ...settings, logs, textToStdout: settings.echo },
      {
        onWarning: (message) => this.#notices.warn(message),
        onFailure: (error) => this.#notices.fail(error.message),
        onStdoutClosed: () => {
          if (logs.length === 0 && !wantsVerdict(settings)) this.stopper.noteStdoutClosed();
        },
      },
    );
  }

  #createOutput(logs: Logs): Output {
    const isCmd = (pid: number): boolean => this.recording?.tree.nameOf(pid)?.toLowerCase() === "cmd.exe";
    this.output = new Output({ ...this.#feeds, logs, witness: this.witness, isCmd });
    return this.output;
  }

  /** While Wine reads a terminal, Ctrl-C is a key to it and no signal to us. On Windows, Node has had its own. */
  #onRelayCtrlC(): void {
    if (process.platform === "win32") return;
    if (this.#plan.settings.handleSignals) this.stopper.ctrlC(true);
    else process.kill(process.pid, "SIGINT");
  }

  #evidence(): Evidence {
    const { recording } = this;
    const { settings, spawns } = this.#plan;
    const { failure, pass } = this.witness.watch;
    return {
      settings,
      spawns,
      processes: recording?.endTime === undefined ? [] : recording.tree.processes,
      failure,
      pass,
      stop: this.stopper.stop,
      killed: recording?.killed ?? false,
      blind: this.witness.blind || (recording?.blind ?? false),
      redirected: spawns && !settings.console && !isatty(1),
      heard: this.witness.heard,
      errors: this.#notices.errors,
    };
  }

  #result(): Result {
    const { recording } = this;
    const evidence = this.#evidence();
    const { processes, errors } = evidence;
    const startTime = recording?.startTime ?? Date.now();
    const wallMs = Math.max(Math.round((recording?.endTime ?? startTime) - startTime), 0);
    const injectionMs = Math.round(recording?.tree.injectionMs ?? 0);
    const usage = processes.length === 0 ? undefined : recording?.usage;
    return {
      version: RESULT_VERSION,
      ...judge(evidence),
      exitCode: processes[0]?.exitCode ?? null,
      startedAt: new Date(startTime).toISOString(),
      wallMs,
      durationMs: Math.max(wallMs - injectionMs, 0),
      injectionMs,
      cpuMs: usage?.cpuMs ?? null,
      peakMemoryBytes: usage?.peakMemoryBytes ?? null,
      ...this.witness.watch.measurements(startTime),
      processes,
      lastLines: this.output?.lastLines ?? [],
      // The caveat is not announced, because only the result shows the time that it is about.
      warnings: [...this.#notices.warnings, ...caveatOnDuration({ injectionMs, wallMs })],
      errors,
    };
  }

  async #save(files: OutcomeFiles, failedStart?: Partial<Result>): Promise<Result> {
    const result = (): Result => ({ ...this.#result(), ...failedStart });
    await files.write({
      result,
      report: () => reportOfRun(result(), this.witness.excerpt),
      onFailure: (message) => this.#notices.fail(message),
    });
    return result();
  }
}

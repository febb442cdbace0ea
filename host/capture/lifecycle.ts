import { openSupervisor, type Supervisor } from "../device/supervisor.js";
import { ContapError, messageOf } from "../errors.js";
import { Prompts } from "../harness/prompts.js";
import { RESULT_VERSION, type Result } from "../harness/result.js";
import { ResultFile } from "../harness/result-file.js";
import { judge } from "../harness/verdict.js";
import { Watch } from "../harness/watch.js";
import { stopKeepingOff } from "../launch/affinity.js";
import type { Plan } from "../launch/plan.js";
import { type Logs, openLogs } from "../logs/logs.js";
import { Notices } from "./notices.js";
import { type Feeds, Output } from "./output.js";
import { Recording } from "./recording.js";
import { Stopper } from "./stopper.js";

/** One capture, from opening its files to its result. */
export class Lifecycle {
  readonly stopper: Stopper;
  output: Output | undefined;
  recording: Recording | undefined;
  readonly #plan: Plan;
  readonly #feeds: Feeds;
  readonly #notices: Notices;
  readonly #watch: Watch;

  constructor(plan: Plan, feeds: Feeds) {
    this.#plan = plan;
    this.#feeds = feeds;
    this.#notices = new Notices(plan.settings.onWarning);
    this.stopper = new Stopper(plan.settings, plan.spawns);
    this.#watch = new Watch(plan.settings, () => this.stopper.noteFailure());
  }

  async live(onStarted: (pid: number) => void): Promise<Result> {
    const { settings } = this.#plan;
    let file: ResultFile | undefined;
    try {
      file = settings.result === undefined ? undefined : new ResultFile(settings.result, settings.logs ?? []);
      file?.removeStale();
      await this.#capture(onStarted);
      return await this.#save(file, this.#result());
    } catch (cause) {
      if (this.stopper.startSignal.aborted) return await this.#save(file, this.#result());
      const error = cause instanceof ContapError ? cause : new ContapError("capture", messageOf(cause), { cause });
      const { message, exitStatus } = error;
      await this.#save(file, { ...this.#result(), verdict: "failed", reason: message, exitStatus, errors: [message] });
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
          if (logs.length === 0 && settings.result === undefined) this.stopper.noteStdoutClosed();
        },
      },
    );
  }

  #createOutput(logs: Logs): Output {
    const prompts = new Prompts(this.#plan.settings, {
      type: (text) => void this.recording?.input?.write(text),
      pressKey: () => this.recording?.input?.pressKey(),
    });
    const isCmd = (pid: number): boolean => this.recording?.tree.nameOf(pid)?.toLowerCase() === "cmd.exe";
    this.output = new Output({ ...this.#feeds, logs, watch: this.#watch, prompts, isCmd });
    return this.output;
  }

  /** While Wine reads a terminal, Ctrl-C is a key to it and no signal to us. On Windows, Node has had its own. */
  #onRelayCtrlC(): void {
    if (process.platform === "win32") return;
    if (this.#plan.settings.handleSignals) this.stopper.ctrlC(true);
    else process.kill(process.pid, "SIGINT");
  }

  #result(): Result {
    const { recording } = this;
    const { warnings, errors } = this.#notices;
    const processes = recording?.endTime === undefined ? [] : recording.tree.processes;
    const startTime = recording?.startTime ?? Date.now();
    const injectionMs = Math.round(recording?.tree.injectionMs ?? 0);
    const { failure, pass, metrics } = this.#watch;
    const judgement = judge({
      settings: this.#plan.settings,
      processes,
      failure,
      pass,
      stop: this.stopper.stop,
      killed: recording?.killed ?? false,
      blind: recording?.blind ?? false,
      errors,
    });
    return {
      version: RESULT_VERSION,
      ...judgement,
      exitCode: processes[0]?.exitCode ?? null,
      startedAt: new Date(startTime).toISOString(),
      durationMs: Math.max(Math.round((recording?.endTime ?? startTime) - startTime) - injectionMs, 0),
      injectionMs,
      metrics,
      processes,
      lastLines: this.output?.lastLines ?? [],
      warnings,
      errors,
    };
  }

  async #save(file: ResultFile | undefined, result: Result): Promise<Result> {
    try {
      await file?.write(result);
      return result;
    } catch (error) {
      this.#notices.fail(messageOf(error));
      return this.#result();
    }
  }
}

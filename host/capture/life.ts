import type { Tracked } from "../../agent/shared/messages.js";
import { ContapError, messageOf } from "../errors.js";
import { Prompts } from "../harness/prompts.js";
import { RESULT_VERSION, type Result } from "../harness/result.js";
import { ResultFile } from "../harness/result-file.js";
import type { Settings } from "../harness/schema.js";
import { judge } from "../harness/verdict.js";
import { Watch } from "../harness/watch.js";
import { type Logs, openLogs } from "../logs/logs.js";
import { stopKeepingOff } from "./affinity.js";
import { Ending } from "./ending.js";
import type { InputPlan } from "./input.js";
import { Notices } from "./notices.js";
import { type Feeds, Output } from "./output.js";
import { Running } from "./running.js";
import { openSupervisor, type Supervisor } from "./supervisor.js";

/** How `run` and `attach` differ. */
export interface Plan {
  settings: Settings;
  /** Whether the first program is started by us, and so is ours to end. */
  spawns: boolean;
  input: InputPlan;
  stdio: [boolean, boolean, boolean];
  /** Starts the first program suspended, or finds it running. */
  find(supervisor: Supervisor): Promise<Tracked>;
}

/** One capture, from opening its files to its result. */
export class Life {
  readonly ending: Ending;
  output: Output | undefined;
  running: Running | undefined;
  readonly #plan: Plan;
  readonly #feeds: Feeds;
  readonly #notices: Notices;
  readonly #watch: Watch;
  #lost = false;

  constructor(plan: Plan, feeds: Feeds) {
    this.#plan = plan;
    this.#feeds = feeds;
    this.#notices = new Notices(plan.settings.onWarning);
    this.ending = new Ending(plan.settings, plan.spawns);
    this.#watch = new Watch(plan.settings, () => this.ending.noteFailure());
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
      if (this.ending.startSignal.aborted) return await this.#save(file, this.#result());
      const error = cause instanceof ContapError ? cause : new ContapError("capture", messageOf(cause), { cause });
      const { message, exitStatus } = error;
      await this.#save(file, { ...this.#result(), verdict: "failed", reason: message, exitStatus, errors: [message] });
      throw error;
    } finally {
      this.ending.close();
    }
  }

  async #capture(onStarted: (pid: number) => void): Promise<void> {
    const plan = this.#plan;
    const { ending } = this;
    const logs = this.#openLogs();
    let supervisor: Supervisor | undefined;
    try {
      const output = this.#createOutput(logs);
      ending.startSignal.throwIfAborted();
      const driverOptions = { stdio: plan.stdio, signal: ending.startSignal, onProgress: plan.settings.onProgress };
      supervisor = await openSupervisor(driverOptions, () => this.#onRelayCtrlC());
      const running = new Running({ plan, supervisor, output, ending, notices: this.#notices });
      this.running = running;
      const pid = await running.start();
      await running.drain(() => onStarted(pid)).catch((error: unknown) => this.#lose(error));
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
          if (logs.length === 0 && settings.result === undefined) this.ending.noteStdoutClosed();
        },
      },
    );
  }

  #createOutput(logs: Logs): Output {
    const prompts = new Prompts(this.#plan.settings, {
      type: (text) => void this.running?.input?.write(text),
      pressKey: () => this.running?.input?.pressKey(),
    });
    const isCmd = (pid: number): boolean => this.running?.tree.nameOf(pid)?.toLowerCase() === "cmd.exe";
    this.output = new Output({ ...this.#feeds, logs, watch: this.#watch, prompts, isCmd });
    return this.output;
  }

  /** While Wine reads a terminal, Ctrl-C is a key to it and no signal to us. On Windows, Node has had its own. */
  #onRelayCtrlC(): void {
    if (process.platform === "win32") return;
    if (this.#plan.settings.handleSignals) this.ending.ctrlC(true);
    else process.kill(process.pid, "SIGINT");
  }

  /** The capture broke in mid-run. What it has so far still makes a result. */
  #lose(error: unknown): void {
    this.#lost = true;
    this.#notices.fail(error instanceof ContapError ? error.message : `The capture broke off: ${messageOf(error)}`);
  }

  #result(): Result {
    const { running } = this;
    const { warnings, errors } = this.#notices;
    const processes = running?.endTime === undefined ? [] : running.tree.processes;
    const startTime = running?.startTime ?? Date.now();
    const injectionMs = Math.round(running?.tree.injectionMs ?? 0);
    const { failure, pass, metrics } = this.#watch;
    const judgement = judge({
      settings: this.#plan.settings,
      processes,
      failure,
      pass,
      stop: this.ending.stop,
      killed: running?.killed ?? false,
      blind: this.#lost || (running?.blind ?? false),
      errors,
    });
    return {
      version: RESULT_VERSION,
      ...judgement,
      exitCode: processes[0]?.exitCode ?? null,
      startedAt: new Date(startTime).toISOString(),
      durationMs: Math.max(Math.round((running?.endTime ?? startTime) - startTime) - injectionMs, 0),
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

import { type HookProblems, WRITE_HOOKS } from "../../agent/shared/hooks.js";
import type { TargetApi, TargetInfo } from "../../agent/shared/messages.js";
import { within } from "../capture/deadline.js";
import { type Remote, SESSION_OPTIONS, type Session } from "../device/device.js";
import { loadScript, type Supervisor } from "../device/supervisor.js";
import { readAgent } from "../package-files.js";
import { explainFailure, InjectionError, missingWriteHooks, noAnswer, OBSTACLES } from "./injection-errors.js";

const INJECTION_MS = 60_000;
const DETACH_MS = 2000;
/** Frida can report a failure a moment before the process that died of it has ended. */
const DEATH_WAIT_MS = 200;

export interface Injection {
  pid: number;
  flags: number;
  /** The names of the children to leave alone, packed. */
  skipped: string;
  /** The process's own stdout and stderr become the capture's. */
  borrowStreams: boolean;
  /** Cuts the waiting short. */
  signal: AbortSignal;
  /** Called as soon as it is known which hooks are not in place, also if that is the end of the injection. */
  onHooks?(problems: HookProblems): void;
  /** Called when the hooks can serve requests, and have recorded nothing yet. */
  beforeTap?(): Promise<void>;
}

export interface Injected extends TargetInfo {
  problems: HookProblems;
  /** What the injection has added to the process's peak memory. */
  addedBytes: number;
}

/** Starts recording a tracked process, or throws an InjectionError. */
export async function inject(supervisor: Supervisor, injection: Injection): Promise<Injected> {
  const abandoned = new AbortController();
  try {
    return await within(tap(supervisor, injection, abandoned.signal), INJECTION_MS, injection.signal, () => {
      throw noAnswer(INJECTION_MS);
    });
  } catch (error) {
    abandoned.abort();
    throw explainFailure(error, await supervisor.api.exitCodeOf(injection.pid, DEATH_WAIT_MS));
  }
}

async function tap(supervisor: Supervisor, injection: Injection, abandoned: AbortSignal): Promise<Injected> {
  const { api, host } = supervisor;
  const { pid, signal } = injection;
  signal.throwIfAborted();
  const [obstacle, before] = await Promise.all([api.findObstacle(pid), api.peakMemoryOf(pid)]);
  if (obstacle !== null) throw new InjectionError(OBSTACLES[obstacle]);
  const info = await withHooks(supervisor, pid, abandoned, async (problems) => {
    injection.onHooks?.(problems);
    if (WRITE_HOOKS.some((name) => name in problems)) throw missingWriteHooks(problems, host.windows);
    return { ...(await openTap(supervisor, injection, abandoned)), problems };
  });
  const addedBytes = Math.max((await api.peakMemoryOf(pid)) - before, 0);
  return { ...info, command: info.command.toWellFormed(), addedBytes };
}

async function openTap({ api }: Supervisor, injection: Injection, abandoned: AbortSignal): Promise<TargetInfo> {
  const { pid, flags, skipped, borrowStreams, beforeTap } = injection;
  const info = await api.describe(pid);
  abandoned.throwIfAborted();
  if (borrowStreams) await api.borrowStreams(pid, info.stdout, info.stderr);
  await beforeTap?.();
  await api.openTap(pid, flags, skipped);
  return info;
}

/** Runs `action` once the process has its hooks, or cannot get them. Frida's session is closed meanwhile. */
async function withHooks<T>(
  { api, driver }: Supervisor,
  pid: number,
  abandoned: AbortSignal,
  action: (problems: HookProblems) => Promise<T>,
): Promise<T> {
  let session: Session | undefined;
  let acting: Promise<T>;
  await api.lock(pid);
  try {
    let problems = await api.findHooks(pid);
    abandoned.throwIfAborted();
    if (problems === null) {
      // Frida sets itself no limit, and a pending call of its binding would keep Node alive.
      const cancellable = driver.cancelledBy(abandoned);
      session = await driver.device.attach(pid, SESSION_OPTIONS, cancellable);
      const script = await loadScript(session, "target.js", cancellable);
      const target = script.exports as unknown as Remote<TargetApi>;
      const installed = await unlessAborted(target.install(readAgent("hooks.c")), abandoned);
      problems = installed.problems;
      if (installed.serve !== null) {
        // The hooks need no host and no session. This lets Frida close the session without waiting for the script.
        await Promise.all([script.eternalize(cancellable), api.noteHooks(pid, installed.serve)]);
      }
    }
    acting = action(problems);
    // It is awaited below, but may fail before that.
    acting.catch(() => {});
  } finally {
    await session?.detach(driver.cancelledBy(AbortSignal.timeout(DETACH_MS))).catch(() => {});
    await api.unlock(pid);
  }
  return acting;
}

function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason));
    promise.then(resolve, reject);
  });
}

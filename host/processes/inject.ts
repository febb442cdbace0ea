import type { TargetApi, TargetInfo } from "../../agent/shared/messages.js";
import { type Remote, SESSION_OPTIONS } from "../device/device.js";
import { loadScript, type Supervisor } from "../device/supervisor.js";
import { messageOf } from "../errors.js";
import { describeExitCode } from "../harness/crashes.js";
import { readAgent } from "../package-files.js";

const INJECTION_MS = 60_000;
const NO_ANSWER = `there was no answer from it in ${INJECTION_MS / 1000} s`;
/** Frida can report a failure a moment before the process that died of it has ended. */
const DEATH_WAIT_MS = 200;

/** The message of an InjectionError continues the sentence "X cannot be captured: ". */
export class InjectionError extends Error {}

/** Starts recording a tracked process. With `borrowStreams`, its own stdout and stderr become the capture's. */
export async function inject(
  supervisor: Supervisor,
  pid: number,
  flags: number,
  borrowStreams: boolean,
): Promise<TargetInfo> {
  const { api } = supervisor;
  const tap = async (): Promise<TargetInfo> => {
    if ((await api.checkAccess(pid)) !== null) throw new Error(NO_ACCESS);
    await ensureHooks(supervisor, pid);
    const info = await api.describe(pid);
    if (borrowStreams) await api.borrowStreams(pid, info.stdout, info.stderr);
    await api.openTap(pid, flags);
    return { ...info, command: info.command.toWellFormed() };
  };
  try {
    return await withinLimit(tap());
  } catch (error) {
    throw new InjectionError(await explain(supervisor, pid, error));
  }
}

async function ensureHooks({ api, driver }: Supervisor, pid: number): Promise<void> {
  await api.lock(pid);
  try {
    if (await api.findHooks(pid, null)) return;
    const session = await driver.device.attach(pid, SESSION_OPTIONS);
    try {
      const script = await loadScript(session, "target.js");
      const state = await (script.exports as unknown as Remote<TargetApi>).install(readAgent("hooks.c"));
      // From here on the hooks need no host and no session.
      await script.eternalize();
      if (!(await api.findHooks(pid, state))) throw new Error("its hooks cannot be found");
    } finally {
      await session.detach().catch(() => {});
    }
  } finally {
    await api.unlock(pid);
  }
}

export const NO_ACCESS =
  "access to it is denied. It runs elevated or as another user, or an antivirus protects it; run contap with the same rights as the program, or allow it there.";

async function explain({ api }: Supervisor, pid: number, error: unknown): Promise<string> {
  const exitCode = await api.exitCodeOf(pid, DEATH_WAIT_MS);
  if (exitCode !== null) {
    return `it ended as it was loading, with code ${describeExitCode(exitCode)}. Check that it runs without contap.`;
  }
  const message = messageOf(error);
  // The agent's own refusals are worded to be shown.
  if (message.startsWith("it ") || message === NO_ACCESS) return message.replace(/\.?$/, ".");
  if (message === NO_ANSWER) return `${message}. It may be suspended, or stopped in a debugger; let it run.`;
  return `the agent was not let in (${message}). An antivirus or an exploit protection is the likely cause; allow contap there.`;
}

function withinLimit<T>(promise: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(NO_ANSWER)), INJECTION_MS);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

import type { TargetApi, TargetInfo } from "../../agent/shared/messages.js";
import { SESSION_OPTIONS, type Session } from "../device/device.js";
import { messageOf } from "../errors.js";
import { describeExitCode } from "../harness/crashes.js";
import { fridaConfig, readAgent } from "../package-files.js";
import { loadScript, type Remote, type Supervisor } from "./supervisor.js";

const INJECTION_MS = 60_000;
/** Frida can report a failure a moment before the process that died of it has ended. */
const DEATH_WAIT_MS = 200;
/** A process that someone has suspended cannot answer a goodbye. */
const DETACH_MS = 2_000;

/** A process with hooks that record into the capture's ring. */
export interface Target {
  info: TargetInfo;
  /** Runs a call inside the process. A failure is ignored: the process may have just ended. */
  ask(action: (api: Remote<TargetApi>) => Promise<void>): Promise<void>;
  detach(): Promise<void>;
}

/** The message of an InjectionError continues the sentence "X cannot be captured: ". */
export class InjectionError extends Error {}

/** With `borrowStreams`, the process's own stdout and stderr become the capture's. */
export async function inject(
  supervisor: Supervisor,
  pid: number,
  flags: number,
  borrowStreams = false,
): Promise<Target> {
  const { api, driver } = supervisor;
  const refusal = await api.checkAccess(pid);
  if (refusal !== null) throw new InjectionError(await explain(supervisor, pid, new Error(NO_ACCESS)));

  let session: Session | undefined;
  const detach = async (): Promise<void> => {
    if (session !== undefined) await within(DETACH_MS, session.detach()).catch(() => {});
  };
  const hook = async (): Promise<Target> => {
    const attached = await driver.device.attach(pid, SESSION_OPTIONS);
    session = attached;
    const script = await loadScript(attached, "target.js");
    const target = script.exports as unknown as Remote<TargetApi>;
    const info = await target.describe();
    if (borrowStreams) await api.borrowStreams(pid, info.stdout, info.stderr);
    if (await target.install(readAgent("hooks.c"))) await script.eternalize();
    else await script.unload();

    // An eternal script can no longer be called, so calls go to a second one.
    const remote = (await loadScript(attached, "target.js")).exports as unknown as Remote<TargetApi>;
    await remote.open(await api.share(pid), fridaConfig.ringBytes, flags);
    return { info, ask: (action) => action(remote).catch(() => {}), detach };
  };

  try {
    return await within(INJECTION_MS, hook());
  } catch (error) {
    await detach();
    throw new InjectionError(await explain(supervisor, pid, error));
  }
}

export const NO_ACCESS =
  "access to it is denied. It runs elevated, as another user or protected; run contap with the same rights as the program.";

async function explain({ api }: Supervisor, pid: number, error: unknown): Promise<string> {
  const exitCode = await api.exitCodeOf(pid, DEATH_WAIT_MS);
  if (exitCode !== null) {
    return `it ended as it was loading, with code ${describeExitCode(exitCode)}. Check that it runs without contap.`;
  }
  const message = messageOf(error);
  // The agent's own refusals are worded to be shown.
  if (message.startsWith("it ") || message === NO_ACCESS) return message.replace(/\.?$/, ".");
  return `the agent was not let in (${message}). An antivirus or an exploit protection is the likely cause; allow contap there.`;
}

function within<T>(milliseconds: number, promise: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no answer in ${milliseconds / 1000} s`)), milliseconds);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

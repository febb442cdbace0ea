import { win32 } from "node:path";
import type { ChildRequest, Exit, Tracked } from "../../agent/shared/messages.js";
import type { Supervisor } from "../device/supervisor.js";
import { messageOf } from "../errors.js";
import { nameCrash } from "../harness/crashes.js";
import type { ProcessResult } from "../harness/result.js";
import type { Settings } from "../options/commands.js";
import { Consoles } from "./consoles.js";
import { Holds } from "./holds.js";
import { type Hooked, Hooking, type Subject } from "./hooking.js";
import { InjectionError, OBSTACLES } from "./injection-errors.js";
import { isSkipped } from "./skipping.js";
import { UsageTally } from "./usage.js";

const DEBUG_PROCESS_FLAGS = 0x3;
const CREATE_SUSPENDED = 0x4;
/** They serve the program's console or its crash, and what they write is not its output. */
const SYSTEM_HELPERS = /^(conhost|openconsole|werfault|winedbg)\.exe$/i;
/** A script may start millions of children in a week. Past this, those that ended well are not listed. */
const MAX_LISTED = 10_000;

export interface TreeListener {
  /** A child can now be ended. */
  onTracked(): void;
  /** A child is about to run, hooked or not. */
  onSpawn(process: ProcessResult): void;
  onWarning(message: string, pid: number): void;
}

interface Member {
  result: ProcessResult;
  /** Resolves once the process has been hooked, given up on, or left to its parent. */
  ready: Promise<void>;
  /** Cuts its hooking short. */
  giveUp: AbortController;
  /** Its parent created it suspended, and nobody has resumed it yet. */
  dormant: boolean;
}

/** The processes of one capture. */
export class Tree {
  readonly usage = new UsageTally();
  readonly consoles = new Consoles();
  readonly holds = new Holds();
  readonly #supervisor: Supervisor;
  readonly #settings: Settings;
  readonly #spawned: boolean;
  readonly #hooking: Hooking;
  readonly #listener: TreeListener;
  readonly #running = new Map<number, Member>();
  readonly #listed = new Set<ProcessResult>();
  #givenUp = false;

  constructor(supervisor: Supervisor, settings: Settings, spawned: boolean, listener: TreeListener) {
    this.#supervisor = supervisor;
    this.#settings = settings;
    this.#spawned = spawned;
    this.#hooking = new Hooking(supervisor, settings, spawned);
    this.#listener = listener;
  }

  get processes(): ProcessResult[] {
    return [...this.#listed].map((result) => ({ ...result }));
  }

  get runningCount(): number {
    return this.#running.size;
  }

  /** How long at least one child was being held. */
  get injectionMs(): number {
    return this.holds.milliseconds;
  }

  /** The pids of the running processes that have hooks, oldest first. */
  get captured(): number[] {
    return [...this.#running.values()].filter(({ result }) => result.captured).map(({ result }) => result.pid);
  }

  nameOf(pid: number): string | undefined {
    return this.#running.get(pid)?.result.name;
  }

  /** Whether it is on the first program's console. */
  sharesConsole(pid: number): boolean {
    return this.#running.has(pid) && this.consoles.of(pid) === this.consoles.first;
  }

  /** Throws an InjectionError if the first program cannot be hooked. One that we started is left waiting. */
  async addFirst(tracked: Tracked, given: Pick<Subject, "signal" | "onHooks">): Promise<Hooked> {
    const member = this.#add(tracked.pid, null);
    this.#list(member, tracked);
    const subject = { ...subjectOf(member), ...given, borrowStreams: !this.#spawned };
    const hooked = this.#spawned
      ? await this.#hooking.hookNewborn(subject, () => this.#supervisor.api.resume())
      : await this.#hooking.hookRunning(subject);
    this.#noteHooked(member, hooked);
    return hooked;
  }

  /** A child that was running before the capture began. */
  async addExisting(pid: number, parentPid: number): Promise<boolean> {
    if (this.#running.has(pid)) return false;
    const { api } = this.#supervisor;
    const member = this.#add(pid, parentPid);
    const beforeTap = async (): Promise<void> =>
      this.consoles.addExisting(pid, parentPid, await api.sharesConsole(pid, parentPid));
    member.ready = api.track(pid, parentPid).then(async (tracked) => {
      if (!("pid" in tracked)) this.#running.delete(pid);
      else if (this.#admit(member, tracked))
        await this.#hook(member, (subject) => this.#hooking.hookRunning({ ...subject, beforeTap }));
    });
    await member.ready;
    return this.#running.has(pid);
  }

  /** A child that its parent has just created, and holds until we let it go, whatever comes of hooking it. */
  addChild(child: ChildRequest, onPseudoconsole: boolean): void {
    const { api } = this.#supervisor;
    const { pid, creationFlags } = child;
    const known = this.#running.get(pid);
    if (known !== undefined) return void this.#answer(child, () => known.ready);

    const member = this.#add(pid, child.parentPid);
    this.consoles.addChild(pid, child.parentPid, creationFlags, onPseudoconsole);
    member.ready = this.#answer(child, async (release) => {
      const tracked = await api.adopt(child);
      if (!("pid" in tracked)) {
        this.#forget(pid);
        const problem = OBSTACLES["access-denied"];
        return this.#listener.onWarning(`The child with pid ${pid} runs without being captured: ${problem}`, pid);
      }
      if (!this.#admit(member, tracked)) return;
      // A debugged process cannot run our agent's thread while its debugger waits for us.
      if (creationFlags & DEBUG_PROCESS_FLAGS) return this.#announce(member, "its parent is debugging it.");
      if (!(creationFlags & CREATE_SUSPENDED)) return this.#hookNewborn(member, release);
      member.dormant = true;
      await api.expectResume(pid);
    });
  }

  /** A process is about to resume a thread of another, which may be the start of a dormant child. */
  noteResume(resume: ChildRequest): void {
    const member = this.#running.get(resume.pid);
    if (!member?.dormant) return void this.#answer(resume, async () => {});
    const { ready } = member;
    member.ready = this.#answer(resume, async (release) => {
      await ready;
      if (!(await this.#supervisor.api.isStartedBy(resume))) return;
      member.dormant = false;
      await this.#hookNewborn(member, release);
    });
  }

  /** Returns whether the process is one that the result lists. */
  async remove({ pid, exitCode, usage }: Exit): Promise<boolean> {
    const member = this.#running.get(pid);
    member?.giveUp.abort();
    await member?.ready;
    this.#running.delete(pid);
    this.usage.note(pid, usage);
    this.usage.end(pid);
    await this.#supervisor.api.forget(pid);
    if (member === undefined || !this.#listed.has(member.result)) return false;

    this.#noteUnresumed(member);
    Object.assign(member.result, { exitCode, crash: nameCrash(exitCode) ?? null });
    if (this.#listed.size > MAX_LISTED && member.result.crash === null && member.result.parentPid !== null) {
      this.#listed.delete(member.result);
    }
    return true;
  }

  /** The capture is being cut short, so no child is worth waiting for. */
  giveUp(): void {
    this.#givenUp = true;
    for (const { giveUp } of this.#running.values()) giveUp.abort();
  }

  /** Waits until no child is held, and closes the accounts of those that run on. */
  async settle(): Promise<void> {
    await Promise.all([...this.#running.values()].map(({ ready }) => ready));
    for (const [pid, member] of this.#running) {
      this.#noteUnresumed(member);
      this.usage.note(pid, await this.#supervisor.api.usageOf(pid).catch(() => null));
      this.usage.end(pid);
    }
  }

  #add(pid: number, parentPid: number | null): Member {
    const result = { pid, parentPid, name: "", command: "", exitCode: null, crash: null, captured: false };
    const member = {
      result,
      ready: Promise.resolve(),
      giveUp: new AbortController(),
      dormant: false,
    };
    if (this.#givenUp) member.giveUp.abort();
    this.#running.set(pid, member);
    return member;
  }

  #forget(pid: number): void {
    this.#running.delete(pid);
    this.consoles.remove(pid);
  }

  #list({ result }: Member, { path }: Tracked): void {
    Object.assign(result, { name: win32.basename(path), command: path });
    this.#listed.add(result);
    this.usage.begin(result.pid);
  }

  /** Returns whether the child is one to hook. */
  #admit(member: Member, tracked: Tracked): boolean {
    const name = win32.basename(tracked.path);
    if (SYSTEM_HELPERS.test(name) || isSkipped(name, this.#settings.skipChild)) {
      this.#forget(tracked.pid);
      return false;
    }
    this.#list(member, tracked);
    this.#listener.onTracked();
    if (this.#settings.noChildren) this.#announce(member);
    return !this.#settings.noChildren;
  }

  /** Lets the process that sent `request` go on exactly once: when `work` says so, or when it is done. */
  async #answer(request: ChildRequest, work: (release: () => Promise<void>) => Promise<void>): Promise<void> {
    let released: Promise<void> | undefined;
    const release = (): Promise<void> => (released ??= this.#supervisor.api.release(request));
    // These calls fail only if the supervisor is lost, which the capture hears of by itself.
    await work(release)
      .finally(release)
      .catch(() => {});
  }

  async #hookNewborn(member: Member, release: () => Promise<void>): Promise<void> {
    const { pid } = member.result;
    await this.#hook(member, (subject) => this.#hooking.hookNewborn(subject, release, () => this.holds.begin(pid)));
    await this.#supervisor.api.openGate(pid).finally(() => this.holds.end(pid));
  }

  async #hook(member: Member, hook: (subject: Subject) => Promise<Hooked>): Promise<void> {
    try {
      const hooked = await hook({
        ...subjectOf(member),
        privateConsole: this.consoles.of(member.result.pid).isPrivate,
      });
      this.#noteHooked(member, hooked);
      this.#announce(member);
      for (const warning of hooked.warnings) this.#listener.onWarning(warning, member.result.pid);
    } catch (error) {
      // A child that is ended before its first instruction has written nothing.
      const ended = error instanceof InjectionError && error.exitCode !== undefined && !nameCrash(error.exitCode);
      this.#announce(member, ended || this.#givenUp ? undefined : messageOf(error));
    }
  }

  #noteHooked({ result }: Member, { command, usage, addedBytes }: Hooked): void {
    Object.assign(result, { command, captured: true });
    this.usage.exclude(result.pid, { cpuMs: usage.cpuMs, peakMemoryBytes: addedBytes });
  }

  #noteUnresumed(member: Member): void {
    if (!member.dormant) return;
    member.dormant = false;
    const problem = "it was created suspended, and no captured process resumed it.";
    this.#announce(member, this.#givenUp ? undefined : problem);
  }

  #announce({ result }: Member, problem?: string): void {
    this.#listener.onSpawn(result);
    if (problem === undefined) return;
    this.#listener.onWarning(`${result.name} (pid ${result.pid}) runs without being captured: ${problem}`, result.pid);
  }
}

function subjectOf({ result, giveUp }: Member): Subject {
  return { pid: result.pid, name: result.name, signal: giveUp.signal };
}

import { win32 } from "node:path";
import { TAP } from "../../agent/shared/layout.js";
import type { ChildRequest, Exit, TargetInfo, Tracked } from "../../agent/shared/messages.js";
import type { Supervisor } from "../device/supervisor.js";
import { messageOf } from "../errors.js";
import { nameCrash } from "../harness/crashes.js";
import type { ProcessResult } from "../harness/result.js";
import type { Settings } from "../options/commands.js";
import { inject, NO_ACCESS } from "./inject.js";

const DEBUG_PROCESS_FLAGS = 0x3;
/** They serve the program's console or its crash, and what they write is not its output. */
const SYSTEM_HELPERS = /^(conhost|openconsole|werfault|winedbg)\.exe$/i;
/** A script may start millions of children in a week. Past this, those that ended well are not listed. */
const MAX_LISTED = 10_000;

export interface TreeListener {
  onSpawn(process: ProcessResult): void;
  onWarning(message: string, pid: number): void;
}

interface Member {
  result: ProcessResult;
  /** Resolves once the process has been hooked, or given up on. */
  ready: Promise<void>;
}

/** The processes of one capture. */
export class Tree {
  readonly #supervisor: Supervisor;
  readonly #settings: Settings;
  readonly #flags: number;
  readonly #listener: TreeListener;
  readonly #running = new Map<number, Member>();
  readonly #listed = new Set<ProcessResult>();
  #held = 0;
  #heldSince = 0;
  #heldMs = 0;

  constructor(supervisor: Supervisor, settings: Settings, spawned: boolean, listener: TreeListener) {
    this.#supervisor = supervisor;
    this.#settings = settings;
    this.#listener = listener;
    const follow = !settings.noChildren || settings.waitChildren;
    this.#flags = (settings.quiet ? TAP.QUIET : 0) | (follow ? TAP.FOLLOW : 0) | (spawned ? TAP.KEEP_REROUTING : 0);
  }

  get processes(): ProcessResult[] {
    return [...this.#listed].map((result) => ({ ...result }));
  }

  get runningCount(): number {
    return this.#running.size;
  }

  /** How long at least one child was being held. */
  get injectionMs(): number {
    return this.#heldMs;
  }

  get isHolding(): boolean {
    return this.#held > 0;
  }

  nameOf(pid: number): string | undefined {
    return this.#running.get(pid)?.result.name;
  }

  /** The pids of the running processes that have hooks, oldest first. */
  get captured(): number[] {
    return [...this.#running.values()].filter(({ result }) => result.captured).map(({ result }) => result.pid);
  }

  /** Throws an InjectionError if the first program cannot be hooked. */
  async addFirst(tracked: Tracked, borrowStreams: boolean): Promise<TargetInfo> {
    const member = this.#add(tracked.pid, null);
    this.#list(member, tracked);
    return this.#hook(member, borrowStreams);
  }

  /** A child that was running before the capture began. */
  async addExisting(pid: number, parentPid: number): Promise<boolean> {
    if (this.#running.has(pid)) return false;
    const member = this.#add(pid, parentPid);
    member.ready = this.#supervisor.api.track(pid, parentPid).then(async (tracked) => {
      if ("pid" in tracked) await this.#admit(member, tracked, false);
      else this.#running.delete(pid);
    });
    await member.ready;
    return this.#running.has(pid);
  }

  /** Hooks a child that its parent holds suspended, and lets both go on whatever comes of that. */
  addChild(child: ChildRequest): void {
    const { api } = this.#supervisor;
    const known = this.#running.get(child.pid);
    if (known !== undefined) return void known.ready.then(() => api.release(child)).catch(() => {});

    const member = this.#add(child.pid, child.parentPid);
    if (this.#held++ === 0) this.#heldSince = performance.now();
    const admit = async (): Promise<void> => {
      const tracked = await api.adopt(child);
      if ("pid" in tracked) return this.#admit(member, tracked, (child.creationFlags & DEBUG_PROCESS_FLAGS) !== 0);
      this.#running.delete(child.pid);
      this.#listener.onWarning(`The child with pid ${child.pid} runs without being captured: ${NO_ACCESS}`, child.pid);
    };
    // These calls fail only if the supervisor is lost, which the capture hears of by itself.
    member.ready = admit()
      .finally(() => api.release(child))
      .catch(() => {})
      .finally(() => {
        if (--this.#held === 0) this.#heldMs += performance.now() - this.#heldSince;
      });
  }

  /** Returns whether the process is one that the result lists. */
  async remove({ pid, exitCode }: Exit): Promise<boolean> {
    const member = this.#running.get(pid);
    await member?.ready;
    this.#running.delete(pid);
    await this.#supervisor.api.forget(pid);
    if (member === undefined || !this.#listed.has(member.result)) return false;

    Object.assign(member.result, { exitCode, crash: nameCrash(exitCode) ?? null });
    if (this.#listed.size > MAX_LISTED && member.result.crash === null && member.result.parentPid !== null) {
      this.#listed.delete(member.result);
    }
    return true;
  }

  /** Waits until no child is held. */
  async settle(): Promise<void> {
    await Promise.all([...this.#running.values()].map(({ ready }) => ready));
  }

  #add(pid: number, parentPid: number | null): Member {
    const result = { pid, parentPid, name: "", command: "", exitCode: null, crash: null, captured: false };
    const member = { result, ready: Promise.resolve() };
    this.#running.set(pid, member);
    return member;
  }

  #list({ result }: Member, { path }: Tracked): void {
    Object.assign(result, { name: win32.basename(path), command: path });
    this.#listed.add(result);
  }

  async #hook(member: Member, borrowStreams: boolean): Promise<TargetInfo> {
    const info = await inject(this.#supervisor, member.result.pid, this.#flags, borrowStreams);
    Object.assign(member.result, { command: info.command, captured: true });
    return info;
  }

  async #admit(member: Member, tracked: Tracked, debugged: boolean): Promise<void> {
    if (SYSTEM_HELPERS.test(win32.basename(tracked.path))) return void this.#running.delete(tracked.pid);
    this.#list(member, tracked);
    let problem: string | undefined;
    if (!this.#settings.noChildren) {
      // A debugged process cannot run our agent's thread while its debugger waits for us.
      if (debugged) problem = "its parent is debugging it.";
      else problem = await this.#hook(member, false).then(() => undefined, messageOf);
    }
    this.#listener.onSpawn(member.result);
    const { name, pid } = member.result;
    if (problem !== undefined)
      this.#listener.onWarning(`${name} (pid ${pid}) runs without being captured: ${problem}`, pid);
  }
}

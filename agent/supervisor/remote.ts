// Finding the hooks in a process, and having them carry out a request. Frida is injected into a process only once:
// a second copy would hook the loader over the first, and unloading it again is not safe.

import { DOOR, MAGIC, STATE_BYTES } from "../shared/layout.js";
import { call, check, create, invoke, MEM_COMMIT_RESERVE, PAGE_READWRITE, wide } from "../win32.js";
import { close, own } from "./handles.js";
import { handleOf } from "./processes.js";
import { onceSignalled } from "./waits.js";

const MEM_RELEASE = 0x8000;
const MEM_PRIVATE = 0x20000;
const ERROR_ALREADY_EXISTS = 183;
const LOCK_RETRY_MS = 20;

const MEMORY_BASIC_INFORMATION =
  Process.pointerSize === 8
    ? { size: 48, regionSize: 24, protect: 36, type: 40 }
    : { size: 28, regionSize: 12, protect: 20, type: 24 };

/** Where `serve` is, in each process that has been searched. */
const doors = new Map<number, NativePointer>();
const locks = new Map<number, NativePointer>();

export function findHooks(pid: number, state: string | null): boolean {
  const process = handleOf(pid);
  const { size, regionSize, protect, type } = MEMORY_BASIC_INFORMATION;
  const region = Memory.alloc(size);
  const door = Memory.alloc(DOOR.SIZE);
  for (
    let at = ptr(state ?? 0);
    call("VirtualQueryEx", process, at, region, size) !== 0;
    at = at.add(region.add(regionSize).readPointer())
  ) {
    const couldBe =
      region.add(regionSize).readPointer().equals(STATE_BYTES) &&
      region.add(protect).readU32() === PAGE_READWRITE &&
      region.add(type).readU32() === MEM_PRIVATE;
    if (
      couldBe &&
      call("ReadProcessMemory", process, at, door, DOOR.SIZE, NULL) &&
      door.add(DOOR.MAGIC).readU32() === MAGIC
    ) {
      doors.set(pid, door.add(DOOR.SERVE).readPointer());
      return true;
    }
  }
  return false;
}

export function forgetHooks(pid: number): void {
  doors.delete(pid);
}

/** Runs a request, and returns its thread's exit code and the request's memory as it was left. */
export async function request(pid: number, words: Uint32Array): Promise<{ status: number; memory: NativePointer }> {
  const process = handleOf(pid);
  const serve = doors.get(pid);
  if (serve === undefined) throw new Error("the process has no hooks");
  const size = words.byteLength;
  const memory = Memory.alloc(size).writeByteArray(words.buffer as ArrayBuffer);
  const remote = create("VirtualAllocEx", process, NULL, size, MEM_COMMIT_RESERVE, PAGE_READWRITE);
  check("WriteProcessMemory", process, remote, memory, size, NULL);
  const thread = own(create("CreateRemoteThread", process, NULL, 0, serve, remote, 0, NULL));
  await new Promise<void>((resolve) => onceSignalled(thread, resolve));

  const status = Memory.alloc(4);
  check("GetExitCodeThread", thread, status);
  close(thread);
  // Looked up again, because the process may have ended and its handle been closed meanwhile.
  check("ReadProcessMemory", handleOf(pid), remote, memory, size, NULL);
  call("VirtualFreeEx", process, remote, 0, MEM_RELEASE);
  return { status: status.readU32(), memory };
}

/** The lock is a named object's existence. Unlike a mutex, that also parts two captures which share a thread. */
export async function lock(pid: number): Promise<void> {
  const name = wide(`Local\\contap-inject-${pid}`);
  for (;;) {
    const { value, lastError } = invoke("CreateEventW", [NULL, 0, 0, name]);
    // Without the right to the name there is no telling who has it, and waiting would never end.
    if (value.isNull()) return;
    if (lastError !== ERROR_ALREADY_EXISTS) return void locks.set(pid, own(value));
    call("CloseHandle", value);
    await new Promise((resolve) => setTimeout(resolve, LOCK_RETRY_MS * (1 + Math.random())));
  }
}

export function unlock(pid: number): void {
  close(locks.get(pid) ?? NULL);
  locks.delete(pid);
}

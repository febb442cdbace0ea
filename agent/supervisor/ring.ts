// The reading end of the ring. It lives in the host, so text outlives the program that wrote it.

import { ANSWER, MAGIC, RING } from "../shared/layout.js";
import type { Batch, Exit } from "../shared/messages.js";
import { CURRENT_PROCESS, call, create, INVALID_HANDLE_VALUE, PAGE_READWRITE } from "../win32.js";
import { copyOut, own } from "./handles.js";
import { anyRunning, handleOf, onExit, reportEnded, SYNCHRONIZE } from "./processes.js";
import { wheneverSet } from "./waits.js";

const FILE_MAP_WRITE = 2;

/** Large enough that a message's fixed cost vanishes, small enough to keep the host's memory flat. */
export const BATCH_BYTES = 512 * 1024;
/** While text flows we look this often, so writers need not wake us. It counts against a line's 100 ms to the disk. */
const GATHER_MS = 40;
/** How long a sealed ring waits for a write that stands still: its thread is suspended or dead. */
const STALLED_WRITER_MS = 1000;

let view = NULL;
let capacity = 0;
let objects: Record<"section" | "doorbell" | "space" | "closed", NativePointer>;
/** The ring's own copy can be overwritten by the program. */
let tail = 0;
let sealed = false;
let damaged = false;
/** Each with the position that HEAD had when the exit was seen. */
const exits: { exit: Exit; head: number }[] = [];
let wake = (): void => {};

export function openRing(bytes: number): void {
  const event = (manualReset: number): NativePointer => own(create("CreateEventW", NULL, manualReset, 0, NULL));
  const size = RING.DATA + bytes;
  const section = own(create("CreateFileMappingW", INVALID_HANDLE_VALUE, NULL, PAGE_READWRITE, 0, size, NULL));
  objects = { section, doorbell: event(0), space: event(0), closed: event(1) };
  capacity = bytes;
  view = create("MapViewOfFile", section, FILE_MAP_WRITE, 0, 0, 0);
  write(RING.MAGIC, MAGIC);
  wheneverSet(objects.doorbell, () => wake());
  onExit((exit) => {
    exits.push({ exit, head: read(RING.HEAD) });
    wake();
  });
}

export function ringBytes(): number {
  return capacity;
}

export function setDormantCount(count: number): void {
  write(RING.DORMANT, count);
}

/** Handles for the process: section, doorbell, space, closed, and the host, whose end it may only wait for. */
export function shareRing(pid: number): number[] {
  const target = handleOf(pid);
  const { section, doorbell, space, closed } = objects;
  const shared = [section, doorbell, space, closed].map((handle) => copyOut(target, handle));
  return [...shared, copyOut(target, CURRENT_PROCESS, SYNCHRONIZE)];
}

/** Waits until there is something to tell, and moves the ring's next bytes to `out`. Returns how many. */
export async function pull(out: NativePointer): Promise<[Batch, number]> {
  const wasDamaged = damaged;
  const hasNews = (bytes: number): boolean => unread() >= bytes || exits.length > 0 || sealed || damaged !== wasDamaged;
  if (!hasNews(BATCH_BYTES) && read(RING.URGENT) === 0) await sleep(GATHER_MS);
  while (!hasNews(1)) {
    write(RING.READER_ASLEEP, 1);
    fence();
    if (!hasNews(1)) await sleep();
  }
  write(RING.URGENT, 0);
  fence();
  const finished = sealed && (await writersHaveLeft());
  if (finished) reportEnded();
  const size = take(Math.min(unread(), BATCH_BYTES), out);
  const firstPending = damaged ? -1 : exits.findIndex(({ head }) => ((head - tail) | 0) > 0);
  const ready = exits.splice(0, firstPending === -1 ? exits.length : firstPending).map(({ exit }) => exit);
  const last = finished && unread() === 0;
  return [{ tick: call("GetTickCount"), now: Date.now(), exits: ready, damaged, last }, size];
}

/** A handle to `closed` for the process, by which its hooks know the tap of this ring. */
export function nameRing(pid: number): number {
  return copyOut(handleOf(pid), objects.closed);
}

export function answer(ticket: number, words: number[]): void {
  const slot = RING.ANSWERS + (ticket % ANSWER.SLOTS) * ANSWER.BYTES;
  write(slot, 0);
  for (const [index, word] of words.entries()) write(slot + 4 + 4 * index, word >>> 0);
  write(slot, ticket);
  if (!view.isNull()) call("SetEvent", objects.space);
}

export function holdWrites(held: boolean): void {
  write(RING.WRITES_HELD, Number(held));
}

export function seal(): void {
  sealed = true;
  write(RING.SEALED, 1);
  fence();
  wake();
}

export function closeRing(): void {
  if (view.isNull()) return;
  seal();
  call("SetEvent", objects.closed);
  const mapped = view;
  view = NULL;
  call("UnmapViewOfFile", mapped);
}

/** Stops reading for good, and frees the writers. Exits are still reported. */
export function abandon(): void {
  if (damaged) return;
  damaged = true;
  call("SetEvent", objects.closed);
  wake();
}

function unread(): number {
  if (damaged) return 0;
  const count = (read(RING.HEAD) - tail) >>> 0;
  const intact = read(RING.MAGIC) === MAGIC && read(RING.TAIL) === tail && read(RING.SEALED) === Number(sealed);
  if (intact && count <= capacity && count % 4 === 0) return count;
  abandon();
  return 0;
}

function take(size: number, out: NativePointer): number {
  if (size === 0) return 0;
  const offset = tail & (capacity - 1);
  const first = Math.min(size, capacity - offset);
  Memory.copy(out, view.add(RING.DATA + offset), first);
  Memory.copy(out.add(first), view.add(RING.DATA), size - first);
  tail = (tail + size) >>> 0;
  write(RING.TAIL, tail);
  write(RING.READER_BEHIND, Number(unread() >= BATCH_BYTES));
  fence();
  if (read(RING.WRITER_WAITING) !== 0) {
    write(RING.WRITER_WAITING, 0);
    call("SetEvent", objects.space);
  }
  return size;
}

/** A write that began before the seal may still be on its way in. False means that there is more to read first. */
async function writersHaveLeft(): Promise<boolean> {
  const deadline = Date.now() + STALLED_WRITER_MS;
  while (!damaged && read(RING.LOCK) !== 0 && anyRunning() && Date.now() < deadline) {
    if (unread() !== 0) return false;
    await sleep(1);
  }
  return true;
}

function sleep(milliseconds?: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = milliseconds === undefined ? undefined : setTimeout(resolve, milliseconds);
    wake = () => {
      if (timer !== undefined) clearTimeout(timer);
      resolve();
    };
  });
}

/** Keeps a store ahead of the next load. Any native call does, because Frida unlocks the script around it. */
function fence(): void {
  call("GetTickCount");
}

function read(offset: number): number {
  return view.isNull() ? 0 : view.add(offset).readU32();
}

function write(offset: number, value: number): void {
  if (!view.isNull()) view.add(offset).writeU32(value);
}

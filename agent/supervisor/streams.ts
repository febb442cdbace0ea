// The capture's stdout and stderr. Each target gets a copy, to know them by whatever handle it writes to.

import type { SpawnRequest, StandardStreams } from "../shared/messages.js";
import { attempt, CURRENT_PROCESS, call, check, create, OPEN_EXISTING, STD_INPUT_HANDLE, wide } from "../win32.js";
import { copyIn, copyOut, own } from "./handles.js";
import { createInputPipe } from "./input.js";
import { handleOf } from "./processes.js";

const FILE_TYPE_CHAR = 2;
const GENERIC_READ = 0x80000000;
/** FILE_GENERIC_WRITE and FILE_READ_ATTRIBUTES, without FILE_WRITE_DATA. */
const APPEND_ACCESS = 0x120194;
const FILE_SHARE_ALL = 7;

let stdout = NULL;
let stderr = NULL;

/** The first program's stdin, stdout and stderr, inheritable. A new console fills in those that are NULL. */
export function openStandardHandles(request: SpawnRequest): [NativePointer, NativePointer, NativePointer] {
  const inherit = (fd: number, wanted: boolean): NativePointer => {
    if (!wanted) return NULL;
    const file = request.streams.files.find((each) => each.fd === fd);
    if (file !== undefined) return copyIn(CURRENT_PROCESS, openFile(file), true);
    return attempt(() => copyIn(CURRENT_PROCESS, create("GetStdHandle", STD_INPUT_HANDLE - fd), true)) ?? NULL;
  };
  const input = request.input === "pipe" ? createInputPipe() : inherit(0, request.input === "inherit");
  const out = inherit(1, !request.hiddenConsole);
  const err = request.streams.merged ? copyIn(CURRENT_PROCESS, out, true) : inherit(2, !request.hiddenConsole);
  setStreams(out, err);
  return [input, out, err];
}

function openFile({ fd, path, position }: StandardStreams["files"][number]): NativePointer {
  const access = fd === 0 ? GENERIC_READ : APPEND_ACCESS;
  const handle = attempt(() => create("CreateFileW", wide(path), access, FILE_SHARE_ALL, NULL, OPEN_EXISTING, 0, NULL));
  if (handle === null)
    throw new Error(`the file behind descriptor ${fd} cannot be opened again; use a pipe instead`);
  if (position !== 0) check("SetFilePointerEx", handle, position, NULL, 0);
  return own(handle);
}

function setStreams(out: NativePointer, err: NativePointer): void {
  stdout = isConsole(out) ? NULL : out;
  stderr = isConsole(err) ? NULL : err;
}

export function borrowStreams(pid: number, out: number, err: number): void {
  const borrow = (handle: number): NativePointer => {
    const absent = handle === 0 || handle === 0xffffffff;
    return (absent ? null : attempt(() => copyIn(handleOf(pid), ptr(handle)))) ?? NULL;
  };
  setStreams(borrow(out), borrow(err));
}

export function shareStreams(target: NativePointer): { stdout: number; stderr: number } {
  const share = (handle: NativePointer): number =>
    handle.isNull() ? 0 : (attempt(() => copyOut(target, handle)) ?? 0);
  return { stdout: share(stdout), stderr: share(stderr) };
}

function isConsole(handle: NativePointer): boolean {
  return call("GetFileType", handle) === FILE_TYPE_CHAR && call("GetConsoleMode", handle, Memory.alloc(4)) !== 0;
}

// What can only be done from inside a process that is attached to the console.

import type { ConsoleInfo, TargetInfo } from "../shared/messages.js";
import {
  addressOf,
  attempt,
  call,
  check,
  create,
  OPEN_EXISTING,
  STD_ERROR_HANDLE,
  STD_OUTPUT_HANDLE,
} from "../win32.js";

const GENERIC_READ_WRITE = 0xc0000000;
const FILE_SHARE_READ_WRITE = 3;
const KEY_EVENT = 1;
const INPUT_RECORD_BYTES = 20;

export function describe(): TargetInfo {
  return {
    command: create("GetCommandLineW").readUtf16String() ?? "",
    stdout: call("GetStdHandle", STD_OUTPUT_HANDLE),
    stderr: call("GetStdHandle", STD_ERROR_HANDLE),
    console: attempt(() => withConsole("CONOUT$", readConsoleInfo)),
  };
}

export function type(text: string): void {
  const units = text.replace(/\r?\n/g, "\r");
  if (units === "") return;
  const records = Memory.alloc(units.length * 2 * INPUT_RECORD_BYTES);
  for (let index = 0; index < units.length * 2; index++) {
    const unit = units.charCodeAt(index >> 1);
    const record = records.add(index * INPUT_RECORD_BYTES).writeU32(KEY_EVENT);
    record.add(4).writeU32(index % 2 === 0 ? 1 : 0);
    record.add(8).writeU16(1);
    record.add(10).writeU32(virtualKeyOf(unit));
    record.add(14).writeU16(unit);
    record.add(16).writeU32(0);
  }
  withConsole("CONIN$", (input) => check("WriteConsoleInputW", input, records, units.length * 2, Memory.alloc(4)));
}

/** A console starts a thread at CtrlRoutine in each of its processes. GenerateConsoleCtrlEvent cannot pick one. */
export function signal(event: number): void {
  call("CloseHandle", create("CreateThread", NULL, 0, addressOf("CtrlRoutine"), event, 0, NULL));
}

/** Digits, letters, space, Enter, Tab, Backspace and Escape have their (capital's) ASCII code as their key code. */
function virtualKeyOf(unit: number): number {
  const character = String.fromCharCode(unit);
  return /[0-9a-z \r\t\b]/i.test(character) || unit === 0x1b ? character.toUpperCase().charCodeAt(0) : 0;
}

function readConsoleInfo(output: NativePointer): ConsoleInfo {
  const info = Memory.alloc(22);
  check("GetConsoleScreenBufferInfo", output, info);
  const short = (offset: number): number => info.add(offset).readS16();
  return { columns: short(0), rows: short(16) - short(12) + 1, attribute: info.add(8).readU16() };
}

function withConsole<T>(name: string, action: (handle: NativePointer) => T): T {
  const path = Memory.allocUtf16String(name);
  const handle = create("CreateFileW", path, GENERIC_READ_WRITE, FILE_SHARE_READ_WRITE, NULL, OPEN_EXISTING, 0, NULL);
  try {
    return action(handle);
  } finally {
    call("CloseHandle", handle);
  }
}

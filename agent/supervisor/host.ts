// The host process's own settings.

import type { CtrlCMessage, HostInfo } from "../shared/messages.js";
import { CURRENT_PROCESS, call, check, create, readWide, WINAPI } from "../win32.js";

const CTRL_BREAK_EVENT = 1;

const onControlEvent = new NativeCallback(
  (event: number) => {
    if (event > CTRL_BREAK_EVENT) return 0;
    send({ type: "ctrl-c" } satisfies CtrlCMessage);
    return 1;
  },
  "int",
  ["uint"],
  WINAPI,
);

export function describeHost(): Omit<HostInfo, "pid"> {
  const masks = Memory.alloc(16);
  check("GetProcessAffinityMask", CURRENT_PROCESS, masks, masks.add(8));
  const mask = (offset: number): string => `0x${masks.add(offset).readPointer().toString(16)}`;
  return { environment: readEnvironment(), affinity: mask(0), systemAffinity: mask(8) };
}

/** For the relay, which shares the program's console while Node does not. The relay ends with the capture. */
export function reportCtrlC(): void {
  check("SetConsoleCtrlHandler", onControlEvent, 1);
}

export function setOwnAffinity(mask: string): void {
  check("SetProcessAffinityMask", CURRENT_PROCESS, ptr(mask));
}

function readEnvironment(): string[] {
  const block = create("GetEnvironmentStringsW");
  const entries: string[] = [];
  for (let at = block; at.readU16() !== 0; ) {
    const entry = readWide(at);
    entries.push(entry);
    at = at.add((entry.length + 1) * 2);
  }
  call("FreeEnvironmentStringsW", block);
  return entries;
}

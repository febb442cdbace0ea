import { MAGIC, RECORD, RING, STREAM, TAP, TYPE } from "../shared/layout.js";
import type { TapHandles } from "../shared/messages.js";
import { addressOf, call, create, INFINITE, WINAPI } from "../win32.js";
import { describeFrames } from "./unwind.js";

const STATE_BYTES = 272 * 1024;

/** A CModule and its memory are freed when collected. */
const keptAlive: unknown[] = [];

/** Hooks the process, unless an earlier capture did. Returns whether this script owns the hooks. */
export function install(nativeSource: string): boolean {
  if (Process.arch !== "ia32" && Process.arch !== "x64") {
    throw new Error(`it is an ${Process.arch} program, and contap can hook only x86 and x64`);
  }
  // Two hosts may attach at the same moment, each with its own copy of Frida.
  const mutex = create("CreateMutexW", NULL, 0, Memory.allocUtf16String(`Local\\contap-install-${Process.id}`));
  call("WaitForSingleObject", mutex, INFINITE);
  try {
    if (!findOpenTap().isNull()) return false;
    compileAndHook(nativeSource);
    return true;
  } finally {
    call("ReleaseMutex", mutex);
    call("CloseHandle", mutex);
  }
}

/** Starts recording into a capture's ring. */
export function open(handles: TapHandles, ringBytes: number, flags: number): void {
  const { section, doorbell, space, closed, host, stdout, stderr } = handles;
  const words = new Uint32Array([section, doorbell, space, closed, host, stdout, stderr]);
  const list = Memory.alloc(words.byteLength).writeByteArray(words.buffer);
  const openTap = findOpenTap();
  if (openTap.isNull()) throw new Error("another tool has replaced the hooks");
  const error = new NativeFunction(openTap, "int", ["pointer", "uint", "uint"], WINAPI)(list, ringBytes, flags);
  if (error === -1) throw new Error(`it already has ${TAP.SLOTS} captures, which is the limit; end one of them`);
  if (error !== 0) throw new Error(`it could not map the ring (Windows error ${error})`);
}

/** Asks the hooks, whichever script or copy of Frida installed them, for their `open_tap`. NULL if there are none. */
function findOpenTap(): NativePointer {
  const answer = Memory.alloc(Process.pointerSize).writePointer(NULL);
  return call("WriteConsoleW", NULL, answer, 0, answer, MAGIC) ? answer.readPointer() : NULL;
}

function compileAndHook(nativeSource: string): void {
  const state = Memory.alloc(STATE_BYTES);
  const module = new CModule(layoutMacros() + nativeSource, { state });
  if (module.state_size.readU32() > STATE_BYTES) throw new Error("STATE_BYTES is too small");
  keptAlive.push(state, module, describeFrames(module.code_begin, module.code_end));

  const names: string[] = module.import_names.readCString().trim().split(" ");
  const slot = (index: number): NativePointer => state.add(index * Process.pointerSize);
  const addresses = names.map(addressOf);
  const kernelbase = Process.getModuleByName("kernelbase.dll");
  [...addresses, kernelbase.base, kernelbase.base.add(kernelbase.size)].forEach((address, index) => {
    slot(index).writePointer(address);
  });

  // Frida patches no code before the flush, so every way to an original is stored by the time that a hook runs.
  addresses.forEach((address, index) => {
    const hook: NativePointer | undefined = module[`hook_${names[index]}`];
    if (hook !== undefined) slot(index).writePointer(Interceptor.replaceFast(address, hook));
  });
  Interceptor.flush();
}

function layoutMacros(): string {
  const macros = Object.entries({ RING, RECORD, TYPE, STREAM, TAP }).flatMap(([group, values]) =>
    Object.entries(values).map(([name, value]) => `#define ${group}_${name} ${value}\n`),
  );
  return `#define MAGIC ${MAGIC}\n${macros.join("")}`;
}

import { DOOR, MAGIC, RECORD, REQUEST, RING, STATE_BYTES, STREAM, TAP, TYPE } from "../shared/layout.js";
import { addressOf, create, MEM_COMMIT_RESERVE, PAGE_READWRITE } from "../win32.js";
import { agentThreadStarts } from "./threads.js";
import { describeFrames } from "./unwind.js";

/** A CModule and its memory are freed when collected. */
const keptAlive: unknown[] = [];

/** Compiles the hooks and puts them in place. They pass every call on until a host opens a tap. */
export function install(nativeSource: string): string {
  if (Process.arch !== "ia32" && Process.arch !== "x64") {
    throw new Error(`it is an ${Process.arch} program, and contap can hook only x86 and x64`);
  }
  const state = create("VirtualAlloc", NULL, STATE_BYTES, MEM_COMMIT_RESERVE, PAGE_READWRITE);
  const module = new CModule(layoutMacros() + nativeSource, { state });
  keptAlive.push(module, describeFrames(module.code_begin, module.code_end));

  const names: string[] = module.import_names.readCString().trim().split(" ");
  const imports = names.map(addressOf);
  const { base, size } = Process.getModuleByName("kernelbase.dll");
  const slot = (index: number): NativePointer => state.add(DOOR.SIZE + index * Process.pointerSize);
  [...imports, base, base.add(size), ...agentThreadStarts()].forEach((address, index) => {
    slot(index).writePointer(address);
  });

  // Frida patches no code before the flush, so every way to an original is stored by the time that a hook runs.
  imports.forEach((address, index) => {
    const hook: NativePointer | undefined = module[`hook_${names[index]}`];
    if (hook !== undefined) slot(index).writePointer(Interceptor.replaceFast(address, hook));
  });
  Interceptor.flush();

  state.add(DOOR.SERVE).writePointer(module.serve);
  state.add(DOOR.MAGIC).writeU32(MAGIC);
  return state.toString();
}

function layoutMacros(): string {
  const grouped = Object.entries({ RING, RECORD, TYPE, STREAM, TAP, DOOR, REQUEST }).flatMap(([group, values]) =>
    Object.entries(values).map(([name, value]) => [`${group}_${name}`, value]),
  );
  const macros = [...Object.entries({ MAGIC, STATE_BYTES }), ...grouped];
  return macros.map(([name, value]) => `#define ${name} ${value}\n`).join("");
}

import { call } from "../win32.js";

/** UNWIND_INFO for `push rbp; mov rbp, rsp`, with which TinyCC opens every function. */
const UNWIND_INFO = [0x01, 0x04, 0x02, 0x05, 0x04, 0x03, 0x01, 0x50];
const PAGE = 4096;

/**
 * Tells x64 Windows how to walk through the hooks' frames. Without it, an exception raised below a hook would never
 * reach the program's handlers, and a crash dump's stack would end at the hook. Returns memory to keep alive.
 */
export function describeFrames(begin: NativePointer, end: NativePointer): NativePointer {
  if (Process.arch !== "x64") return NULL;
  // The table holds 32-bit offsets from a base, so it must lie near the code.
  const table = Memory.alloc(PAGE, { near: begin, maxDistance: 0x7fff0000 });
  const base = table.compare(begin) < 0 ? table : begin;
  const info = table.add(16).writeByteArray(UNWIND_INFO);
  [begin, end, info].forEach((address, index) => {
    table.add(index * 4).writeU32(address.sub(base).toUInt32());
  });
  call("RtlAddFunctionTable", table, 1, base);
  return table;
}

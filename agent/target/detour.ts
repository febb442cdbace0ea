// Preparing one function for its hook. Only its first five bytes change, whatever they hold: they become a jump to an
// island nearby, which jumps on to the hook. Frida's Interceptor would want 16 bytes without a call, would follow
// another tool's jump into that tool's code, and would patch under running threads.

const JUMP_BYTES = 5;
const JMP_SHORT = 0xeb;
const PAGE = 4096;
/** The island's jump, and the moved instructions at their longest. */
const SLOT_BYTES = 128;
const ISLAND_BYTES = 16;
/** Half of what 32 bits reach, so that what the moved instructions refer to stays within reach too. */
const NEAR = 0x40000000;

export interface Detour {
  /** Where the jump is to be written. */
  at: NativePointer;
  /** Its destination. */
  island: NativePointer;
  /** Does what the function did. */
  original: NativePointer;
}

/** The message says why, and continues "X cannot be hooked, because ". */
export class Unhookable extends Error {}

/** They are freed when collected. */
const pages: { base: NativePointer; used: number }[] = [];
const taken = new Set<string>();

/** Changes nothing in the function yet. */
export function prepareDetour(address: NativePointer, hook: NativePointer): Detour {
  // A hot patch is a short jump back to a long one in the padding.
  const at = address.readU8() === JMP_SHORT ? address.add(2).add(address.add(1).readS8()) : address;
  if (taken.has(at.toString())) throw new Unhookable("it shares its code with another function");
  const island = allocateNear(at);
  const original = island.add(ISLAND_BYTES);
  // Assembled aside, because patchCode does not pass on what its callback throws.
  const code = Memory.alloc(SLOT_BYTES);
  const toHook = new X86Writer(code, { pc: island });
  toHook.putJmpAddress(hook);
  toHook.flush();
  moveOpening(at, new X86Writer(code.add(ISLAND_BYTES), { pc: original }));
  Memory.patchCode(island, SLOT_BYTES, (writable) => Memory.copy(writable, code, SLOT_BYTES));
  taken.add(at.toString());
  return { at, island, original };
}

function moveOpening(at: NativePointer, writer: X86Writer): void {
  const refuse = (problem: string): never => {
    const bytes = Array.from(new Uint8Array(at.readByteArray(8) ?? []), (byte) => byte.toString(16).padStart(2, "0"));
    throw new Unhookable(`${problem}: it opens with ${bytes.join(" ")}`);
  };
  const relocator = new X86Relocator(at, writer);
  let moved = 0;
  while (moved < JUMP_BYTES) {
    // A thread can be inside a call for hours, and would return into the middle of the jump.
    if (moved > 0 && /^(call|syscall|sysenter|int)$/.test(relocator.input?.mnemonic ?? "")) {
      refuse("a call returns into its first five bytes");
    }
    if (relocator.eoi) refuse("it is shorter than a jump");
    moved = relocator.readOne() || refuse("its first instructions are unknown");
  }
  relocator.writeAll();
  if (!relocator.eoi) writer.putJmpAddress(at.add(moved));
  writer.flush();
}

function allocateNear(at: NativePointer): NativePointer {
  const distanceTo = (base: NativePointer): NativePointer => (base.compare(at) < 0 ? at.sub(base) : base.sub(at));
  let page = pages.find(({ base, used }) => used < PAGE && distanceTo(base).compare(NEAR) < 0);
  if (page === undefined) {
    try {
      page = { base: Memory.alloc(PAGE, { near: at, maxDistance: NEAR - PAGE }), used: 0 };
    } catch {
      throw new Unhookable("there is no free memory near it");
    }
    Memory.protect(page.base, PAGE, "r-x");
    pages.push(page);
  }
  page.used += SLOT_BYTES;
  return page.base.add(page.used - SLOT_BYTES);
}

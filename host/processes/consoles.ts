const DETACHED_PROCESS = 0x8;
const CREATE_NEW_CONSOLE = 0x10;
const CREATE_NO_WINDOW = 0x8000000;
const ATTACH_PARENT_PROCESS = -1;

/** A console, which is known by its object. */
export interface Console {
  /** It is a pseudoconsole that the program made, and so is the program's own, like a pipe. */
  readonly isPrivate: boolean;
}

interface Member {
  console: Console;
  parentPid: number | undefined;
}

/** Which processes of a capture share a console. One that has none, or has left it, writes to none. */
export class Consoles {
  /** The first program's. */
  readonly first: Console = { isPrivate: false };
  readonly #members = new Map<number, Member>();

  of(pid: number): Console {
    return this.#members.get(pid)?.console ?? this.first;
  }

  addChild(pid: number, parentPid: number, creationFlags: number, onPseudoconsole: boolean): void {
    const isNew = onPseudoconsole || creationFlags & (DETACHED_PROCESS | CREATE_NEW_CONSOLE | CREATE_NO_WINDOW);
    this.#members.set(pid, { console: isNew ? { isPrivate: onPseudoconsole } : this.of(parentPid), parentPid });
  }

  /** A child that was running before the capture began. */
  addExisting(pid: number, parentPid: number, sharesConsole: boolean): void {
    this.#members.set(pid, { console: sharesConsole ? this.of(parentPid) : { isPrivate: false }, parentPid });
  }

  /** The process has attached itself to the console of `other`, or with 0 has made a new one. */
  move(pid: number, other: number): void {
    const { parentPid } = this.#members.get(pid) ?? {};
    const owner = other === ATTACH_PARENT_PROCESS ? parentPid : other;
    const known = owner === undefined ? undefined : this.#members.get(owner)?.console;
    // A process outside the capture is as a rule the shell or the host, whose console the first program began on.
    const console = known ?? (other === 0 ? { isPrivate: false } : this.first);
    this.#members.set(pid, { console, parentPid });
  }

  remove(pid: number): void {
    this.#members.delete(pid);
  }

  isInUse(console: Console): boolean {
    return console === this.first || [...this.#members.values()].some((member) => member.console === console);
  }
}

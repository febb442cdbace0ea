/** A Windows environment: names ignore case, and some, such as `=C:`, begin with the equals sign. */
export class Environment {
  readonly #entries = new Map<string, string>();

  constructor(entries: string[], overrides: Record<string, string> = {}) {
    const added = Object.entries(overrides).map(([name, value]) => `${name}=${value}`);
    for (const entry of [...entries, ...added]) this.#entries.set(nameOf(entry).toUpperCase(), entry);
  }

  get(name: string): string | undefined {
    return this.#entries.get(name.toUpperCase())?.slice(name.length + 1);
  }

  /** Sorted by name, as CreateProcess asks. */
  toList(): string[] {
    return [...this.#entries].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, entry]) => entry);
  }
}

function nameOf(entry: string): string {
  const end = entry.indexOf("=", 1);
  return end === -1 ? entry : entry.slice(0, end);
}

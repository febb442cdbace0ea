import type { Settings } from "../options/commands.js";
import { hasPatterns, type Match } from "./verdict.js";

export type Metrics = Record<string, number | string>;

/** Runs the verdict's patterns and the metrics over every state of every line. */
export class Watch {
  /** The first match, unless a crash follows a failure. */
  failure: Match | undefined;
  /** The first line that matched `passOn`. */
  pass: string | undefined;
  readonly #values = new Map<string, number | string>();
  readonly #settings: Settings;
  readonly #metrics: [string, RegExp][];
  readonly #onFailure: () => void;

  constructor(settings: Settings, onFailure: () => void) {
    this.#settings = settings;
    this.#metrics = Object.entries(settings.metrics ?? {});
    this.#onFailure = onFailure;
  }

  /** False if no text could make a difference. */
  get isActive(): boolean {
    return hasPatterns(this.#settings) || this.#metrics.length > 0;
  }

  get metrics(): Metrics {
    return Object.fromEntries(this.#values);
  }

  /** May be given a line several times as it grows. */
  see(text: string, _time?: number): void {
    const { failOn, crashOn, passOn } = this.#settings;
    if (this.failure?.verdict !== "crashed" && matches(crashOn, text)) this.#fail("crashed", text);
    else if (this.failure === undefined && matches(failOn, text)) this.#fail("failed", text);
    if (this.pass === undefined && matches(passOn, text)) this.pass = text;

    for (const [name, pattern] of this.#metrics) {
      const match = pattern.exec(text);
      if (match !== null)
        this.#values.set(name, toValue(match.slice(1).find((group) => group !== undefined) ?? match[0]));
    }
  }

  #fail(verdict: Match["verdict"], text: string): void {
    const first = this.failure === undefined;
    this.failure = { verdict, text };
    if (first) this.#onFailure();
  }
}

function matches(patterns: RegExp[] | undefined, text: string): boolean {
  return patterns?.some((pattern) => pattern.test(text)) ?? false;
}

/** `1,000.5`, `1e9` and `5.25 * 10^08` are numbers. `1,5`, `0,125` and `1.2.3` stay text, rather than be guessed at. */
export function toValue(captured: string): number | string {
  const text = captured.trim();
  const match = /^([-+]?(?:(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+))(?:(?:e|\s*\*\s*10\^)([-+]?\d+))?$/i.exec(
    text,
  );
  if (match === null) return text;
  const value = Number(`${match[1]?.replaceAll(",", "")}e${match[2] ?? 0}`);
  // A long run of digits is an id or a checksum, which a double would round.
  const rounded = /^[-+]?[\d,]+$/.test(text) && !Number.isSafeInteger(value);
  return Number.isFinite(value) && !rounded ? value : text;
}

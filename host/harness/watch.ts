import type { Settings } from "../options/commands.js";
import { Metric } from "./metric.js";
import type { Result } from "./result.js";
import { hasPatterns, type Match } from "./verdict.js";

export interface WatchListener {
  /** Called for the first failure, and again if a crash follows it. */
  onFailure(): void;
  onWarning(message: string): void;
}

/** Runs the verdict's patterns and the metrics over every state of every line. */
export class Watch {
  /** The first match, unless a crash follows a failure. */
  failure: Match | undefined;
  /** The first line that matched `passOn`. Of several patterns, the one that is listed first counts. */
  pass: string | undefined;
  readonly #settings: Settings;
  readonly #metrics: Metric[];
  readonly #listener: WatchListener;
  /** The patterns that could still give a better `pass`. */
  #passOn: RegExp[];
  /** The text that was seen last, unless it has ended. */
  #state: string | undefined;
  /** A line has ended since the last match, so more text without one changes nothing. */
  #calm = true;

  constructor(settings: Settings, listener: WatchListener) {
    this.#settings = settings;
    this.#listener = listener;
    this.#passOn = settings.passOn ?? [];
    this.#metrics = Object.entries(settings.metrics ?? {}).map(
      ([name, pattern]) => new Metric(name, pattern, settings, listener.onWarning),
    );
  }

  /** False if no text could make a difference. */
  get isActive(): boolean {
    return hasPatterns(this.#settings) || this.#metrics.length > 0;
  }

  /** May be given a line several times as it grows. Once it has `ended`, equal text is another line. */
  see(text: string, time: number, ended = false): void {
    this.#match(text, time, this.#follow(text));
    this.#calm = false;
    if (ended) this.#endLine(text);
  }

  /** In place of `see`, for a text that no pattern matches. */
  passOver(text: string, ended: boolean): void {
    if (this.#calm) return;
    this.#follow(text);
    if (ended) this.#endLine(text);
    this.#calm = ended;
  }

  /** For when the output has ended. The samples' times count from `startTime`. */
  measurements(startTime: number): Pick<Result, "metrics" | "series"> {
    const matched = this.#metrics.flatMap((metric) => {
      const found = metric.finish();
      return found === undefined ? [] : [{ name: metric.name, ...found }];
    });
    const sinceStart = (time: number): number => Math.max(Math.round(time - startTime), 0);
    return {
      metrics: Object.fromEntries(matched.map(({ name, value }) => [name, value])),
      series: Object.fromEntries(
        matched.map(({ name, samples }) => [
          name,
          samples.map(({ timeMs, value }) => ({ timeMs: sinceStart(timeMs), value })),
        ]),
      ),
    };
  }

  /** Returns the state before, if `text` only adds to that. */
  #follow(text: string): string | undefined {
    const grownFrom = this.#state && text.startsWith(this.#state) ? this.#state : undefined;
    this.#state = text.trimEnd();
    // The words that explain a failure may come some time after those that match.
    if (grownFrom !== undefined && this.failure?.text === grownFrom) this.failure.text = this.#state;
    return grownFrom;
  }

  #endLine(text: string): void {
    for (const metric of this.#metrics) metric.endLine(text);
    this.#state = undefined;
  }

  #match(text: string, time: number, grownFrom: string | undefined): void {
    const { failOn, crashOn } = this.#settings;
    if (this.failure?.verdict !== "crashed" && matches(crashOn, text)) this.#fail("crashed", text);
    else if (this.failure === undefined && matches(failOn, text)) this.#fail("failed", text);
    const rank = this.#passOn.findIndex((pattern) => pattern.test(text));
    if (rank >= 0) {
      this.pass = text;
      this.#passOn = this.#passOn.slice(0, rank);
    }
    for (const metric of this.#metrics) metric.see(text, time, grownFrom);
  }

  #fail(verdict: Match["verdict"], text: string): void {
    this.failure = { verdict, text: text.trimEnd() };
    this.#listener.onFailure();
  }
}

function matches(patterns: RegExp[] | undefined, text: string): boolean {
  return patterns?.some((pattern) => pattern.test(text)) ?? false;
}

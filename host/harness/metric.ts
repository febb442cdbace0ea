import type { Settings } from "../options/commands.js";
import { type Decimal, otherReading, toValue } from "./numbers.js";
import type { Sample } from "./result.js";
import { Section } from "./section.js";
import { Series } from "./series.js";

/** A line that is merely slow to end is seen at up to three times: as it stands, at its CR and at its LF. */
const SIGHTINGS_OF_A_REDRAW = 4;

/** The newest match, while its line may still grow or be seen again. */
interface Open {
  /** Without the blanks at its end, which are in `length`. */
  line: string;
  length: number;
  captured: string;
  since: number;
  until: number;
  sightings: number;
}

/** Takes one metric's samples from the output: one for each line, however often and in whatever pieces it is seen. */
export class Metric {
  readonly name: string;
  readonly #pattern: RegExp;
  readonly #section: Section | undefined;
  readonly #keepsFirst: boolean;
  readonly #decimal: Decimal | undefined;
  readonly #series = new Series();
  /** Undefined once there is nothing more to say about the notation. */
  #onDoubt: ((message: string) => void) | undefined;
  #open: Open | undefined;
  #value: number | string | undefined;
  #time = 0;

  constructor(name: string, pattern: RegExp, settings: Settings, onWarning: (message: string) => void) {
    const headings = new Map(Object.entries(settings.section ?? {}));
    const heading = headings.get(name);
    const end = new Map(Object.entries(settings.sectionEnd ?? {})).get(name);
    this.name = name;
    this.#pattern = pattern;
    this.#section = heading && new Section(heading, end, [...headings.values()]);
    this.#keepsFirst = settings.keepFirst?.includes(name) ?? false;
    this.#decimal = settings.decimal;
    this.#onDoubt = settings.decimal === undefined ? onWarning : undefined;
  }

  /** `grownFrom` is the state before, if `text` only adds to that. */
  see(text: string, time: number, grownFrom: string | undefined): void {
    if (this.#section?.admits(text) === false) return;
    const match = this.#pattern.exec(text);
    if (match === null) return;
    const captured = match.slice(1).find((group) => group !== undefined) ?? match[0];
    const line = text.trimEnd();
    const open = this.#open;
    if (open?.line === line) {
      if (time > open.until && text.length === open.length) open.sightings++;
      Object.assign(open, { captured, length: text.length, until: time });
      return;
    }
    const grew = open !== undefined && open.line === grownFrom;
    if (!grew) this.#close();
    const since = grew && open.captured === captured ? open.since : time;
    this.#open = { line, length: text.length, captured, since, until: time, sightings: 1 };
  }

  /** The text that was seen last is a finished line. */
  endLine(text: string): void {
    const matched = this.#open?.line === text.trimEnd();
    this.#section?.endLine(matched);
    if (matched) this.#close();
  }

  /** For when the output has ended. Undefined if the metric never matched. */
  finish(): { value: number | string; samples: Sample[] } | undefined {
    this.#close();
    return this.#value === undefined ? undefined : { value: this.#value, samples: this.#series.samples };
  }

  #close(): void {
    if (this.#open === undefined) return;
    const { captured, since, until, sightings } = this.#open;
    this.#open = undefined;
    const value = toValue(captured, this.#decimal);
    if (this.#value === undefined || !this.#keepsFirst) this.#value = value;
    // A status line that kept its value gets a sample at each end, or a plot would slope to the next value.
    for (const time of sightings < SIGHTINGS_OF_A_REDRAW ? [since] : [since, until]) {
      this.#time = Math.max(this.#time, time);
      this.#series.add({ timeMs: this.#time, value });
    }
    this.#checkNotation(captured.trim(), value);
  }

  #checkNotation(text: string, value: number | string): void {
    const other = this.#onDoubt && otherReading(text);
    if (other === undefined) return;
    this.#onDoubt?.(
      `The metric ${this.name} was printed as "${text}" and taken as ${typeof value === "number" ? value : "text"}. ` +
        `If it means ${other}, give --decimal comma; if not, --decimal point.`,
    );
    this.#onDoubt = undefined;
  }
}

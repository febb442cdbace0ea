import type { Stream } from "../events.js";
import type { Style } from "./style.js";

/** A finished line, as a reader of the screen saw it. */
export interface Line {
  /** Without its line end, control characters or trailing spaces. */
  text: string;
  /** When it was last written to or ended, in milliseconds since 1970. */
  time: number;
  /** The last process that wrote to it. */
  pid: number;
  stream: Stream;
  /** The parts of `text` that are not in the default style, in order and without overlap. */
  spans: readonly Span[];
}

/** `start` and `end` are as for `text.slice()`. */
export interface Span {
  start: number;
  end: number;
  style: Style;
}

export const NO_SPANS: readonly Span[] = Object.freeze([]);

/** Who wrote something, and when. */
export type Origin = Pick<Line, "time" | "pid" | "stream">;

export interface ScreenListener {
  /** A line for the logs. `row` identifies its row; a row that was redrawn can come more than once. */
  onLine(line: Line, row: number): void;
  /** A changed state of a row, trailing spaces included, that `onLine` gets later, trimmed, or never. */
  onState?(text: string, row: number): void;
}

import { Cells } from "./cells.js";
import type { Line, Origin } from "./line.js";

/** One row of the screen, with what the logs know of it. */
export class Row {
  id: number;
  readonly cells = new Cells();
  origin: Origin;
  /** Its text when it last went to the logs. */
  logged: string | undefined;
  /** No line feed has ever ended it. */
  fresh = true;
  /** A line feed came after its last change. Only then is a blank row a real blank line. */
  ended = false;
  /** The logs have yet to consider its present state. */
  held = false;
  /** No listener has seen its present state. */
  unseen = false;

  constructor(id: number, origin: Origin) {
    this.id = id;
    this.origin = origin;
  }

  /** Its text without trailing spaces. Other white space, such as U+00A0, is text. */
  get trimmed(): string {
    const { text } = this.cells;
    let end = text.length;
    while (end > 0 && text.charCodeAt(end - 1) === 0x20) end--;
    return end === text.length ? text : text.slice(0, end);
  }

  lineOf(text: string): Line {
    const { time, pid, stream } = this.origin;
    return { text, time, pid, stream, spans: this.cells.spans(text.length) };
  }
}

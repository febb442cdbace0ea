import type { Origin } from "./line.js";
import { Row } from "./row.js";
import { DEFAULT_STYLE } from "./style.js";

/** Logged lines of plain narrow text, kept as strings. The cursor rarely comes back, so most never become rows. */
export class PlainLines {
  readonly #texts: string[] = [];
  readonly #origins: Origin[] = [];

  get length(): number {
    return this.#texts.length;
  }

  add(text: string, origin: Origin): void {
    this.#texts.push(text);
    this.#origins.push(origin);
  }

  dropOldest(count: number): void {
    this.#texts.splice(0, count);
    this.#origins.splice(0, count);
  }

  /** Empties itself into rows, whose ids lead up to `nextId`. */
  takeRows(nextId: number): Row[] {
    const texts = this.#texts.splice(0);
    return this.#origins.splice(0).map((origin, index) => {
      const row = new Row(nextId - texts.length + index, origin);
      row.logged = texts[index] ?? "";
      row.cells.putNarrow(0, row.logged, DEFAULT_STYLE);
      row.fresh = false;
      row.ended = true;
      return row;
    });
  }
}

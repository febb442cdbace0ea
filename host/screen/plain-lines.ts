import type { Origin } from "./line.js";
import { Row } from "./row.js";
import { DEFAULT_STYLE } from "./style.js";

/** Logged lines of plain narrow text, kept as strings. The cursor rarely comes back, so most never become rows. */
export class PlainLines {
  #texts: string[] = [];
  #origins: Origin[] = [];
  /** The entries before this one are dropped, but not yet removed. */
  #first = 0;

  get length(): number {
    return this.#texts.length - this.#first;
  }

  add(text: string, origin: Origin): void {
    this.#texts.push(text);
    this.#origins.push(origin);
  }

  dropOldest(count: number): void {
    this.#first = Math.min(this.#first + count, this.#texts.length);
    if (this.#first > this.length) this.#compact();
  }

  /** Empties itself into rows, whose ids lead up to `nextId`. */
  takeRows(nextId: number): Row[] {
    this.#compact();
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

  #compact(): void {
    this.#texts = this.#texts.slice(this.#first);
    this.#origins = this.#origins.slice(this.#first);
    this.#first = 0;
  }
}

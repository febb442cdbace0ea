import type { Cells } from "./cells.js";
import { MAX_KEPT_CELLS, MAX_ROWS } from "./limits.js";
import { NO_SPANS, type Origin, type ScreenListener } from "./line.js";
import { MovingBlock } from "./moving-block.js";
import { PlainLines } from "./plain-lines.js";
import { Row } from "./row.js";

/** Dropping old rows one by one would move all the others at every line. */
const DROPPED_AT_ONCE = 100;

/**
 * The rows that the cursor can reach, and the rule for when they are logged. A row goes out at its first line feed.
 * If it is changed after that, it is held until a new line ends below it, the page is turned, or it passes out of reach.
 */
export class Page {
  /** Who is writing now. */
  origin: Origin = { time: 0, pid: 0, stream: "stdout" };
  readonly #listener: ScreenListener;
  readonly #block = new MovingBlock();
  #lastId = 0;
  #current = this.#newRow();
  #rows = [this.#current];
  #index = 0;
  /** These stand directly above the current row. `#catchUp` must come before any use of the rows above. */
  readonly #plain = new PlainLines();
  /** False only if no row other than the current one is held, which spares plain lines a search. */
  #holding = false;

  constructor(listener: ScreenListener) {
    this.#listener = listener;
  }

  /** The row that the cursor is on. */
  get current(): Row {
    return this.#current;
  }

  get rowsAbove(): number {
    return this.#index + this.#plain.length;
  }

  get rowsBelow(): number {
    return this.#rows.length - 1 - this.#index;
  }

  /**
   * The fast way to write and end a line of plain narrow text without trailing spaces, from column 0.
   * Returns false, having done nothing, unless the cursor is on a new row at the bottom and nothing is held.
   */
  addLine(text: string): boolean {
    const row = this.#current;
    const untouched = row.fresh && !row.held && row.id === this.#lastId && row.cells.width === 0;
    if (!untouched || this.#holding || this.rowsBelow > 0 || !this.#block.idle) return false;
    const { time, pid, stream } = this.origin;
    this.#listener.onLine({ text, time, pid, stream, spans: NO_SPANS }, row.id);
    this.#plain.add(text, this.origin);
    row.id = ++this.#lastId;
    row.origin = this.origin;
    if (this.#rows.length + this.#plain.length >= MAX_ROWS + DROPPED_AT_ONCE) {
      const count = Math.min(this.#index, DROPPED_AT_ONCE);
      this.#rows.splice(0, count);
      this.#index -= count;
      this.#plain.dropOldest(DROPPED_AT_ONCE - count);
    }
    return true;
  }

  /** The current row's cells, for a change that carries on its present state. */
  extend(): Cells {
    return this.#touch(this.#current);
  }

  /** Makes a change that replaces the present state of the row `down` from the cursor's, if that is within reach. */
  replace(down: number, change: (cells: Cells) => void): void {
    const row = this.#reach(down);
    if (!row) return;
    this.showState(row);
    change(this.#touch(row));
    if (row !== this.#current) this.#leave(row);
  }

  erase(down: number, start: number, end: number): void {
    this.#catchUp();
    const width = this.#rows[this.#index + down]?.cells.width ?? 0;
    if (start < width) this.replace(down, (cells) => cells.erase(start, end));
  }

  /** Tells the listener of a state that may not reach the logs. */
  showState(row: Row): void {
    if (!row.unseen || !this.#listener.onState) return;
    row.unseen = false;
    if (row.trimmed !== "") this.#listener.onState(row.cells.text, row.id);
  }

  /** With `pushDown`, the rows below stay below the cursor, as under a scrolling region. */
  lineFeed(pushDown: boolean): void {
    this.#catchUp();
    const row = this.#current;
    const text = row.trimmed;
    const { fresh } = row;
    const redrawn = this.#block.claims(row);
    if (text === "") row.origin = this.origin;
    else if (row.origin.time !== this.origin.time) row.origin = { ...row.origin, time: this.origin.time };
    row.fresh = false;
    row.ended = true;
    if (fresh && !redrawn) {
      if (this.#holding) this.#release(this.#index);
      this.#log(row, text);
    } else {
      if (text === "") row.held = true;
      if (fresh && this.#block.top) this.#release(this.#rows.indexOf(this.#block.top));
    }
    if (pushDown) this.#rows.splice(this.#index + 1, 0, this.#newRow());
    this.move(1);
  }

  /** Ends a line that has reached the length limit. Spaces at the break are inside the line, so they stay. */
  breakLine(): void {
    this.#release(this.#index);
    this.#log(this.#current, this.#current.cells.text);
    this.turn();
  }

  move(down: number): void {
    if (down === 0) return;
    this.#leave(this.#current);
    const target = this.#current.cells.width > MAX_KEPT_CELLS ? undefined : this.#reach(down);
    if (!target) {
      this.turn();
      return;
    }
    if (down < 0) this.#block.revisit(this.#rows.slice(this.#index + down, this.#index));
    this.#index += down;
    this.#current = target;
    this.#dropExcess();
  }

  insertRows(count: number): void {
    this.#leave(this.#current);
    if (this.#current.cells.width > MAX_KEPT_CELLS) this.turn();
    this.#splice(0, count);
  }

  deleteRows(count: number): void {
    for (let down = 0; down < count; down++) this.erase(down, 0, Infinity);
    // With nothing to move up, the erased rows stay, so that what is drawn on them counts as a redraw.
    if (this.#rows.slice(this.#index + count).some((row) => row.cells.width > 0)) this.#splice(count, 0);
  }

  /** Logs all that is held, an unfinished line too, and starts an empty page. */
  turn(): void {
    this.#plain.dropOldest(Infinity);
    this.#release(this.#rows.length);
    this.#block.forget();
    this.#current = this.#newRow();
    this.#rows = [this.#current];
    this.#index = 0;
  }

  #newRow(): Row {
    return new Row(++this.#lastId, this.origin);
  }

  #catchUp(): void {
    if (this.#plain.length === 0) return;
    const rows = this.#plain.takeRows(this.#current.id);
    this.#rows.splice(this.#index, 0, ...rows);
    this.#index += rows.length;
  }

  #touch(row: Row): Cells {
    row.origin = this.origin;
    row.held = true;
    row.unseen = true;
    row.ended = false;
    return row.cells;
  }

  #leave(row: Row): void {
    if (!row.held) return;
    this.#holding = true;
    this.showState(row);
  }

  /** Adds blank rows as needed, also above the first: a capture rarely starts at the top of its console. */
  #reach(down: number): Row | undefined {
    this.#catchUp();
    const missingAbove = -down - this.#index;
    if (missingAbove > 0) {
      if (this.#rows.length + missingAbove > MAX_ROWS) return undefined;
      this.#rows.unshift(...Array.from({ length: missingAbove }, () => this.#newRow()));
      this.#index += missingAbove;
    }
    if (down >= MAX_ROWS) return undefined;
    while (this.rowsBelow < down) this.#rows.push(this.#newRow());
    return this.#rows[this.#index + down];
  }

  #splice(removed: number, inserted: number): void {
    this.#catchUp();
    this.#rows.splice(this.#index, removed, ...Array.from({ length: inserted }, () => this.#newRow()));
    this.#current = this.#rows[this.#index] ?? this.#current;
    this.#dropExcess();
  }

  #dropExcess(): void {
    while (this.#rows.length >= MAX_ROWS + DROPPED_AT_ONCE) {
      const fromTop = this.#index >= this.rowsBelow;
      const dropped = this.#rows.splice(fromTop ? 0 : -DROPPED_AT_ONCE, DROPPED_AT_ONCE);
      if (fromTop) this.#index -= DROPPED_AT_ONCE;
      if (this.#holding) this.#settle(dropped.filter((row) => row.held));
    }
  }

  /** Settles the held rows above the row at index `end`. */
  #release(end: number): void {
    this.#settle(this.#rows.filter((row, index) => row.held && index < end));
    this.#holding = this.#rows.some((row) => row.held && row !== this.#current);
  }

  /** Logs the rows as one block, unless they say just what the logs have already. */
  #settle(rows: Row[]): void {
    for (const row of rows) row.held = false;
    const shown = rows.filter((row) => row.ended || row.trimmed !== "");
    if (shown.every((row) => row.trimmed === row.logged || row.trimmed === "")) return;
    for (const row of shown) this.#log(row, row.trimmed);
  }

  #log(row: Row, text: string): void {
    if (text.length !== row.cells.text.length) this.showState(row);
    row.held = false;
    row.unseen = false;
    row.logged = text;
    this.#listener.onLine(row.lineOf(text), row.id);
  }
}

import type { Cells } from "./cells.js";
import { MAX_KEPT_CELLS, MAX_ROWS } from "./limits.js";
import type { Origin, ScreenListener } from "./line.js";
import { MovingBlock } from "./moving-block.js";
import { Row } from "./row.js";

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
    return this.#index;
  }

  get rowsBelow(): number {
    return this.#rows.length - 1 - this.#index;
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
    this.#release(this.#rows.length);
    this.#block.forget();
    this.#current = this.#newRow();
    this.#rows = [this.#current];
    this.#index = 0;
  }

  #newRow(): Row {
    return new Row(++this.#lastId, this.origin);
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
    this.#rows.splice(this.#index, removed, ...Array.from({ length: inserted }, () => this.#newRow()));
    this.#current = this.#rows[this.#index] ?? this.#current;
    this.#dropExcess();
  }

  #dropExcess(): void {
    while (this.#rows.length > MAX_ROWS) {
      const fromTop = this.#index >= this.rowsBelow;
      const row = fromTop ? this.#rows.shift() : this.#rows.pop();
      if (fromTop) this.#index--;
      if (row?.held) this.#settle([row]);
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

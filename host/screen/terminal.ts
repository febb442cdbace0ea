import type { Cursor } from "./cursor.js";
import { MAX_KEPT_CELLS, MAX_LINE_CELLS } from "./limits.js";
import type { Page } from "./page.js";
import { applySgr } from "./sgr.js";
import { DEFAULT_STYLE } from "./style.js";
import type { VtHandler } from "./vt-parser.js";

const TAB_WIDTH = 8;
const ALTERNATE_SCREEN = /^\?(?:\d*;)*(?:47|1047|1049)(?:;|$)/;

/** Carries out control characters and VT sequences. Those that change neither text nor colour are ignored. */
export class Terminal implements VtHandler {
  readonly #page: Page;
  readonly #cursor: Cursor;
  #saved = { row: 0, column: 0, style: DEFAULT_STYLE };
  /** The last thing that moved the cursor sent it to the window's top left corner. */
  #home = false;
  /** Ends with the character that REP repeats. */
  #lastPrinted = "";

  constructor(page: Page, cursor: Cursor) {
    this.#page = page;
    this.#cursor = cursor;
  }

  printNarrow(text: string): void {
    this.#home = false;
    this.#lastPrinted = text;
    this.#cursor.printNarrow(text);
  }

  printLine(text: string): boolean {
    this.#home = false;
    this.#lastPrinted = text;
    return this.#cursor.printLine(text);
  }

  printCharacter(character: string): void {
    this.#home = false;
    this.#lastPrinted = character;
    this.#cursor.printCharacter(character);
  }

  control(code: number): void {
    const cursor = this.#cursor;
    if (code >= 0x0a && code <= 0x0c) {
      this.#home = false;
      cursor.lineFeed();
    } else if (code === 0x0d) cursor.toColumn(0);
    else if (code === 0x08) cursor.toColumn(cursor.column - 1);
    else if (code === 0x09) cursor.toColumn(this.#tabStop(1));
  }

  escapeSequence(name: string): void {
    const cursor = this.#cursor;
    const { column } = cursor;
    if (name === "7") this.#save();
    else if (name === "8") this.#restore();
    else if (name === "M") cursor.move(-1);
    else if (name === "E" || name === "D") {
      cursor.lineFeed();
      if (name === "D") cursor.toColumn(column);
    } else if (name === "c") {
      this.#page.turn();
      cursor.style = DEFAULT_STYLE;
      cursor.regionBottom = undefined;
      cursor.windowRow = 0;
      cursor.toColumn(0);
    }
  }

  controlSequence(parameters: string, final: string): void {
    if (final === "m") {
      if (/^[\d;:]*$/.test(parameters)) this.#cursor.style = applySgr(this.#cursor.style, parameters);
    } else if (/^[\d;]*$/.test(parameters)) {
      const [first = 0, second = 0] = parameters.split(";").map(Number);
      if (this.#move(final, first || 1, second || 1)) this.#home = "Hf".includes(final) && first <= 1 && second <= 1;
      else this.#edit(final, first, second);
    } else if ((final === "h" || final === "l") && ALTERNATE_SCREEN.test(parameters)) {
      this.#page.turn();
      this.#cursor.toColumn(0);
    }
  }

  /** Returns whether `final` names a movement. */
  #move(final: string, count: number, second: number): boolean {
    const cursor = this.#cursor;
    let column = cursor.column;
    // Rows that are known to exist are reached even beyond the window, whose real height may have changed.
    if ("AF".includes(final)) cursor.move(count <= this.#page.rowsAbove ? -count : -Math.min(count, cursor.windowRow));
    else if ("BEe".includes(final)) {
      if (count <= this.#page.rowsBelow) cursor.move(count);
      else cursor.toWindowRow(cursor.windowRow + count);
    } else if ("Hfd".includes(final)) cursor.toWindowRow(count - 1);
    else if ("Ca".includes(final)) column += count;
    else if ("G`".includes(final)) column = count - 1;
    else if (final === "D") column -= count;
    else if (final === "I") column = this.#tabStop(count);
    else if (final === "Z") column = (Math.ceil(column / TAB_WIDTH) - count) * TAB_WIDTH;
    else return false;
    if ("EF".includes(final)) column = 0;
    else if ("Hf".includes(final)) column = second - 1;
    cursor.toColumn(Math.min(column, cursor.rightEdge));
    return true;
  }

  #edit(final: string, first: number, second: number): void {
    const page = this.#page;
    const cursor = this.#cursor;
    const { column } = cursor;
    const cells = Math.min(first || 1, MAX_KEPT_CELLS);
    const rows = Math.min(first || 1, cursor.windowRows);
    if (final === "K") this.#eraseInLine(first);
    else if (final === "J") this.#eraseInDisplay(first);
    else if (final === "X") page.erase(0, column, column + cells);
    else if (final === "P") page.replace(0, (row) => row.splice(column, cells, 0));
    else if (final === "@")
      page.replace(0, (row) => row.splice(column, 0, Math.min(cells, MAX_LINE_CELLS - row.width)));
    else if (final === "L" || final === "M") {
      if (final === "L") page.insertRows(rows);
      else page.deleteRows(rows);
      cursor.toColumn(0);
    } else if (final === "S") cursor.scroll(rows);
    else if (final === "T") cursor.scroll(-rows);
    else if (final === "s") this.#save();
    else if (final === "u") this.#restore();
    else if (final === "b") this.#repeat(cells);
    else if (final === "r") {
      cursor.regionBottom = second > 0 && second < cursor.windowRows ? second - 1 : undefined;
      this.#move("H", 1, 1);
    }
  }

  #eraseInLine(mode: number): void {
    const { column } = this.#cursor;
    if (mode <= 2) this.#page.erase(0, mode === 0 ? column : 0, mode === 1 ? column + 1 : Infinity);
  }

  /** Clearing the whole window is no redraw: what it showed goes to the logs first. */
  #eraseInDisplay(mode: number): void {
    const page = this.#page;
    if (mode === 2 || (mode === 0 && this.#home)) page.turn();
    else if (mode === 0) {
      this.#eraseInLine(mode);
      for (let down = 1; down <= page.rowsBelow; down++) page.erase(down, 0, Infinity);
    } else if (mode === 1) {
      this.#eraseInLine(mode);
      for (let up = 1; up <= this.#cursor.windowRow; up++) page.erase(-up, 0, Infinity);
    }
  }

  #repeat(count: number): void {
    const character = [...this.#lastPrinted.slice(-2)].at(-1);
    for (let done = 0; character && done < count; done++) this.#cursor.printCharacter(character);
  }

  #tabStop(count: number): number {
    return (Math.floor(this.#cursor.column / TAB_WIDTH) + count) * TAB_WIDTH;
  }

  #save(): void {
    const { windowRow, column, style } = this.#cursor;
    this.#saved = { row: windowRow, column, style };
  }

  #restore(): void {
    this.#home = false;
    this.#cursor.toWindowRow(this.#saved.row);
    this.#cursor.toColumn(this.#saved.column);
    this.#cursor.style = this.#saved.style;
  }
}

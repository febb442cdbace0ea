import { MAX_KEPT_CELLS, MAX_LINE_CELLS, MAX_ROWS } from "./limits.js";
import type { Page } from "./page.js";
import { DEFAULT_STYLE, type Style } from "./style.js";
import { widthOf } from "./width.js";

/** Where text goes and in which style. Lines never wrap, so the window only gives absolute positions a meaning. */
export class Cursor {
  style: Style = DEFAULT_STYLE;
  /** Its row in the window, from 0. A capture is taken to start at the top. */
  windowRow = 0;
  /** The window row at which line feeds scroll, if a scrolling region keeps the rows below it in place. */
  regionBottom: number | undefined;
  readonly #page: Page;
  #columns = 120;
  #rows = 30;
  #column = 0;
  /** It has jumped since the last character, so the next may start a new state of the row. */
  #jumped = false;

  constructor(page: Page) {
    this.#page = page;
  }

  get column(): number {
    return this.#column;
  }

  get windowRows(): number {
    return this.#rows;
  }

  /** The last column that a VT sequence can reach. It lies past the row's text, which a far jump must not overwrite. */
  get rightEdge(): number {
    return Math.max(this.#columns - 1, this.#page.current.cells.width, this.#column);
  }

  resize(columns: number, rows: number): void {
    this.#columns = clamp(columns, 1, MAX_KEPT_CELLS);
    this.#rows = clamp(rows, 1, MAX_ROWS);
  }

  printNarrow(text: string): void {
    for (let rest = text; rest !== ""; ) {
      this.#makeRoom(1);
      const room = MAX_LINE_CELLS - this.#column;
      const part = rest.length > room ? rest.slice(0, room) : rest;
      this.#page.extend().putNarrow(this.#column, part, this.style);
      this.#column += part.length;
      rest = rest.length > room ? rest.slice(room) : "";
    }
  }

  printCharacter(character: string): void {
    const width = widthOf(character);
    if (width === 0 && this.#page.extend().combine(this.#column, character)) return;
    const cells = Math.max(width, 1);
    this.#makeRoom(cells);
    this.#page.extend().putCharacter(this.#column, character, width, this.style);
    this.#column += cells;
  }

  /** See `VtHandler.printLine`. */
  printLine(text: string): boolean {
    const plain = this.#column === 0 && this.style === DEFAULT_STYLE && this.regionBottom === undefined;
    if (!plain || text.length > MAX_KEPT_CELLS || text.charCodeAt(text.length - 1) === 0x20) return false;
    if (!this.#page.addLine(text)) return false;
    if (this.windowRow < this.#rows - 1) this.windowRow++;
    return true;
  }

  lineFeed(): void {
    const scrollsRegion = this.windowRow === this.regionBottom;
    this.#page.lineFeed(scrollsRegion);
    if (!scrollsRegion && this.windowRow < this.#rows - 1) this.windowRow++;
    this.toColumn(0);
  }

  toColumn(column: number): void {
    this.#column = clamp(column, 0, MAX_LINE_CELLS);
    this.#jumped = true;
  }

  toWindowRow(row: number): void {
    this.move(clamp(row, 0, this.#rows - 1) - this.windowRow);
  }

  move(down: number): void {
    this.scroll(down);
    this.windowRow = clamp(this.windowRow + down, 0, this.#rows - 1);
  }

  /** Moves through the text while keeping its place in the window. */
  scroll(down: number): void {
    this.#page.move(down);
    this.#jumped = true;
  }

  #makeRoom(cells: number): void {
    if (this.#column + cells > MAX_LINE_CELLS) {
      this.#page.breakLine();
      this.#column = 0;
    }
    if (!this.#jumped) return;
    this.#jumped = false;
    const row = this.#page.current;
    if (this.#column < row.cells.width) this.#page.showState(row);
  }
}

function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(value, highest));
}

import { MAX_CELL_UNITS } from "./limits.js";
import type { Span } from "./line.js";
import { DEFAULT_STYLE, type Style, sameStyle } from "./style.js";

/** What the second cell of a wide character holds. */
const RIGHT_HALF = "";
const NO_SPANS: readonly Span[] = Object.freeze([]);

/** The characters and styles of one row. It stays a mere string for as long as plain narrow text is only appended. */
export class Cells {
  /** Undefined after a change to the grid, until it is next asked for. */
  #text: string | undefined = "";
  #grid: { characters: string[]; styles: Style[] } | undefined;

  get width(): number {
    return this.#grid ? this.#grid.characters.length : this.text.length;
  }

  get text(): string {
    this.#text ??= this.#grid?.characters.join("") ?? "";
    return this.#text;
  }

  /** The styled parts of the first `length` units of `text`. */
  spans(length: number): readonly Span[] {
    if (!this.#grid) return NO_SPANS;
    const { characters, styles } = this.#grid;
    const spans: Span[] = [];
    let last: Span | undefined;
    for (let column = 0, start = 0; start < length; column++) {
      const style = styles[column] ?? DEFAULT_STYLE;
      const end = start + (characters[column] ?? " ").length;
      if (last?.end === start && sameStyle(last.style, style)) last.end = end;
      else if (style !== DEFAULT_STYLE) {
        last = { start, end, style };
        spans.push(last);
      }
      start = end;
    }
    return spans;
  }

  putNarrow(column: number, text: string, style: Style): void {
    if (!this.#grid && style === DEFAULT_STYLE && column >= this.width) {
      this.#text = this.text.padEnd(column) + text;
      return;
    }
    const { characters, styles } = this.#prepare(column, column + text.length);
    for (let index = 0; index < text.length; index++) {
      characters[column + index] = text.charAt(index);
      styles[column + index] = style;
    }
  }

  putCharacter(column: number, character: string, width: number, style: Style): void {
    const { characters, styles } = this.#prepare(column, column + width);
    for (let half = 0; half < width; half++) {
      characters[column + half] = half === 0 ? character : RIGHT_HALF;
      styles[column + half] = style;
    }
  }

  /** Adds a combining character to the one that ends at `column`. False if there is none, or it is full. */
  combine(column: number, mark: string): boolean {
    if (column === 0 || column > this.width) return false;
    const { characters } = this.#prepare(0, 0);
    const base = characters[column - 1] === RIGHT_HALF ? column - 2 : column - 1;
    const combined = characters[base] + mark;
    if (combined.length > MAX_CELL_UNITS) return false;
    characters[base] = combined;
    return true;
  }

  erase(start: number, end: number): void {
    if (start >= this.width) return;
    if (end < this.width) this.putNarrow(start, " ".repeat(end - start), DEFAULT_STYLE);
    else if (start > 0) this.splice(start, this.width - start, 0);
    else {
      this.#grid = undefined;
      this.#text = "";
    }
  }

  /** Removes `removed` cells and inserts `inserted` blanks; what follows moves. */
  splice(column: number, removed: number, inserted: number): void {
    if (column >= this.width) return;
    const { characters, styles } = this.#prepare(column, column + removed);
    characters.splice(column, removed, ...Array<string>(inserted).fill(" "));
    styles.splice(column, removed, ...Array<Style>(inserted).fill(DEFAULT_STYLE));
  }

  /** The grid, padded up to `start`, and with no wide character across either edge of the range. */
  #prepare(start: number, end: number): { characters: string[]; styles: Style[] } {
    this.#grid ??= { characters: this.text.split(""), styles: Array<Style>(this.text.length).fill(DEFAULT_STYLE) };
    this.#text = undefined;
    const { characters, styles } = this.#grid;
    while (characters.length < start) {
      characters.push(" ");
      styles.push(DEFAULT_STYLE);
    }
    if (characters[start] === RIGHT_HALF) characters.fill(" ", start - 1, start + 1);
    if (characters[end] === RIGHT_HALF) characters.fill(" ", end - 1, end + 1);
    return this.#grid;
  }
}

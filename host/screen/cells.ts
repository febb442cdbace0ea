import { addSpan, Grid } from "./grid.js";
import { NO_SPANS, type Span } from "./line.js";
import { DEFAULT_STYLE, type Style } from "./style.js";

/** The characters and styles of one row. It stays a mere string while text is only appended or wholly replaced. */
export class Cells {
  #text = "";
  #width = 0;
  #spans: Span[] | undefined;
  /** Once it exists, it stands in for the three fields above. */
  #grid: Grid | undefined;

  get width(): number {
    return this.#grid ? this.#grid.width : this.#width;
  }

  get text(): string {
    return this.#grid ? this.#grid.text : this.#text;
  }

  /** A copy of the styled parts of the first `length` units of `text`. */
  spans(length: number): readonly Span[] {
    const spans = this.#grid ? this.#grid.spans : this.#spans;
    if (!spans) return NO_SPANS;
    return spans
      .filter(({ start }) => start < length)
      .map(({ start, end, style }) => ({ start, end: Math.min(end, length), style }));
  }

  putNarrow(column: number, text: string, style: Style): void {
    if (!this.#append(column, text, text.length, style)) this.#toGrid().putNarrow(column, text, style);
  }

  /** Gives `character` cells of its own: `width` of them, or one if it is a combining character, of width 0. */
  putCharacter(column: number, character: string, width: number, style: Style): void {
    if (width > 0 && this.#append(column, character, width, style)) return;
    this.#toGrid().put(column, character, Math.max(width, 1), style);
  }

  /** Adds a combining character to the one that ends at `column`. False if there is none, or it is full. */
  combine(column: number, mark: string): boolean {
    return column > 0 && column <= this.width && this.#toGrid().combine(column, mark);
  }

  erase(start: number, end: number): void {
    if (end < this.width) this.putNarrow(start, " ".repeat(end - start), DEFAULT_STYLE);
    else if (start > 0) this.splice(start, this.width - start, 0);
    else this.#clear();
  }

  /** Removes `removed` cells and inserts `inserted` blanks; what follows moves. */
  splice(column: number, removed: number, inserted: number): void {
    if (column < this.width) this.#toGrid().splice(column, removed, inserted);
  }

  /** Returns false where that takes a grid. */
  #append(column: number, text: string, width: number, style: Style): boolean {
    if (column === 0 && this.width > 0 && width >= this.width) this.#clear();
    if (this.#grid || column < this.#width) return false;
    if (column > this.#width) this.#text += " ".repeat(column - this.#width);
    if (style !== DEFAULT_STYLE) {
      this.#spans ??= [];
      addSpan(this.#spans, this.#text.length, this.#text.length + text.length, style);
    }
    this.#text += text;
    this.#width = column + width;
    return true;
  }

  #toGrid(): Grid {
    this.#grid ??= new Grid(this.#text, this.#spans ?? NO_SPANS);
    return this.#grid;
  }

  #clear(): void {
    this.#text = "";
    this.#width = 0;
    this.#spans = undefined;
    this.#grid = undefined;
  }
}

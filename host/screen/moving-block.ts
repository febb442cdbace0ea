import { MAX_ROWS } from "./limits.js";
import type { Row } from "./row.js";

/** After this many new lines, a block that has not come back is taken to be gone. */
const PATIENCE = 100;

/**
 * Recognises a status block that is drawn again further down, because messages were printed above it. Its last rows
 * then land on new rows of the screen and look like new lines, whose every state would be logged. They are known by
 * their words, which stay the same while numbers, bars and spinners change.
 */
export class MovingBlock {
  /** The first row of the block that has been drawn again since the cursor last went up. */
  top: Row | undefined;
  /** The rows that the cursor went up over, and that have not been drawn again. */
  #awaited: string[] = [];
  #drawing = false;
  #newLines = 0;

  /** Whether `claims` would neither claim a row nor take note of it. */
  get idle(): boolean {
    return this.#drawing && this.#awaited.length === 0;
  }

  /** The cursor goes up over `rows`, which still hold their old text. */
  revisit(rows: Row[]): void {
    if (this.#drawing || this.#awaited.length > MAX_ROWS) this.forget();
    for (const row of rows) {
      const words = wordsOf(row);
      if (words !== "") this.#awaited.push(words);
    }
  }

  /** Whether `row`, which a line feed is ending, is one of the block's. */
  claims(row: Row): boolean {
    this.#drawing = true;
    if (this.#awaited.length === 0) return false;
    const index = this.#awaited.indexOf(wordsOf(row));
    if (index >= 0) {
      this.#awaited.splice(index, 1);
      this.top ??= row;
    } else if (row.fresh && ++this.#newLines >= PATIENCE) this.forget();
    return index >= 0;
  }

  forget(): void {
    this.top = undefined;
    this.#awaited = [];
    this.#drawing = false;
    this.#newLines = 0;
  }
}

function wordsOf(row: Row): string {
  return row.cells.text.replace(/[^\p{L}%]+/gu, "");
}

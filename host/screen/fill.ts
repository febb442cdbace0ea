import type { FillEvent } from "../events.js";
import { MAX_KEPT_CELLS } from "./limits.js";

/** The cells from `start` up to `end` in the row `down` from the cursor's. */
export interface FilledRange {
  down: number;
  start: number;
  end: number;
}

/** What a fill covers in each row that is less than `reach` rows from the cursor's. */
export function* rangesOf(fill: FillEvent, reach: number): Generator<FilledRange> {
  for (let down = Math.max(fill.down, 1 - reach); down < reach; down++) {
    const before = (down - fill.down) * fill.width;
    const start = Math.max(fill.column - before, 0);
    const end = Math.min(fill.column + fill.length - before, fill.width, MAX_KEPT_CELLS);
    if (start >= end) return;
    yield { down, start, end };
  }
}

/** The character that a fill leaves on the screen. NUL and other controls erase. */
export function characterOf(fill: FillEvent): string {
  return /^\P{Cc}/u.exec(fill.character.toWellFormed())?.[0] ?? " ";
}

/** Whether it blanks at least as many whole rows as the window has, the cursor's among them. */
export function blanksWindow(fill: FillEvent, windowRows: number): boolean {
  const rows = fill.length / fill.width;
  return characterOf(fill) === " " && fill.column === 0 && rows >= windowRows && fill.down <= 0 && rows > -fill.down;
}

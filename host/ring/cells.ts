import { CELLS_OFFSET } from "./records.js";

export const COMMON_LVB_LEADING_BYTE = 0x100;
export const COMMON_LVB_TRAILING_BYTE = 0x200;

/** Neighbouring cells of one attribute. A wide character is one unit of `text`, and two of `cells`. */
export interface Run {
  text: string;
  attribute: number;
  cells: number;
}

/** The cells of a DRAW or a ROW record, joined into runs. */
export function runsOf(payload: Buffer): Run[] {
  const runs: Run[] = [];
  for (let at = CELLS_OFFSET; at < payload.length; at += 4) {
    const flagged = payload.readUInt16LE(at + 2);
    const attribute = flagged & ~(COMMON_LVB_LEADING_BYTE | COMMON_LVB_TRAILING_BYTE);
    if (runs.at(-1)?.attribute !== attribute) runs.push({ text: "", attribute, cells: 0 });
    const run = runs.at(-1) as Run;
    if (!(flagged & COMMON_LVB_TRAILING_BYTE)) run.text += String.fromCharCode(payload.readUInt16LE(at));
    run.cells++;
  }
  return runs;
}

/** The characters of a DRAW record that has no attributes. */
export function charactersOf(payload: Buffer): string {
  let text = "";
  for (let at = CELLS_OFFSET; at < payload.length; at += 4) text += String.fromCharCode(payload.readUInt16LE(at));
  return text;
}

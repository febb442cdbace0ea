// What the hooks are told of a screen whose console has seen nothing, because the capture is quiet.

import { CELLS, RECORD } from "../../agent/shared/layout.js";
import { GAP } from "../screen/grid.js";
import type { Screen } from "../screen/screen.js";
import { attributeOfStyle, type Style, sameStyle } from "../screen/style.js";
import { clamp } from "./calls.js";
import { COMMON_LVB_LEADING_BYTE, COMMON_LVB_TRAILING_BYTE } from "./cells.js";
import { DEFAULT_ATTRIBUTE, type Place } from "./places.js";
import type { RingRecord } from "./records.js";

const REPLACEMENT_CHARACTER = 0xfffd;

export function locate({ position, payload }: RingRecord, screen: Screen, place: Place): number[] {
  const { simple, row, column, windowTop, style } = screen.position;
  return [position + RECORD.HEADER + payload.length, Number(simple), row, column, windowTop, attributeOf(style, place)];
}

export function readCells({ payload }: RingRecord, screen: Screen, place: Place): number[] {
  const [row, column] = [payload.readInt32LE(4), clamp(payload.readInt32LE(8), 0)];
  return Array.from({ length: clamp(payload.readInt32LE(12), 0, CELLS.AT_ONCE) }, (_, index) => {
    const cell = screen.cellAt(row, column + index);
    if (!cell) return 0;
    const { character } = cell.width === 0 ? (screen.cellAt(row, column + index - 1) ?? cell) : cell;
    const code = character === GAP ? 0x20 : (character.codePointAt(0) ?? 0x20);
    const half = [COMMON_LVB_TRAILING_BYTE, 0, COMMON_LVB_LEADING_BYTE][cell.width] ?? 0;
    return (code > 0xffff ? REPLACEMENT_CHARACTER : code) | ((attributeOf(cell.style, place) | half) << 16);
  });
}

/** A style does not hold all of an attribute, so the one that the program set last is given back as it was. */
function attributeOf(style: Style, { colour, defaultAttribute = DEFAULT_ATTRIBUTE }: Place): number {
  return colour && sameStyle(colour.style, style) ? colour.attribute : attributeOfStyle(style, defaultAttribute);
}

import { eastAsianWidth } from "get-east-asian-width";

/** Marks, format characters, and the Hangul vowels and finals that join a syllable. */
const JOINING = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]/u;

/** How many cells a printable code point takes. One of width 0 shares the cell before it. */
export function widthOf(character: string): 0 | 1 | 2 {
  return JOINING.test(character) ? 0 : eastAsianWidth(character.codePointAt(0) ?? 0);
}

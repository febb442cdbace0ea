// Ruling text out by the letters that every match of a pattern must have. None of this can backtrack.

import { type AST, RegExpParser } from "@eslint-community/regexpp";

/** Shorter ones are in almost any text. */
const MIN_LENGTH = 2;
const CLASSES = 128;

/** Both tests are true of any text that holds a match. */
export interface Hint {
  isInText(text: string): boolean;
  isInPairs(pairs: Pairs): boolean;
}

/** Which pairs of neighbouring characters a text has. One pass over a batch serves all patterns. */
export class Pairs {
  readonly #seen = new Uint8Array(CLASSES * CLASSES);

  read(text: string): void {
    const seen = this.#seen.fill(0);
    for (let index = 0, previous = 0; index < text.length; index++) {
      const current = classOf(text.charCodeAt(index));
      seen[previous * CLASSES + current] = 1;
      previous = current;
    }
  }

  couldHold(literal: string): boolean {
    const at = (index: number): number => classOf(literal.charCodeAt(index));
    for (let index = 1; index < literal.length; index++)
      if (!this.#seen[at(index - 1) * CLASSES + at(index)]) return false;
    return true;
  }
}

/** Undefined if a match need have no particular letters. */
export function hintFor(pattern: RegExp): Hint | undefined {
  const literals = alternativesOf(pattern)?.map(longestLiteral);
  if (literals === undefined || literals.some((literal) => literal.length < MIN_LENGTH)) return undefined;
  // With both flags, a few characters beyond ASCII match letters in it.
  const crossesClasses = pattern.ignoreCase && /[uv]/.test(pattern.flags);
  const source = literals.map((literal) => literal.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")).join("|");
  const any = new RegExp(source, crossesClasses ? "iu" : pattern.ignoreCase ? "i" : "");
  return {
    isInText: (text) => any.test(text),
    isInPairs: (pairs) => crossesClasses || literals.some((literal) => pairs.couldHold(literal)),
  };
}

/** A letter's two cases share a class, and so does everything beyond ASCII. */
function classOf(unit: number): number {
  return unit < CLASSES ? unit | 0x20 : 0;
}

function alternativesOf(pattern: RegExp): AST.Alternative[] | undefined {
  try {
    return new RegExpParser().parseLiteral(String(pattern)).pattern.alternatives;
  } catch {
    // Node knows a syntax that the parser does not.
    return undefined;
  }
}

function longestLiteral({ elements }: AST.Alternative): string {
  let [longest, run] = ["", ""];
  for (const element of elements) {
    run = element.type === "Character" ? run + String.fromCodePoint(element.value) : "";
    if (run.length > longest.length) longest = run;
  }
  return longest;
}

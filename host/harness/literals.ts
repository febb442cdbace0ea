import { type AST, RegExpParser } from "@eslint-community/regexpp";

/** Shorter ones are in almost any text. */
const MIN_LENGTH = 2;

/**
 * A test that is true of any text which holds a match of `pattern`, in any of its lines, and that cannot backtrack. It
 * looks for letters that every match must have. Undefined if there are none.
 */
export function hintFor(pattern: RegExp): ((text: string) => boolean) | undefined {
  const literals = alternativesOf(pattern)?.map(longestLiteral);
  if (literals === undefined || literals.some((literal) => literal.length < MIN_LENGTH)) return undefined;
  if (!pattern.ignoreCase) return (text) => literals.some((literal) => text.includes(literal));
  const source = literals.map((literal) => literal.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")).join("|");
  const anyCase = new RegExp(source, /[uv]/.test(pattern.flags) ? "iu" : "i");
  return (text) => anyCase.test(text);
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

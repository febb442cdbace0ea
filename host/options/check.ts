import * as v from "valibot";
import { ContapError } from "../errors.js";
import type { Checked, Declarations } from "./declaration.js";

/** Says where an option came from, in the spelling that its author used: a flag, a key in a file, a property. */
export type Naming = (key: string) => string;

/** Parses options, or throws an error that names the first wrong one, what it must be and what it was. */
export function checkOptions<D extends Declarations>(declarations: D, given: unknown, name: Naming): Checked<D> {
  const result = v.safeParse(schemaOf(declarations), given, { abortEarly: true });
  if (result.success) {
    for (const [key, value] of Object.entries(result.output as object)) {
      if (value !== undefined) declarations[key]?.kind.verify?.(value, name(key));
    }
    return result.output as Checked<D>;
  }

  const [{ path = [], message }] = result.issues;
  const [key, inner] = path.map((step) => step.key);
  if (typeof key !== "string") throw new ContapError("usage", "The options must be an object.");
  const known = Object.keys(declarations);
  if (!known.includes(key)) {
    const near = nearest(key, known);
    const cure = near === undefined ? `The options are: ${known.join(", ")}.` : `Did you mean "${near}"?`;
    throw new ContapError("usage", `${name(key)} is not an option here. ${cure}`);
  }
  const entry = typeof inner === "string" ? ` (entry "${inner}")` : "";
  throw new ContapError("usage", `${name(key)}${entry} ${message}.`);
}

export function schemaOf(declarations: Declarations): v.GenericSchema {
  const entries = Object.entries(declarations).map(([key, { kind }]) => [key, kind.schema as v.GenericSchema] as const);
  return v.partial(v.strictObject(Object.fromEntries(entries)));
}

/** The known key that is spelled most alike, counting shared pairs of letters. */
function nearest(key: string, known: string[]): string | undefined {
  const pairs = (word: string): string[] => {
    const letters = `^${word.toLowerCase().replace(/[^a-z]/g, "")}$`;
    return Array.from(letters.slice(1), (_letter, index) => letters.slice(index, index + 2));
  };
  const wanted = pairs(key);
  const likeness = (word: string): number => {
    const own = pairs(word);
    return (2 * own.filter((pair) => wanted.includes(pair)).length) / (own.length + wanted.length);
  };
  return known.filter((word) => likeness(word) >= 0.5).sort((a, b) => likeness(b) - likeness(a))[0];
}

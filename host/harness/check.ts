import type { z } from "zod";
import { ContapError } from "../errors.js";
import { checkEncoding } from "../text/encodings.js";
import { show } from "./schema.js";

/** Says where an option came from, in the spelling that its author used: a flag, a key in a file, a property. */
export type Naming = (key: string) => string;

/** Parses options, or throws an error that names the first wrong one, what it must be and what it was. */
export function checkOptions<S extends z.ZodObject>(schema: S, given: unknown, name: Naming): z.output<S> {
  const result = schema.safeParse(given, { error: describe });
  if (result.success) {
    for (const key of ["encoding", "inputEncoding"]) {
      const encoding = result.data[key];
      if (typeof encoding === "string") checkEncoding(encoding, name(key));
    }
    return result.data;
  }

  const issue = result.error.issues[0] as z.core.$ZodIssue;
  if (issue.code === "unrecognized_keys" && issue.path.length === 0) {
    const key = issue.keys[0] as string;
    const known = Object.keys(schema.shape);
    const near = nearest(key, known);
    const cure = near === undefined ? `The options are: ${known.join(", ")}.` : `Did you mean "${near}"?`;
    throw new ContapError("usage", `${name(key)} is not an option here. ${cure}`);
  }
  const [key, inner] = issue.path;
  if (key === undefined) throw new ContapError("usage", `The options ${issue.message}.`);
  const entry = typeof inner === "string" ? ` (entry "${inner}")` : "";
  throw new ContapError("usage", `${name(String(key))}${entry} ${issue.message}.`);
}

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  const kinds: Record<string, string> = {
    boolean: "true or false",
    string: "a string",
    record: "an object",
    object: "an object",
  };
  if (issue.code === "invalid_type")
    return `must be ${kinds[issue.expected] ?? issue.expected}, not ${show(issue.input)}`;
  if (issue.code === "invalid_value") return `must be one of ${issue.values.join(", ")}, not ${show(issue.input)}`;
  if (issue.code === "invalid_key") return "has a name that is empty or holds = or NUL";
  return undefined;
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

// The kinds of value that options take. Each one's message continues a sentence that begins with the option's name.

import * as v from "valibot";
import { messageOf } from "../errors.js";
import { parseTime } from "./units.js";

type Kind<Output, Input = unknown> = v.GenericSchema<Input, Output>;

export function expected(what: string): (issue: { input: unknown }) => string {
  return ({ input }) => `must be ${what}, not ${show(input)}`;
}

/** A value that `parse` reads. It returns undefined, or throws with the reason, for one that it cannot. */
export function parsed<I, O>(input: Kind<I, I>, what: string, parse: (value: I) => O | undefined): Kind<O, I> {
  return v.pipe(
    input,
    v.rawTransform(({ dataset: { value }, addIssue, NEVER }) => {
      let reason = "";
      try {
        const result = parse(value);
        if (result !== undefined) return result;
      } catch (error) {
        reason = ` (${messageOf(error)})`;
      }
      addIssue({ message: expected(what)({ input: value }) + reason });
      return NEVER;
    }),
  );
}

/** One value stands for a list of one. The JSON Schema, which cannot follow the transform, is made from `item`. */
export function list<T>(item: Kind<T>): Kind<T[]> {
  const toList = v.transform((value: unknown) => (Array.isArray(value) ? value : [value]));
  return v.pipe(Object.assign(v.unknown(), { item }), toList, v.array(item));
}

export function table<T>(value: Kind<T>): Kind<Record<string, T>> {
  const name = v.pipe(v.string(), v.regex(/^[^=\0]+$/, "has a name that is empty, or holds = or NUL"));
  const entries = v.record(name, value, expected("an object"));
  // To valibot a list is an object too.
  return v.lazy((input) => (Array.isArray(input) ? v.never(expected("an object")) : entries));
}

export function oneOf<const T extends readonly string[]>(values: T): Kind<T[number]> {
  return v.picklist(values, expected(`one of ${values.join(", ")}`));
}

export const flag = v.boolean(expected("true or false"));
export const string = v.string(expected("a string"));
export const text = v.pipe(
  string,
  v.check((value) => !value.includes("\0"), "must not hold a NUL character"),
);
export const path = v.pipe(text, v.nonEmpty("must not be empty"));
export const stringOrNumber = v.union([v.string(), v.number()], expected("a string or a number"));
export const callback = v.custom<(message: string) => void>(
  (value) => typeof value === "function",
  expected("a function"),
);

export const time = parsed(stringOrNumber, "a time such as 500ms, 30s or 2h", parseTime);
export const limit = parsed(
  stringOrNumber,
  "a time above zero, such as 500ms, 30s or 2h",
  (value) => parseTime(value) || undefined,
);

const patternSource = v.union([v.string(), v.instance(RegExp)], expected("a regular expression"));
export const pattern = parsed(patternSource, "a regular expression", compile);

export const answer = parsed(
  v.union([v.string(), v.strictObject({ prompt: patternSource, text })], expected('"regex=>text" or { prompt, text }')),
  '"regex=>text"',
  (value) => {
    if (typeof value === "string" && !value.includes("=>")) return undefined;
    const at = typeof value === "string" ? value.lastIndexOf("=>") : 0;
    const given = typeof value === "string" ? { prompt: value.slice(0, at), text: value.slice(at + 2) } : value;
    const prompt = compile(given.prompt);
    return prompt && { prompt, text: given.text };
  },
);

function compile(source: string | RegExp): RegExp | undefined {
  // The g and y flags would make a pattern remember where it last matched.
  if (source instanceof RegExp) return new RegExp(source.source, source.flags.replace(/[gy]/g, ""));
  if (source === "") return undefined;
  return source.startsWith("(?i)") ? new RegExp(source.slice(4), "i") : new RegExp(source);
}

function show(value: unknown): string {
  if (typeof value === "string") return `"${value}"`;
  if (Array.isArray(value)) return "a list";
  return typeof value === "object" && value !== null && !(value instanceof RegExp) ? "an object" : String(value);
}

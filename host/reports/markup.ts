// HTML and XML in which whatever is not written in a template is text.

export interface Markup {
  readonly source: string;
}

/** `false` and `undefined` stand for nothing, so that a condition can stand in a template. */
export type Part = Markup | string | number | false | undefined | Part[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

export function markup(template: TemplateStringsArray, ...parts: Part[]): Markup {
  return { source: template.map((literal, index) => literal + sourceOf(parts[index])).join("") };
}

/** Only for contap's own text. */
export function trusted(source: string): Markup {
  return { source };
}

/** XML 1.0 has no way to write most of these, and a terminal that is shown the file would obey some. */
export function printable(text: string): string {
  return text.toWellFormed().replace(/(?![\t\n])[\p{Cc}\uFFFE\uFFFF]/gu, "\uFFFD");
}

function sourceOf(part: Part): string {
  if (part === undefined || part === false) return "";
  if (Array.isArray(part)) return part.map(sourceOf).join("");
  if (typeof part === "object") return part.source;
  return printable(String(part)).replace(/[&<>"']/g, (character) => ENTITIES[character] ?? "");
}

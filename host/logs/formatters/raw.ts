import type { Formatter } from "./formatter.js";

/** The programs' characters and nothing else, not even a line end between captures. */
export function rawFormatter(): Formatter {
  return { encodable: true, event: (event) => (event.type === "text" ? event.text : "") };
}

import iconv from "iconv-lite";
import { type Encoding, isUnicode } from "../decoding/encodings.js";

/** Turns a log's text into bytes. A character that a code page lacks becomes one `?`. */
export class Encoder {
  /** What a new file starts with: a byte-order mark, or nothing. */
  readonly preamble: string;
  readonly #charset: string;
  readonly #onMissing: (character: string) => void;
  readonly #replacements = new Map<string, string>();

  constructor({ charset, bom }: Encoding, onMissing: (character: string) => void) {
    this.preamble = bom ? "\ufeff" : "";
    this.#charset = charset;
    this.#onMissing = onMissing;
  }

  encode(text: string): Buffer {
    if (this.#charset === "utf8") {
      // Room for the worst case spares a pass over the text to measure it.
      const bytes = Buffer.allocUnsafe(text.length * 3);
      return bytes.subarray(0, bytes.write(text));
    }
    const known = isUnicode(this.#charset) ? text : text.replace(/\P{ASCII}/gu, (found) => this.#replace(found));
    return iconv.encode(known, this.#charset);
  }

  sizeOf(text: string): number {
    return this.#charset === "utf8" ? Buffer.byteLength(text) : this.encode(text).length;
  }

  #replace(character: string): string {
    let replacement = this.#replacements.get(character);
    if (replacement === undefined) {
      const back = iconv.decode(iconv.encode(character, this.#charset), this.#charset);
      // iconv-lite maps U+FFFD to a byte that the code page leaves undefined.
      replacement = back === character && character !== "\ufffd" ? character : "?";
      if (replacement === "?") this.#onMissing(character);
      this.#replacements.set(character, replacement);
    }
    return replacement;
  }
}

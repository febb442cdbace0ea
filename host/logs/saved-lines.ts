import { createReadStream } from "node:fs";
import iconv from "iconv-lite";
import { ContapError } from "../errors.js";
import { UTF8 } from "../text/encodings.js";
import { type Sniffed, sniffEncoding } from "../text/saved-text.js";
import { codeOf, reasonOf } from "./file-errors.js";

const CHUNK_BYTES = 1 << 18;
/** Far above any record of ours. It keeps a wrong file without line ends from filling the memory. */
const MAX_LINE_UNITS = 1 << 26;

/** Streams an event log's lines, in batches, whichever Unicode encoding and line ends it was saved with. */
export async function* savedLines(file: string, onWarning: (message: string) => void): AsyncGenerator<string[]> {
  let decoder: iconv.DecoderStream | undefined;
  let warned = false;
  let unicode = false;
  let rest = "";
  let afterReturn = false;
  for await (const chunk of chunksOf(file)) {
    const sniffed: Sniffed | undefined = unicode || warned ? undefined : sniffEncoding(chunk);
    if (sniffed === "legacy") {
      warned = true;
      onWarning(
        `${file} is not all valid UTF-8, so some characters are lost. If it was saved again, use the original.`,
      );
    }
    unicode ||= typeof sniffed === "object";
    decoder ??= iconv.getDecoder((typeof sniffed === "object" ? sniffed : UTF8).charset);
    const text = decoder.write(chunk);
    const lines = text.slice(afterReturn && text.startsWith("\n") ? 1 : 0).split(/\r*\n|\r/);
    afterReturn = text.endsWith("\r");
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    if (rest.length > MAX_LINE_UNITS) {
      throw new ContapError("usage", `${file} has a line too long for an event log. Give a .jsonl log of contap's.`);
    }
    yield lines;
  }
  yield [rest + (decoder?.end() ?? "")];
}

async function* chunksOf(file: string): AsyncGenerator<Buffer> {
  try {
    yield* createReadStream(file, { highWaterMark: CHUNK_BYTES });
  } catch (error) {
    const reason = codeOf(error) === "ENOENT" ? "it does not exist. Check its name" : reasonOf(error);
    throw new ContapError("usage", `Cannot read the event log ${file}: ${reason}.`, { cause: error });
  }
}

import { TYPE } from "../../agent/shared/layout.js";
import { ByteDecoder } from "../decoding/byte-decoder.js";
import { Utf16Decoder } from "../decoding/utf16-decoder.js";
import type { CaptureEvent, Stream } from "../events.js";
import type { RingRecord } from "./records.js";

const DEFAULT_ATTRIBUTE = 0x07;

interface Decoders {
  wide: Utf16Decoder;
  bytes: ByteDecoder;
}

/** Turns the records of output into events. */
export class Translator {
  /** The console's colours when the capture began, which programs restore to mean "no colour". */
  defaultAttribute = DEFAULT_ATTRIBUTE;
  readonly #decoders = new Map<number, Record<Stream, Decoders>>();
  readonly #inputEncoding: string | undefined;
  readonly #emit: (event: CaptureEvent) => void;

  constructor(inputEncoding: string | undefined, emit: (event: CaptureEvent) => void) {
    this.#inputEncoding = inputEncoding;
    this.#emit = emit;
  }

  translate({ type, pid, stream, codePage, payload }: RingRecord, time: number): void {
    const word = (index: number): number => payload.readInt32LE(index * 4);
    const source = { time, pid, stream };
    if (type === TYPE.WIDE) {
      this.#text(time, pid, stream, this.#decodersOf(pid)[stream].wide.write(payload.toString("utf16le")));
    } else if (type === TYPE.BYTES) {
      const { wide, bytes } = this.#decodersOf(pid)[stream];
      this.#text(time, pid, stream, wide.end() + bytes.write(payload, codePage));
    } else if (type === TYPE.ATTRIBUTE) {
      this.#emit({ type: "attribute", ...source, attribute: this.#withoutDefaults(word(0) & 0xffff) });
    } else if (type === TYPE.CURSOR) {
      this.#emit({ type: "cursor", ...source, down: clamp(word(0), -SHORT), column: clamp(word(1), 0) });
    } else if (type === TYPE.FILL) {
      const character = String.fromCharCode(word(4)).toWellFormed();
      const place = { down: clamp(word(0), -SHORT), column: clamp(word(1), 0) };
      this.#emit({
        type: "fill",
        ...source,
        ...place,
        length: Math.max(word(2), 0),
        width: clamp(word(3), 1),
        character,
      });
    } else if (type === TYPE.CLEAR) {
      this.#emit({ type: "clear", ...source });
    }
  }

  /** Gives up on the half characters that a process has left, or that all have. */
  end(time: number, only?: number): void {
    for (const [pid, streams] of this.#decoders) {
      if (only !== undefined && pid !== only) continue;
      for (const stream of ["stdout", "stderr"] as const) {
        this.#text(time, pid, stream, streams[stream].bytes.end() + streams[stream].wide.end());
      }
      this.#decoders.delete(pid);
    }
  }

  #text(time: number, pid: number, stream: Stream, text: string): void {
    if (text !== "") this.#emit({ type: "text", time, pid, stream, text });
  }

  #decodersOf(pid: number): Record<Stream, Decoders> {
    let streams = this.#decoders.get(pid);
    if (streams === undefined) {
      const create = (): Decoders => ({ wide: new Utf16Decoder(), bytes: new ByteDecoder(this.#inputEncoding) });
      streams = { stdout: create(), stderr: create() };
      this.#decoders.set(pid, streams);
    }
    return streams;
  }

  /** Text on the console's own background gets none in the log, and text in both its own colours gets neither. */
  #withoutDefaults(attribute: number): number {
    const differences = attribute ^ this.defaultAttribute;
    if (differences & 0xf0) return attribute;
    return differences & 0x0f ? attribute & ~0xf0 : (attribute & ~0xff) | DEFAULT_ATTRIBUTE;
  }
}

/** Console coordinates are 16-bit. */
const SHORT = 0x7fff;

function clamp(value: number, least: number): number {
  return Math.min(Math.max(value, least), SHORT);
}

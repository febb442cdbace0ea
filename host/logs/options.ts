import { checkEncoding } from "../decoding/encodings.js";
import { ContapError } from "../errors.js";
import { LOG_FORMATS, type LogFormat } from "./formats.js";

export interface LogOptions {
  logs: string[];
  /** For the logs whose extension names no format. */
  format?: LogFormat;
  append?: boolean;
  encoding?: string;
  eol?: "lf" | "crlf";
  timestamps?: boolean;
  fsync?: boolean;
  /** In bytes. */
  maxSize?: number;
  /** Also write a text log to this process's stdout. */
  textToStdout?: boolean;
  /** A file to append to as the Detours wrapper does. Of the other options, only `fsync` applies to it. */
  wrapperLog?: string;
}

export function checkLogOptions({ logs, format, encoding, eol, maxSize, wrapperLog }: LogOptions): void {
  if (encoding !== undefined) checkEncoding(encoding, "--encoding");
  if (logs.includes("") || wrapperLog === "") {
    throw new ContapError("usage", "The name of a log is empty. Give a file, such as run.log.");
  }
  if (format !== undefined && !LOG_FORMATS.includes(format)) {
    throw new ContapError("usage", `--format: expected one of ${LOG_FORMATS.join(", ")}, but got "${format}".`);
  }
  if (eol !== undefined && eol !== "lf" && eol !== "crlf") {
    throw new ContapError("usage", `--eol: expected lf or crlf, but got "${eol}".`);
  }
  if (maxSize !== undefined && !(maxSize >= 1)) {
    throw new ContapError("usage", `--max-size: expected a size above 0, but got ${maxSize}.`);
  }
}

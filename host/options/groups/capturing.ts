import { encoding, flag } from "../kinds.js";

export const CAPTURING = {
  quiet: { kind: flag, help: "record only; pass nothing on" },
  scrollback: { kind: flag, help: "for attach: begin the logs with what the console already holds" },
  inputEncoding: { kind: encoding, value: "<name>", help: "of bytes written to a redirected handle (default: detect)" },
  noChildren: { kind: flag, help: "do not capture child processes" },
  waitChildren: { kind: flag, help: "go on until the last child has ended" },
};

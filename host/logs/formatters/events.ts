import type { CaptureEvent, StartEvent } from "../../events.js";
import type { Formatter } from "./formatter.js";

/** One JSON object a line. See docs/events.md. */
export function eventsFormatter(): Formatter {
  let start: StartEvent | undefined;
  return {
    encodable: false,
    resume(head, tail) {
      if (!/^\s*\{.*"type":\s*"start"/.test(head)) throw new Error("it is no event log");
      return tail.endsWith("\n") ? "" : "\n";
    },
    begin(event) {
      start = event;
    },
    open: (record) => (!start || record === recordOf(start) ? record : recordOf(start, { continued: true }) + record),
    event: recordOf,
  };
}

/** The common fields come first, so that a text event which is cut off lacks only the end of its text. */
function recordOf(event: CaptureEvent, extra?: object): string {
  const { type, time, pid, ...rest } = event;
  const stream = "stream" in event ? event.stream : undefined;
  return `${JSON.stringify({ type, time, pid, stream, ...rest, ...extra })}\n`;
}

import type { CaptureEvent } from "../events.js";
import type { Prompts } from "../harness/prompts.js";
import type { Watch } from "../harness/watch.js";
import type { Logs } from "../logs/logs.js";
import { type Line, Screen } from "../screen/screen.js";
import { Feed } from "./feed.js";
import type { CapturedLine } from "./public-types.js";

/** An unfinished line is matched once it has stood this long, so that half a word is not taken for the whole. */
const SETTLE_MS = 100;
/** Or after this long, if it keeps changing. */
const SETTLE_AT_MOST_MS = 500;
const LAST_LINES = 50;

export interface Feeds {
  lines: Feed<CapturedLine>;
  events: Feed<CaptureEvent>;
}

export function createFeeds(): Feeds {
  return {
    lines: new Feed((line, skipped) => [{ ...line, skipped }]),
    events: new Feed<CaptureEvent>((next, skipped) => [
      {
        type: "warning",
        time: next.time,
        pid: next.pid,
        message: `This reader fell behind and missed ${skipped} events.`,
      },
      next,
    ]),
  };
}

export interface Readers extends Feeds {
  logs: Logs;
  watch: Watch;
  prompts: Prompts;
  isCmd(pid: number): boolean;
}

/** Passes a capture's events through the line model to all that reads them. */
export class Output {
  readonly #readers: Readers;
  readonly #screen: Screen;
  readonly #watching: boolean;
  readonly #answering: boolean;
  #time = 0;
  #settling: NodeJS.Timeout | undefined;
  #unsettledSince = 0;

  constructor(readers: Readers) {
    this.#readers = readers;
    this.#watching = readers.watch.isActive;
    this.#answering = readers.prompts.isActive;
    this.#screen = new Screen({
      onLine: (line, row) => this.#onLine(line, row),
      onState: this.#watching ? (text) => readers.watch.see(text, this.#time) : undefined,
    });
  }

  get status(): string {
    return this.#screen.status;
  }

  /** The process that last wrote to the status line. */
  get statusPid(): number {
    return this.#screen.statusPid;
  }

  get lastLines(): string[] {
    return this.#readers.lines
      .recent()
      .slice(-LAST_LINES)
      .map(({ text }) => text);
  }

  emit(event: CaptureEvent): void {
    // Clocks get set back, and events come from two of them.
    this.#time = event.time = Math.max(this.#time, Math.round(event.time));
    if (event.type === "end") {
      clearTimeout(this.#settling);
      this.#screen.end();
    }
    this.#readers.logs.event(event);
    if (event.type !== "end") this.#screen.apply(event);
    this.#readers.events.push(event);
  }

  /** Ends a batch of events. */
  flush(): Promise<void> {
    if (this.#watching || this.#answering) {
      if (this.#settling === undefined) this.#unsettledSince = performance.now();
      if (performance.now() - this.#unsettledSince < SETTLE_AT_MOST_MS) {
        clearTimeout(this.#settling);
        this.#settling = setTimeout(() => this.#onSettled(), SETTLE_MS);
      }
    }
    return this.#readers.logs.flush();
  }

  #onLine(line: Line, row: number): void {
    const { logs, lines, watch, prompts } = this.#readers;
    logs.line(line);
    lines.push(line);
    if (this.#watching) watch.see(line.text, line.time);
    if (this.#answering) prompts.see(line.text, row);
  }

  #onSettled(): void {
    this.#settling = undefined;
    const { status, statusPid } = this;
    if (status === "") return;
    this.#readers.watch.see(status, this.#time);
    this.#readers.prompts.see(status, this.#screen.row, this.#readers.isCmd(statusPid));
  }
}

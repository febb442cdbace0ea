import { piecesOf } from "../decoding/pieces.js";
import type { CaptureEvent, FillEvent, TextEvent } from "../events.js";
import { Cursor } from "./cursor.js";
import { blanksWindow, characterOf, rangesOf } from "./fill.js";
import { MAX_ROWS } from "./limits.js";
import type { ScreenListener } from "./line.js";
import { Page } from "./page.js";
import { styleOfAttribute } from "./style.js";
import { Terminal } from "./terminal.js";
import { widthOf } from "./width.js";
import { Writers } from "./writers.js";

export type { Line, ScreenListener, Span } from "./line.js";
export type { Color, Style } from "./style.js";

/** The most that a kept line can pin in memory of the text that it came in. */
const PIECE_UNITS = 8192;

/** Turns the events of one capture into the lines that a reader of its console is left with. See docs/lines.md. */
export class Screen {
  readonly #page: Page;
  readonly #cursor: Cursor;
  readonly #writers: Writers;

  constructor(listener: ScreenListener) {
    this.#page = new Page(listener);
    this.#cursor = new Cursor(this.#page);
    this.#writers = new Writers(new Terminal(this.#page, this.#cursor));
  }

  /** The text of the row that the cursor is on, trailing spaces included. */
  get status(): string {
    return this.#page.current.cells.text;
  }

  /** Identifies that row. Each new row has a higher number. */
  get row(): number {
    return this.#page.current.id;
  }

  /** The last process that wrote to that row; for an empty row, the one that moved there. 0 before any output. */
  get statusPid(): number {
    return this.#page.current.origin.pid;
  }

  apply(event: CaptureEvent): void {
    if ("stream" in event) this.#page.origin = { time: event.time, pid: event.pid, stream: event.stream };
    switch (event.type) {
      case "start":
        this.#cursor.resize(event.columns, event.rows);
        break;
      case "text":
        this.#write(event);
        break;
      case "attribute":
        this.#cursor.style = styleOfAttribute(event.attribute);
        break;
      case "cursor":
        this.#cursor.move(event.down);
        this.#cursor.toColumn(event.column);
        break;
      case "fill":
        this.#fill(event);
        break;
      case "clear":
        this.#page.turn();
        this.#cursor.windowRow = 0;
        this.#cursor.toColumn(0);
        break;
      case "exit":
        this.#endWriters(event.pid);
        break;
    }
  }

  /** Gives out the unfinished line and the last state of a redrawn block. */
  end(): void {
    this.#endWriters();
    this.#page.turn();
  }

  #endWriters(only?: number): void {
    this.#writers.end(only, (pid, stream) => {
      this.#page.origin = { time: this.#page.origin.time, pid, stream };
    });
  }

  #write({ pid, stream, text }: TextEvent): void {
    if (text.length <= PIECE_UNITS) this.#writers.write(pid, stream, text);
    // A V8 substring keeps its parent alive. Concatenating and then slicing makes a copy, which is all that lines pin.
    else for (const piece of piecesOf(text, PIECE_UNITS)) this.#writers.write(pid, stream, ` ${piece}`.slice(1));
  }

  #fill(fill: FillEvent): void {
    const page = this.#page;
    const { style, windowRow, windowRows } = this.#cursor;
    if (blanksWindow(fill, windowRows) && -fill.down >= Math.min(page.rowsAbove, windowRow)) {
      page.turn();
      return;
    }
    const character = characterOf(fill);
    const width = widthOf(character);
    for (const { down, start, end } of rangesOf(fill, MAX_ROWS)) {
      if (character === " ") page.erase(down, start, end);
      else
        page.replace(down, (cells) => {
          for (let column = start; column < end; column += width || 1)
            cells.putCharacter(column, character, width, style);
        });
    }
  }
}

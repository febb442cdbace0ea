/** The version of the `events` log format. A reader opens every version up to its own. */
export const EVENTS_VERSION = 1;

export type Stream = "stdout" | "stderr";

/** All that a capture observes, in order. Every log format is a function of these events alone. */
export type CaptureEvent =
  | StartEvent
  | SpawnEvent
  | TextEvent
  | AttributeEvent
  | CursorEvent
  | FillEvent
  | ClearEvent
  | ExitEvent
  | WarningEvent
  | EndEvent;

interface ProcessEvent {
  /** Milliseconds since 1970, UTC. It never decreases within a capture. */
  time: number;
  /** The Windows process id. */
  pid: number;
}

interface OutputEvent extends ProcessEvent {
  stream: Stream;
}

/** The first event of a capture; `pid` is the first program's. */
export interface StartEvent extends ProcessEvent {
  type: "start";
  version: number;
  command: string;
  /** Minutes east of UTC where the capture ran, so that timestamps render alike anywhere. */
  utcOffset: number;
  /** The console window's size; 120 by 30 where there is no console. */
  columns: number;
  rows: number;
}

/** A captured process started a child. */
export interface SpawnEvent extends ProcessEvent {
  type: "spawn";
  parentPid: number;
  command: string;
}

/** Well-formed text, control characters included. Its bounds need not be those of the program's calls. */
export interface TextEvent extends OutputEvent {
  type: "text";
  text: string;
}

/** `SetConsoleTextAttribute`. The console's default colours are reported as 0x07. */
export interface AttributeEvent extends OutputEvent {
  type: "attribute";
  attribute: number;
}

/** `SetConsoleCursorPosition`: `down` rows from the cursor's row (negative is up), to `column`, counted from 0. */
export interface CursorEvent extends OutputEvent {
  type: "cursor";
  down: number;
  column: number;
}

/**
 * `FillConsoleOutputCharacter`: `length` cells of `character`, starting `down` rows from the cursor's row at `column`,
 * and going on in the next row after `width` columns. The cursor stays where it is.
 */
export interface FillEvent extends OutputEvent {
  type: "fill";
  down: number;
  column: number;
  length: number;
  width: number;
  character: string;
}

/** The whole screen buffer was scrolled away, as `cls` does. */
export interface ClearEvent extends OutputEvent {
  type: "clear";
}

export interface ExitEvent extends ProcessEvent {
  type: "exit";
  /** All 32 bits, unsigned. */
  exitCode: number;
}

/** Something that the user should know about the capture, such as text that is missing from it. */
export interface WarningEvent extends ProcessEvent {
  type: "warning";
  message: string;
}

/** The last event of a capture; `pid` is the first program's. */
export interface EndEvent extends ProcessEvent {
  type: "end";
}

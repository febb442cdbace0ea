import type { CaptureEvent, FillEvent, StartEvent, Stream, TextEvent } from "../../host/events.js";
import { type Line, Screen } from "../../host/screen/screen.js";

/** 2026-03-01 12:00:00 UTC. */
export const TIME = Date.UTC(2026, 2, 1, 12);
export const ORIGIN = { time: TIME, pid: 7, stream: "stdout" as Stream };

/** A string stands for a text event. */
export type Step = string | CaptureEvent;

export function start(fields: Partial<StartEvent> = {}): StartEvent {
  return {
    type: "start",
    time: TIME,
    pid: 7,
    version: 1,
    command: "a.exe",
    utcOffset: 60,
    columns: 120,
    rows: 30,
    ...fields,
  };
}

export function text(text: string, fields: Partial<TextEvent> = {}): TextEvent {
  return { type: "text", ...ORIGIN, text, ...fields };
}

export function cursor(down: number, column = 0): CaptureEvent {
  return { type: "cursor", ...ORIGIN, down, column };
}

export function attribute(attribute: number): CaptureEvent {
  return { type: "attribute", ...ORIGIN, attribute };
}

export function fill(fields: Partial<FillEvent>): FillEvent {
  return { type: "fill", ...ORIGIN, down: 0, column: 0, length: 120, width: 120, character: " ", ...fields };
}

export function eventOf(step: Step): CaptureEvent {
  return typeof step === "string" ? text(step) : step;
}

/** A screen that has been fed `steps` and is still open, with all that it has reported. */
export function watch(steps: Step[]): { screen: Screen; lines: Line[]; states: string[]; texts(): string[] } {
  const lines: Line[] = [];
  const states: string[] = [];
  const screen = new Screen({ onLine: (line) => lines.push(line), onState: (state) => states.push(state) });
  for (const step of steps) screen.apply(eventOf(step));
  return { screen, lines, states, texts: () => lines.map((line) => line.text) };
}

export function linesOf(steps: Step[]): Line[] {
  const { screen, lines } = watch(steps);
  screen.end();
  return lines;
}

export function textsOf(steps: Step[]): string[] {
  return linesOf(steps).map((line) => line.text);
}

export function times<T>(count: number, make: (index: number) => T | T[]): T[] {
  return Array.from({ length: count }, (_, index) => make(index)).flat() as T[];
}

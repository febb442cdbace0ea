// What a run's ending shows that its user would otherwise miss.

import { formatTime } from "../options/units.js";
import type { Result } from "./result.js";
import { BUFFERING, type Evidence, hasPatterns } from "./verdict.js";

/** Past this share of a run's time, holding its children shows in a benchmark. */
const NOTABLE_HOLD = 0.01;
const MAX_NAMES = 3;

/** Warnings for a run that has ended. */
export function adviceOn(evidence: Evidence): string[] {
  return [leftBehind(evidence), endedEarly(evidence), heldBack(evidence)].filter((advice) => advice !== undefined);
}

export function wasHeldNotably({ injectionMs, wallMs }: Pick<Result, "injectionMs" | "wallMs">): boolean {
  return injectionMs > NOTABLE_HOLD * wallMs;
}

/** Whether a hold delayed the program depends on what its other threads did meanwhile, which contap cannot see. */
export function caveatOnDuration({ injectionMs, wallMs }: Pick<Result, "injectionMs" | "wallMs">): string[] {
  if (!wasHeldNotably({ injectionMs, wallMs })) return [];
  return [
    `Children were held for ${injectionMs} ms of ${wallMs} ms, to be hooked. durationMs leaves that out, and so ` +
      "understates a program that worked on meanwhile; wallMs has nothing subtracted.",
  ];
}

function leftBehind({ processes: [first, ...children], stop }: Evidence): string | undefined {
  if (first === undefined || first.exitCode === null || stop !== undefined) return undefined;
  const names = [...new Set(children.filter(({ exitCode }) => exitCode === null).map(({ name }) => name))];
  if (names.length === 0) return undefined;
  const left = names.slice(0, MAX_NAMES).join(", ") + (names.length > MAX_NAMES ? " and others" : "");
  return `${first.name} has ended and left ${left} running, whose further text is not captured. --wait-children waits for it.`;
}

function endedEarly({ settings: { duration }, processes: [first], stop, failure }: Evidence): string | undefined {
  if (duration === undefined || first?.exitCode !== 0 || stop !== undefined || failure !== undefined) return undefined;
  return `${first.name} ended by itself, before the --duration of ${formatTime(duration)} was over.`;
}

/** Where nothing at all was heard and the run has failed for it, its reason says this. */
function heldBack({ settings, stop, failure, redirected, heard }: Evidence): string | undefined {
  if (!redirected || failure !== undefined) return undefined;
  if (heard) return stop?.idle ? `The program may not have been idle: ${BUFFERING}.` : undefined;
  const passesUnread = stop?.verdict === "passed" && hasPatterns(settings) && !settings.passOn?.length;
  return passesUnread ? `The patterns saw no text at all: ${BUFFERING}.` : undefined;
}

import { createHash } from "node:crypto";

/** @typedef {ReturnType<typeof scenarioFor>} Scenario */

/** Of each thread. They take about 0.3 s. */
export const LINES = 300;
const ARCHES = ["x64", "x86"];
const FAULTS = /** @type {const} */ ([
  "kill",
  "crash",
  "suspend",
  "kill",
  "crash",
  "suspend",
  "kill the host",
  "kill the host",
  "detach",
]);
/** About how many calls the host makes to hook one process. */
const CALLS = 16;

/**
 * A run's number is its seed. The fault comes `delayMs` after the host's `call`th call, counted from when its process
 * is known. So it falls into the injection as often on a fast machine as on a slow one.
 * @param {number} number
 */
export function scenarioFor(number) {
  let draws = 0;
  /** @param {number} limit */
  const below = (limit) => createHash("sha256").update(`${number} ${draws++}`).digest().readUInt32LE() % limit;
  /** @type {<T>(choices: readonly T[]) => T} */
  const pick = (choices) => /** @type {never} */ (choices[below(choices.length)]);
  const inInjection = below(3) > 0;
  return {
    mode: pick(/** @type {const} */ (["run", "attach"])),
    arches: [pick(ARCHES), pick(ARCHES)],
    settings: { quiet: pick([false, true]), console: pick([false, true]) },
    fault: pick(FAULTS),
    /** Whose injection the moment is counted in. */
    during: pick(/** @type {const} */ (["program", "child"])),
    victim: pick(/** @type {const} */ (["the same", "the same", "program"])),
    call: inInjection ? below(CALLS) : CALLS,
    delayMs: below(inInjection ? 60 : 300),
  };
}

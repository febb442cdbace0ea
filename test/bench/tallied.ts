import { scheduleOf } from "../../host/bench/schedule.js";
import { Tally } from "../../host/bench/tally.js";
import { START } from "../harness/observe.js";
import { resultWith } from "../reports/results.js";

export const FAILED = { verdict: "failed", reason: "the output says: ERROR", exitStatus: 1 };
export const scored = (score, fields = {}) => ({ metrics: { score }, ...fields });

/** A bench whose warm-ups and runs had these fields, and began 4 s apart. */
export function tallied(made, settings = { runs: made.length }) {
  const turns = scheduleOf(settings);
  const tally = new Tally(turns, undefined);
  for (const [index, fields] of made.entries()) {
    const result = resultWith({ startedAt: new Date(START + index * 4000).toISOString(), ...fields });
    tally.add(turns[index], result, { lines: [{ text: "ERROR", spans: [] }], culprit: 0 });
  }
  tally.warnOfDoubts();
  return tally;
}

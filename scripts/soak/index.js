// Captures with a random fault in each. Fails on a lost line, a hang, a harmed program or a process that is left.
//
//   npm run soak [-- RUNS [FIRST]]     run number N is the same at any time, so "-- 1 N" repeats it

import { mkdirSync, readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { bare } from "../bare.js";
import { buildFixtures, fixture } from "../fixtures.js";
import { workspace } from "../workspace.js";
import { scenarioFor } from "./scenario.js";
import { startSaboteur, trial } from "./trial.js";

const [runs = 100, first = 1] = process.argv.slice(2).map(Number);
if (![runs, first].every((number) => Number.isSafeInteger(number) && number > 0)) {
  console.error("Usage: npm run soak [-- RUNS [FIRST]], with whole numbers above 0.");
  process.exit(2);
}

buildFixtures();
const work = workspace();
const temp = work.path("temp");
mkdirSync(temp);
Object.assign(process.env, { TMPDIR: temp, TEMP: temp });

const numbers = Array.from({ length: runs }, (_, index) => first + index).values();
/** @type {Map<string, number>} */
const struck = new Map();
let [done, failed] = [0, 0];
await Promise.all(Array.from({ length: Math.min(availableParallelism(), runs) }, takeRuns));

// A run removes what dead hosts have left.
await work.contap(["run", fixture("hello")]);
const left = readdirSync(temp);
if (left.length > 0) console.log(`The temporary folder still holds ${left}`);
for (const [kind, count] of [...struck].sort()) console.log(`${String(count).padStart(5)}  ${kind}`);
console.log(`${runs} runs, ${failed} failed`);
process.exitCode = failed > 0 || left.length > 0 ? 1 : 0;

async function takeRuns() {
  const saboteur = startSaboteur(await bare(fixture("victim"), []));
  for (const number of numbers) {
    const scenario = scenarioFor(number);
    try {
      const kind = `${scenario.mode}: ${await trial(scenario, work.path(`run-${number}-`), saboteur)}`;
      struck.set(kind, (struck.get(kind) ?? 0) + 1);
    } catch (error) {
      failed++;
      console.log(`run ${number} FAILED: ${error}\n  ${JSON.stringify(scenario)}`);
    }
    if (++done % 50 === 0) console.log(`${done} runs`);
  }
  saboteur.end();
}

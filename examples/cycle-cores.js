// Runs a y-cruncher stress test on one logical core after another, and stops at the first error.
//
//   node examples/cycle-cores.js 6m y-cruncher.exe config stress.cfg

import { availableParallelism } from "node:os";
import { run } from "contap";

const [timePerCore, program, ...args] = process.argv.slice(2);
if (program === undefined) {
  console.error("Usage: cycle-cores.js <time per core> <program> [args...]");
  process.exit(2);
}

const cores = Math.min(availableParallelism(), 64);
for (let core = 0; core < cores; core++) {
  const { verdict, reason, metrics } = await run(program, args, {
    profile: "y-cruncher",
    affinity: 1n << BigInt(core),
    timeout: timePerCore,
    quiet: true,
    // If the machine goes down, the last log says which core was under test and how far it got.
    logs: [`core-${core}.log`],
    fsync: true,
  });
  // A stress test runs until it is stopped. A speed is printed only for a test that passed, so none means a hang.
  const survived = verdict === "timed-out" && metrics.bitsPerSecond !== undefined;
  if (verdict !== "passed" && !survived) {
    console.log(`core ${core}: ${verdict}, ${reason}`);
    process.exit(1);
  }
  console.log(`core ${core}: ok`);
}

// Runs a y-cruncher stress test on one logical core after another, and stops at the first error.
//
//   node examples/cycle-cores.js 6m y-cruncher.exe BKT BBP SFT

import { writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { run } from "contap";

const [duration = "", program, ...named] = process.argv.slice(2);
const [, amount, unit] = /^(\d+)([smh])$/.exec(duration) ?? [];
if (program === undefined || !(Number(amount) > 0)) {
  console.error("Usage: cycle-cores.js <time per core, such as 90s or 6m> <y-cruncher.exe> [tests...]");
  process.exit(2);
}

// These exist in y-cruncher 0.7 and 0.8 alike.
const tests = named.length > 0 ? named : ["BKT", "BBP", "SFT", "FFT"];
// A core passes only once a test has, so each must end well within the time.
const seconds = Number(amount) * { s: 1, m: 60, h: 3600 }[unit];
const secondsPerTest = Math.min(Math.ceil(seconds / (tests.length + 1)), 60);

// y-cruncher pins its workers to the cores in its config, whatever affinity it is started with.
const configFor = (core) => `{
    Action : "StressTest"
    StressTest : {
        AllocateLocally : "true"
        LogicalCores : [${core}]
        TotalMemory : ${16 * 1024 * 1024}
        SecondsPerTest : ${secondsPerTest}
        SecondsTotal : 0
        StopOnError : "true"
        Tests : [${tests.map((test) => `"${test}"`).join(" ")}]
    }
}
`;

const cores = Math.min(availableParallelism(), 64);
for (let core = 0; core < cores; core++) {
  const config = resolve(`core-${core}.cfg`);
  writeFileSync(config, configFor(core));
  const { verdict, reason } = await run(program, ["skip-warnings", "config", config], {
    profile: "y-cruncher",
    duration,
    // A core that hangs after its first test must not pass.
    idleTimeout: `${2 * secondsPerTest + 30}s`,
    // This moves contap off the core under test.
    affinity: 1n << BigInt(core),
    quiet: true,
    // If the machine goes down, the last log says which core was under test and how far it got.
    logs: [`core-${core}.log`],
    fsync: true,
  });
  console.log(`core ${core}: ${verdict === "passed" ? "ok" : `${verdict}, ${reason}`}`);
  if (verdict !== "passed") process.exit(1);
}

// Repeats a y-cruncher benchmark, and prints the median of its times and their spread.
//
//   node examples/repeat-benchmark.js 5 y-cruncher.exe bench 1b

import { run } from "contap";

const [count, program, ...args] = process.argv.slice(2);
if (!(Number(count) >= 1) || program === undefined) {
  console.error("Usage: repeat-benchmark.js <runs> <program> [args...]");
  process.exit(2);
}

const times = [];
for (let round = 1; round <= Number(count); round++) {
  const { verdict, reason, metrics } = await run(program, args, { profile: "y-cruncher", quiet: true });
  if (verdict !== "passed" || metrics.computationSeconds === undefined) {
    console.error(`run ${round} gave no time: ${verdict}, ${reason}`);
    process.exit(1);
  }
  console.log(`run ${round}: ${metrics.computationSeconds} s`);
  times.push(metrics.computationSeconds);
}

times.sort((a, b) => a - b);
const middle = (times.length - 1) / 2;
const median = (times[Math.floor(middle)] + times[Math.ceil(middle)]) / 2;
const spread = (100 * (times.at(-1) - times[0])) / median;
console.log(`median ${median.toFixed(3)} s, from ${times[0]} to ${times.at(-1)} (spread ${spread.toFixed(1)} %)`);

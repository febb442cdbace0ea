// Repeats a y-cruncher benchmark, and prints the median of its times and their spread.
//
//   node examples/repeat-benchmark.js 5 y-cruncher.exe bench 1b

import { bench } from "contap";

const [runs, program, ...args] = process.argv.slice(2);
if (!(Number(runs) >= 1) || program === undefined) {
  console.error("Usage: repeat-benchmark.js <runs> <program> [args...]");
  process.exit(2);
}

const { verdict, reason, summary } = await bench(program, args, {
  profile: "y-cruncher",
  runs,
  onRun: ({ number, result }) => console.log(`run ${number}: ${result.metrics.computationSeconds ?? "?"} s`),
});
if (verdict !== "passed" || summary.computationSeconds === undefined) {
  console.error(`There is no time to give: ${verdict}, ${reason}`);
  process.exit(1);
}

const { median, min, max } = summary.computationSeconds;
const spread = (100 * (max - min)) / median;
console.log(`median ${median.toFixed(3)} s, from ${min} to ${max} (spread ${spread.toFixed(1)} %)`);

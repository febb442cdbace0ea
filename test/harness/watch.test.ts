import { expect, test, vi } from "vitest";
import { toValue, Watch } from "../../host/harness/watch.js";
import { resolveSettings } from "../../host/options/settings.js";

function watch(lines, options = { profile: "y-cruncher" }, onFailure = () => {}) {
  const watcher = new Watch(resolveSettings("run", options), onFailure);
  for (const line of lines) watcher.see(line);
  return watcher;
}

const SPACINGS = [(line) => line, (line) => line.replace(/ +/g, " "), (line) => line.replace(/ +/g, "    ")];

test.each([
  ["Stop on Error:      Disabled", undefined, {}],
  [
    "Iteration: 12  Total Elapsed Time: 1,200.015 seconds  ( 20.000 minutes )",
    undefined,
    { iteration: 12, elapsedSeconds: 1200.015 },
  ],
  ["Running BKT: ", undefined, { test: "BKT" }],
  ["Running VT3: Passed  Test Speed:  5.25 * 10^08  bits / sec", "passed", { test: "VT3", bitsPerSecond: 525_000_000 }],
  ["Exception Encountered: AlgorithmFailedException", "failed", { exception: "AlgorithmFailedException" }],
  ["Error(s) encountered on logical core 3.", "failed", { failingCore: 3 }],
  ["Oops... y-cruncher has crashed.", "crashed", {}],
  ["Total Computation Time:     24.385 seconds  ( 0.406 minutes )", undefined, { computationSeconds: 24.385 }],
  ["Start-to-End Wall Time:     25,000.444 seconds  ( 416.674 minutes )", undefined, { wallSeconds: 25000.444 }],
  ["Multi-core Efficiency:     76.85 %  +    0.72 % kernel overhead", undefined, { multiCoreEfficiency: 76.85 }],
  ["Spot Check:                 Good through 1,000,000,000", "passed", { spotCheckDigits: 1e9 }],
])("y-cruncher's %j means %s, at any spacing", (line, meaning, metrics) => {
  for (const space of SPACINGS) {
    const watcher = watch([space(line)]);
    expect(watcher.failure?.verdict ?? (watcher.pass && "passed")).toBe(meaning);
    expect(watcher.metrics).toEqual(metrics);
  }
});

test("the first failure is kept and announced once, unless a crash follows; a metric keeps its last value", () => {
  const onFailure = vi.fn();
  const options = { failOn: "bad", crashOn: "dead", metrics: { n: "(?:x(\\d)|y(\\d))" } };
  expect(watch(["bad x1", "bad y2"], options)).toMatchObject({
    failure: { verdict: "failed", text: "bad x1" },
    metrics: { n: 2 },
  });
  expect(watch(["bad", "dead", "dead again"], options, onFailure).failure).toEqual({
    verdict: "crashed",
    text: "dead",
  });
  expect(onFailure).toHaveBeenCalledTimes(1);
});

test.each([
  [" 42 ", 42],
  ["-1,234.5", -1234.5],
  [".5", 0.5],
  ["1e3", 1000],
  ["1.5 * 10^-2", 0.015],
  ["1,5", "1,5"],
  ["0,125", "0,125"],
  ["1.2.3", "1.2.3"],
  ["0x10", "0x10"],
  ["", ""],
  ["1e999", "1e999"],
  ["12345678901234567890", "12345678901234567890"],
])("the metric %j is %j", (text, value) => expect(toValue(text)).toBe(value));

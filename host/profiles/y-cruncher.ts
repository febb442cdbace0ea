import type { BuiltInProfile } from "./profile.js";

const NUMBER = String.raw`(\d[\d,]*(?:\.\d+)?)`;
const SPEED = String.raw`Test\s+Speed:\s*([\d.,]+\s*\*\s*10\^\d+)`;

export const Y_CRUNCHER: BuiltInProfile = {
  description: "y-cruncher's benchmarks and stress tests: times, speeds and the failing core",
  // Not just "error": the menu has a line "Stop on Error: Disabled".
  failOn: [
    String.raw`Exception\s+Encountered`,
    String.raw`Error\(s\)\s+encountered`,
    String.raw`Running\s+\S+:\s*Failed`,
    String.raw`Stress\s+test\s+failed`,
    String.raw`Spot\s+Check:\s*Fail`,
    String.raw`Invalid\s+Parameter`,
    String.raw`Unable\s+to\s+start\s+y-cruncher`,
  ],
  crashOn: [String.raw`y-cruncher\s+has\s+crashed`],
  // "Not Available" means that y-cruncher has no digits to compare that size with.
  passOn: [String.raw`Running\s+\S+:\s*Passed`, String.raw`Spot\s+Check:\s*(Good|Not\s+Available)`],
  // The failing core is named after the exception, once the other threads have stopped.
  grace: "3s",
  metrics: {
    failingCore: String.raw`Error\(s\)\s+encountered\s+on\s+logical\s+core\s+(\d+)`,
    exception: String.raw`Exception\s+Encountered:\s*(\S+)`,
    iteration: String.raw`Iteration:\s*${NUMBER}`,
    elapsedSeconds: String.raw`Total\s+Elapsed\s+Time:\s*${NUMBER}\s+seconds`,
    test: String.raw`Running\s+(\S+):`,
    bitsPerSecond: String.raw`${SPEED}\s+bits`,
    termsPerSecond: String.raw`${SPEED}\s+terms`,
    testSeconds: String.raw`Test\s+Time:\s*${NUMBER}\s+seconds`,
    computationSeconds: String.raw`Total\s+Computation\s+Time:\s*${NUMBER}\s+seconds`,
    wallSeconds: String.raw`Start-to-End\s+Wall\s+Time:\s*${NUMBER}\s+seconds`,
    multiCoreEfficiency: String.raw`Multi-core\s+Efficiency:\s*${NUMBER}\s*%`,
    spotCheckDigits: String.raw`Spot\s+Check:\s*Good\s+through\s+${NUMBER}`,
  },
  // What follows the first is its consequence.
  keepFirst: ["exception", "failingCore"],
  decimal: "point",
  noPause: true,
};

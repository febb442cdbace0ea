import type { RunOptions } from "../options/commands.js";

// Spacing varies between versions, so every gap is \s+ or \s*.
const NUMBER = String.raw`(\d[\d,]*(?:\.\d+)?)`;

export const Y_CRUNCHER: RunOptions = {
  // Not just "error": the menu has a line "Stop on Error: Disabled".
  failOn: [String.raw`Exception\s+Encountered`, String.raw`Error\(s\)\s+encountered`],
  crashOn: [String.raw`y-cruncher\s+has\s+crashed`],
  passOn: [String.raw`Running\s+\S+:\s*Passed`, String.raw`Spot\s+Check:\s*Good\s+through`],
  // The failing core is named after the exception, once the other threads have stopped.
  grace: "3s",
  metrics: {
    failingCore: String.raw`Error\(s\)\s+encountered\s+on\s+logical\s+core\s+(\d+)`,
    exception: String.raw`Exception\s+Encountered:\s*(\S+)`,
    iteration: String.raw`Iteration:\s*${NUMBER}`,
    elapsedSeconds: String.raw`Total\s+Elapsed\s+Time:\s*${NUMBER}\s+seconds`,
    test: String.raw`Running\s+(\S+):`,
    bitsPerSecond: String.raw`Test\s+Speed:\s*([\d.,]+\s*\*\s*10\^\d+)\s+bits`,
    computationSeconds: String.raw`Total\s+Computation\s+Time:\s*${NUMBER}\s+seconds`,
    wallSeconds: String.raw`Start-to-End\s+Wall\s+Time:\s*${NUMBER}\s+seconds`,
    multiCoreEfficiency: String.raw`Multi-core\s+Efficiency:\s*${NUMBER}\s*%`,
    spotCheckDigits: String.raw`Spot\s+Check:\s*Good\s+through\s+${NUMBER}`,
  },
  noPause: true,
};

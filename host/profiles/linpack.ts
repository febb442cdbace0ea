import type { BuiltInProfile } from "./profile.js";

/** The size, the leading dimension and the alignment, with which the rows of both tables begin. */
const PROBLEM = String.raw`^\s*\d+\s+\d+\s+\d+\s+`;
/** A trial has its time, with three decimals, where the summary has this. So half a trial is no summary. */
const GFLOPS = String.raw`\d+\.\d{4}`;

export const LINPACK: BuiltInProfile = {
  description: "Intel's Linpack: GFlops, and the residual checks",
  failOn: [String.raw`(?i)${PROBLEM}.*\bFAIL`, String.raw`Residual\s+checks\s+FAILED`],
  // A trial counts too, because a run that --duration ends has no summary.
  passOn: [String.raw`Residual\s+checks\s+PASSED`, String.raw`${PROBLEM}.*\bpass\b`],
  metrics: {
    gflops: String.raw`${PROBLEM}[\d.]+\s+([\d.]+)\s+\S+\s+\S`,
    averageGflops: String.raw`${PROBLEM}(${GFLOPS})\s+${GFLOPS}\s*$`,
    bestGflops: String.raw`${PROBLEM}${GFLOPS}\s+(${GFLOPS})\s*$`,
  },
  decimal: "point",
  noPause: true,
};

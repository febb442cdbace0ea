import type { Usage } from "./messages.js";

/** Reads the unsigned words of a USAGE record. */
export function usageFromWords(word: (index: number) => number): Usage {
  const number = (index: number): number => word(2 * index) + word(2 * index + 1) * 2 ** 32;
  return { cpuMs: (number(0) + number(1)) / 1e4, peakMemoryBytes: number(2) };
}

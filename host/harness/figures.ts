import type { Result } from "./result.js";
import { type Statistics, statisticsOf } from "./statistics.js";

/** What contap measures of every run, and what people call it. */
export const MEASURED = { wallMs: "wall time", cpuMs: "CPU time", peakMemoryBytes: "peak memory" } as const;

/** One number, as several runs gave it. */
export interface Figure {
  name: string;
  /** Undefined for a metric. */
  measured: keyof typeof MEASURED | undefined;
  /** Runs are counted from 1, the failed ones too. */
  points: { run: number; value: number }[];
  statistics: Statistics;
}

/** The numeric metrics, then what contap measures. Only runs that passed have a part in them. */
export function figuresOf(runs: Result[]): Figure[] {
  const figure = (name: string, measured: Figure["measured"]): Figure[] => {
    const points = runs.flatMap((result, index) => {
      const value = measured === undefined ? result.metrics[name] : result[measured];
      return result.verdict === "passed" && typeof value === "number" ? [{ run: index + 1, value }] : [];
    });
    if (points.length === 0) return [];
    return [{ name, measured, points, statistics: statisticsOf(points.map(({ value }) => value)) }];
  };
  return [
    ...metricNamesOf(runs).flatMap((name) => figure(name, undefined)),
    ...Object.entries(MEASURED).flatMap(([field, name]) => figure(name, field as keyof typeof MEASURED)),
  ];
}

export function metricNamesOf(runs: Result[]): string[] {
  return [...new Set(runs.flatMap(({ metrics }) => Object.keys(metrics)))];
}

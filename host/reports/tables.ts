// The tables that the terminal, the page and Markdown share.

import { type Figure, figuresOf, MEASURED } from "../harness/figures.js";
import type { Result } from "../harness/result.js";
import { formatterFor, formatterOf, metricValue, percent, size, time } from "./quantities.js";

export interface Table {
  head: string[];
  rows: string[][];
  /** The columns of words, which are aligned left. The others hold numbers. */
  wordy: number[];
}

/** The spread is the standard deviation as a share of the mean. */
export function summaryTable(runs: Result[]): Table {
  const rows = figuresOf(runs).map((figure) => {
    const { median, mean, stddev, min, max } = figure.statistics;
    const format = formatterFor(figure);
    const spread = spreadOf(figure) ?? "-";
    return [figure.name, format(median), spread, ...[mean, stddev, min, max].map(format)];
  });
  return { head: ["", "median", "spread", "mean", "stddev", "min", "max"], rows, wordy: [0] };
}

export function spreadOf({ points, statistics: { mean, stddev } }: Figure): string | undefined {
  if (points.length < 2 || (mean === 0 && stddev > 0)) return undefined;
  return percent(stddev === 0 ? 0 : stddev / Math.abs(mean));
}

export function runsTable(runs: Result[]): Table {
  const longest = Math.max(...runs.map(({ wallMs }) => wallMs));
  const rows = runs.map(({ verdict, reason, wallMs, startedAt }, index) => [
    String(index + 1),
    verdict,
    dateOf(startedAt),
    time(wallMs, longest),
    verdict === "passed" ? "" : reason,
  ]);
  return { head: ["run", "verdict", "started", MEASURED.wallMs, ""], rows, wordy: [1, 2, 4] };
}

/** Of one run. */
export function metricsTable({ metrics, series }: Result): Table {
  const rows = Object.entries(metrics).map(([name, value]) => {
    const numbers = (series[name] ?? []).map((sample) => sample.value).filter((each) => typeof each === "number");
    if (numbers.length < 2) return [name, metricValue(value), "", ""];
    const format = formatterOf(numbers);
    const shown = typeof value === "number" ? format(value) : value;
    return [name, shown, format(Math.min(...numbers)), format(Math.max(...numbers))];
  });
  const columns = rows.some(([, , min]) => min !== "") ? 4 : 2;
  const head = ["metric", "value", "min", "max"].slice(0, columns);
  return { head, rows: rows.map((row) => row.slice(0, columns)), wordy: [0] };
}

/** Names and values, of one run. */
export function factsOf({ startedAt, wallMs, cpuMs, peakMemoryBytes, exitStatus }: Result): [string, string][] {
  const facts: [string, string | undefined][] = [
    ["started", dateOf(startedAt)],
    [MEASURED.wallMs, time(wallMs)],
    [MEASURED.cpuMs, cpuMs === null ? undefined : time(cpuMs)],
    [MEASURED.peakMemoryBytes, peakMemoryBytes === null ? undefined : size(peakMemoryBytes)],
    ["exit status", String(exitStatus)],
  ];
  return facts.filter((fact): fact is [string, string] => fact[1] !== undefined);
}

function dateOf(iso: string): string {
  return `${iso.slice(0, 10)} ${iso.slice(11, 19)} UTC`;
}

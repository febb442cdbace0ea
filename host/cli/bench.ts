import { isatty } from "node:tty";
import { goesOnAfter, isQuiet, runBench } from "../bench/bench.js";
import type { BenchResult, FinishedRun } from "../bench/result.js";
import { scheduleOf } from "../bench/schedule.js";
import { STDOUT } from "../logs/destination.js";
import type { Settings } from "../options/commands.js";
import { summaryTable } from "../reports/tables.js";
import { columns } from "./columns.js";
import { Progress } from "./progress.js";
import { print, showStatus, warn } from "./say.js";

/** Runs a bench with a progress display, prints its summary, and returns the exit status. */
export async function benchCommand(program: string, args: string[], settings: Settings): Promise<number> {
  const turns = scheduleOf(settings);
  // A status line would be drawn into the program's own text.
  const sharesScreen = !isQuiet(settings) || settings.logs?.includes(STDOUT);
  const progress = isatty(2) && !sharesScreen ? new Progress(turns, settings.duration, showStatus) : undefined;
  let done = 0;
  let doubts: string[] | undefined;

  const onRun = (run: FinishedRun): void => {
    const { verdict, reason } = run.result;
    const goesOn = goesOnAfter(run.result, settings);
    if (goesOn && verdict !== "passed") warn(`${turns[done]?.name} ${verdict}: ${reason}`);
    if (++done === turns.length || !goesOn) doubts = [];
    progress?.note(run);
  };
  // What is said after the last run is about the summary, and belongs under it.
  const onWarning = (message: string): void => void (doubts === undefined ? warn(message) : doubts.push(message));

  const result = await runBench(program, args, { ...settings, onRun, onWarning }).finally(() => progress?.end());
  print(1, summaryOf([program, ...args], result));
  for (const doubt of doubts ?? []) warn(doubt);
  if (result.verdict !== "passed") warn(`${result.verdict}: ${result.reason}`);
  return result.exitStatus;
}

/** In ASCII, because PowerShell decodes a redirected stdout in the OEM code page. */
function summaryOf(words: string[], { runs, warmups }: BenchResult): string {
  const passed = runs.filter(({ verdict }) => verdict === "passed").length;
  if (passed === 0) return "";
  const left = runs.length - passed;
  const counts = [
    `${passed} ${passed === 1 ? "run" : "runs"} passed`,
    warmups.length > 0 && `after ${warmups.length} to warm up`,
    left > 0 && `and ${left} that did not ${left === 1 ? "is" : "are"} left out`,
  ];
  const { head, rows, wordy } = summaryTable(runs);
  const command = words.map((word) => (/^\S+$/.test(word) ? word : `"${word}"`)).join(" ");
  return `${command}\n${counts.filter(Boolean).join(", ")}\n\n${columns([head, ...rows], wordy)}`;
}

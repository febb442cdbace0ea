import { asContapError, type ContapError, messageOf } from "../errors.js";
import type { Settings } from "../options/commands.js";
import { csvOf } from "./csv.js";
import { type ReportFormat, reportFormatOf } from "./formats.js";
import { junitOf } from "./junit.js";
import { markdownOf } from "./markdown.js";
import { pageOf } from "./page/page.js";
import type { Report } from "./report.js";
import { WholeFile } from "./whole-file.js";

const WRITERS: Record<ReportFormat, (report: Report) => string> = {
  html: pageOf,
  junit: junitOf,
  csv: csvOf,
  markdown: markdownOf,
};

/** Each is asked for anew, because a file that fails changes what the later ones say. */
export interface Outcome {
  result(): object;
  report(): Report;
  onFailure(message: string): void;
}

/** The files that are written when all is over: the reports, and the result. */
export class OutcomeFiles {
  /** Why one of them cannot be written. The program must then not be started, and the others are to say so. */
  refusal: ContapError | undefined;
  readonly #files: { file: WholeFile; contentOf(outcome: Outcome): string }[] = [];

  /** Removes the files of an earlier run. */
  constructor({ report = [], result }: Settings, logs: string[]) {
    const taken = new Map(logs.map((log) => [log, "a log"]));
    const add = (what: string, path: string, contentOf: (outcome: Outcome) => string): void => {
      try {
        this.#files.push({ file: new WholeFile(what, path, taken), contentOf });
        taken.set(path, `a ${what}`);
      } catch (error) {
        this.refusal ??= asContapError(error);
      }
    };
    for (const path of report) {
      add("report", path, (outcome) => WRITERS[reportFormatOf(path) as ReportFormat](outcome.report()));
    }
    // Last, so that whoever waits for the result finds the reports too.
    if (result !== undefined) add("result", result, (outcome) => `${JSON.stringify(outcome.result(), null, 2)}\n`);
  }

  /** A file that fails does not keep the others from being written. */
  async write(outcome: Outcome): Promise<void> {
    for (const { file, contentOf } of this.#files) {
      try {
        await file.write(contentOf(outcome));
      } catch (error) {
        outcome.onFailure(messageOf(error));
      }
    }
  }
}

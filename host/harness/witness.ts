import type { Logs } from "../logs/logs.js";
import type { Settings } from "../options/commands.js";
import { nameCrash } from "./crashes.js";
import { type Excerpt, ExcerptKeeper } from "./excerpt.js";
import { Watch, type WatchListener } from "./watch.js";

/** Gathers from a capture's output what its verdict and its reports need. */
export class Witness {
  readonly watch: Watch;
  /** Whether the program has written any text. */
  heard = false;
  readonly #keeper = new ExcerptKeeper();
  #time = 0;

  constructor(settings: Settings, { onFailure, onWarning }: WatchListener) {
    this.watch = new Watch(settings, {
      onWarning,
      onFailure: () => {
        this.#keeper.mark(this.#time);
        onFailure();
      },
    });
  }

  get excerpt(): Excerpt {
    return this.#keeper.excerpt(this.watch.failure?.text);
  }

  /** The same logs, with the witness reading along. */
  overhear(logs: Logs): Logs {
    const watching = this.watch.isActive;
    return {
      ...logs,
      event: (event) => {
        logs.event(event);
        this.#time = event.time;
        this.heard ||= event.type === "text";
        if (event.type === "exit" && nameCrash(event.exitCode) && !this.#keeper.isMarked) this.#keeper.mark(event.time);
      },
      line: (line) => {
        logs.line(line);
        if (watching) this.watch.endLine(line.text, line.time);
        this.#keeper.add(line);
      },
    };
  }
}

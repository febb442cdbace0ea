import type { CaptureEvent } from "../events.js";
import type { Settings } from "../options/commands.js";
import type { Line } from "../screen/line.js";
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

  event(event: CaptureEvent): void {
    this.#time = event.time;
    this.heard ||= event.type === "text";
    if (event.type === "exit" && nameCrash(event.exitCode) && !this.#keeper.isMarked) this.#keeper.mark(event.time);
  }

  line(line: Line): void {
    this.#keeper.add(line);
  }
}

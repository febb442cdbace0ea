/** setTimeout fires at once past this, which is 24 days. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** A timer that is cheap to push back and may be of any length. */
export class Deadline {
  readonly #milliseconds: number;
  readonly #action: () => void;
  #due: number;
  #timer: NodeJS.Timeout | undefined;

  constructor(milliseconds: number, action: () => void) {
    this.#milliseconds = milliseconds;
    this.#action = action;
    this.#due = performance.now() + milliseconds;
    this.#arm();
  }

  restart(): void {
    this.#due = performance.now() + this.#milliseconds;
  }

  cancel(): void {
    clearTimeout(this.#timer);
  }

  #arm(): void {
    const check = (): void => (performance.now() >= this.#due ? this.#action() : this.#arm());
    this.#timer = setTimeout(check, Math.min(this.#due - performance.now(), MAX_TIMER_MS));
  }
}

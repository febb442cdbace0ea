import { expect, test, vi } from "vitest";
import { Stopper } from "../../host/capture/stopper.js";

const controls = () => ({ kill: vi.fn(), detach: vi.fn(), signal: vi.fn(), isHeldUp: () => false });

test("a stop that comes too late to prevent the start is carried out after it", () => {
  const [stopper, program] = [new Stopper({}, false), controls()];
  stopper.ctrlC(false);
  expect(stopper.startSignal.aborted).toBe(true);
  stopper.begin(program);
  expect(program.detach).toHaveBeenCalledTimes(1);
});

test.each([
  [{}, true, 0],
  [{}, false, 1],
  [{ console: true }, true, 1],
])(
  "with %j, a Ctrl-C that a console delivered (%s) is passed on %i times, and the next one kills",
  (settings, byConsole, times) => {
    const [stopper, program] = [new Stopper(settings, true), controls()];
    stopper.begin(program);
    stopper.ctrlC(byConsole);
    expect(program.kill).not.toHaveBeenCalled();
    stopper.ctrlC(byConsole);
    expect(program.signal).toHaveBeenCalledTimes(times);
    expect(program.kill).toHaveBeenCalledWith(0xc000013a);
  },
);

test("silence that contap itself causes is not idleness", () => {
  vi.useFakeTimers();
  let heldUp = true;
  const [stopper, program] = [new Stopper({ idleTimeout: 1000 }, true), { ...controls(), isHeldUp: () => heldUp }];
  stopper.begin(program);
  vi.advanceTimersByTime(5000);
  expect(stopper.stop).toBeUndefined();
  heldUp = false;
  vi.advanceTimersByTime(1000);
  expect(stopper.stop.verdict).toBe("timed-out");
  vi.useRealTimers();
});

test.each([
  [{ duration: 1000 }, true, "passed", "kill"],
  [{ duration: 1000 }, false, "passed", "detach"],
  [{ duration: 1000, timeout: 1000 }, true, "passed", "kill"],
  [{ duration: 2000, timeout: 1000 }, true, "timed-out", "kill"],
])("with %j, a program that we started (%s) has %s after a second, by a %s", (settings, spawns, verdict, action) => {
  vi.useFakeTimers();
  const [stopper, program] = [new Stopper(settings, spawns), controls()];
  stopper.begin(program);
  vi.advanceTimersByTime(1000);
  expect(stopper.stop.verdict).toBe(verdict);
  expect(program[action]).toHaveBeenCalledTimes(1);
  vi.useRealTimers();
});

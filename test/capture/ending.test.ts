import { expect, test, vi } from "vitest";
import { Ending } from "../../host/capture/ending.js";

const controls = () => ({ kill: vi.fn(), detach: vi.fn(), signal: vi.fn(), isHeldUp: () => false });

test("a stop that comes too late to prevent the start is carried out after it", () => {
  const [ending, program] = [new Ending({}, false), controls()];
  ending.ctrlC(false);
  expect(ending.startSignal.aborted).toBe(true);
  ending.begin(program);
  expect(program.detach).toHaveBeenCalledTimes(1);
});

test.each([
  [{}, true, 0],
  [{}, false, 1],
  [{ console: true }, true, 1],
])(
  "with %j, a Ctrl-C that a console delivered (%s) is passed on %i times, and the next one kills",
  (settings, byConsole, times) => {
    const [ending, program] = [new Ending(settings, true), controls()];
    ending.begin(program);
    ending.ctrlC(byConsole);
    expect(program.kill).not.toHaveBeenCalled();
    ending.ctrlC(byConsole);
    expect(program.signal).toHaveBeenCalledTimes(times);
    expect(program.kill).toHaveBeenCalledWith(0xc000013a);
  },
);

test("silence that contap itself causes is not idleness", () => {
  vi.useFakeTimers();
  let heldUp = true;
  const [ending, program] = [new Ending({ idleTimeout: 1000 }, true), { ...controls(), isHeldUp: () => heldUp }];
  ending.begin(program);
  vi.advanceTimersByTime(5000);
  expect(ending.stop).toBeUndefined();
  heldUp = false;
  vi.advanceTimersByTime(1000);
  expect(ending.stop.verdict).toBe("timed-out");
  vi.useRealTimers();
});

import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Deadline } from "../../host/capture/deadline.js";

const DAY = 86_400_000;
beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test("a deadline can be longer than setTimeout allows, and can be pushed back", () => {
  const action = vi.fn();
  const deadline = new Deadline(40 * DAY, action);
  vi.advanceTimersByTime(39 * DAY);
  deadline.restart();
  vi.advanceTimersByTime(39 * DAY);
  expect(action).not.toHaveBeenCalled();
  vi.advanceTimersByTime(DAY);
  expect(action).toHaveBeenCalledTimes(1);
});

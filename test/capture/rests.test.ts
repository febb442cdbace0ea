import { expect, onTestFinished, test, vi } from "vitest";
import { Rests } from "../../host/capture/rests.js";

test("a rest is due once a screen has kept one wait for its whole time", () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const due: number[] = [];
  const rests = new Rests((screen) => due.push(screen));
  const wait = (keys: Record<number, number>): void => {
    rests.update(new Map(Object.entries(keys).map(([screen, key]) => [Number(screen), { key, ms: 1000 }])));
    vi.advanceTimersByTime(600);
  };
  wait({ 0: 1, 1: 1, 2: 1 });
  wait({ 0: 1, 1: 2 });
  expect(due).toEqual([0]);
  wait({ 1: 2 });
  wait({});
  expect(due).toEqual([0, 1]);
});

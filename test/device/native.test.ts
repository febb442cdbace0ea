// The native driver against a stand-in for the binding, with the calls that its types declare.

import { expect, onTestFinished, test, vi } from "vitest";
import { openNativeDriver } from "../../host/device/native.js";
import { inject } from "../../host/processes/inject.js";

const pending = vi.hoisted(() => new Set());

vi.mock("frida", () => {
  const device = {
    attach: (pid, _options, cancellable) =>
      new Promise((resolve, reject) => {
        if (pid === 0) return resolve({});
        pending.add(pid);
        cancellable.cancel = () => {
          pending.delete(pid);
          reject(new Error("Operation was cancelled"));
        };
      }),
  };
  return {
    DeviceType: { Local: "local" },
    Cancellable: class {},
    getDeviceManager: () => ({ getDeviceByType: async (type) => (type === "local" ? device : undefined) }),
  };
});

test("an injection that is given up leaves no call of the binding pending, which would keep Node alive", async () => {
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  onTestFinished(() => platform.mockRestore());
  const driver = await openNativeDriver();
  const api = new Proxy({}, { get: () => async () => null });
  const stop = new AbortController();
  const injecting = inject(
    { driver, api, host: {} },
    { pid: 7, flags: 0, skipped: "", borrowStreams: false, signal: stop.signal },
  );
  await expect.poll(() => [...pending]).toEqual([7]);
  stop.abort();
  await expect(injecting).rejects.toThrow();
  expect([...pending]).toEqual([]);
});

import type * as Frida from "frida";
import { ContapError } from "../errors.js";
import { loadBinding, NOT_WINDOWS } from "./binding.js";
import { type Device, type Driver, SESSION_OPTIONS, type Session } from "./device.js";
import { createScratch, removeScratch } from "./scratch.js";

interface Loaded {
  frida: typeof Frida;
  device: Device;
  /** It keeps Frida's agent loaded in this process between captures. It does not keep Node alive. */
  session: Session;
}

let loaded: Promise<Loaded> | undefined;

/** Frida in this process, through its npm binding. */
export async function openNativeDriver(): Promise<Driver> {
  loaded ??= withOwnTemp(load).catch((error: unknown) => {
    loaded = undefined;
    throw error;
  });
  const { frida, device } = await loaded;
  return {
    device,
    relayed: false,
    streams: { files: [], merged: false },
    windowsPath: (path) => path,
    cancelledBy(signal) {
      const cancellable = new frida.Cancellable();
      if (signal.aborted) cancellable.cancel();
      signal.addEventListener("abort", () => cancellable.cancel());
      return cancellable;
    },
    close: async () => {},
  };
}

async function load(): Promise<Loaded> {
  const frida = await loadBinding();
  if (process.platform !== "win32") throw new ContapError("setup", NOT_WINDOWS);
  // getLocalDevice would list all devices, and so wait for the USB and adb back ends.
  const device: Device = await frida.getDeviceManager().getDeviceByType(frida.DeviceType.Local, 0);
  return { frida, device, session: await device.attach(0, SESSION_OPTIONS) };
}

/** Frida reads TEMP once for the whole process, by its first attach at the latest. So it is changed only for that long. */
async function withOwnTemp<T>(action: () => Promise<T>): Promise<T> {
  const scratch = createScratch();
  process.once("exit", () => removeScratch(scratch));
  const { TEMP } = process.env;
  process.env.TEMP = scratch;
  try {
    return await action();
  } finally {
    if (TEMP === undefined) delete process.env.TEMP;
    else process.env.TEMP = TEMP;
  }
}

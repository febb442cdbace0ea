import { ContapError, messageOf } from "../errors.js";
import { fridaConfig } from "../package-files.js";
import { type Device, type Driver, SESSION_OPTIONS, type Session } from "./device.js";
import { createScratch, removeScratch } from "./scratch.js";

/** The session keeps Frida's agent loaded in this process between captures. It does not keep Node alive. */
let loaded: Promise<{ device: Device; session: Session }> | undefined;

/** Frida in this process, through its npm binding. */
export async function openNativeDriver(): Promise<Driver> {
  loaded ??= withOwnTemp(load).catch((error: unknown) => {
    loaded = undefined;
    throw error;
  });
  const { device } = await loaded;
  const streams = { files: [], merged: false };
  return { device, relayed: false, streams, windowsPath: (path) => path, close: async () => {} };
}

async function load(): Promise<{ device: Device; session: Session }> {
  const elsewhere = "The native driver is for Windows; unset CONTAP_DRIVER to use Wine.";
  const frida = await import("frida").catch((error: unknown) => {
    const cause = messageOf(error)
      .split("\n")[0]
      ?.replace(/\.? Tried:$/, "");
    const cure = `Run "npm install frida@${fridaConfig.fridaVersion}" where contap is installed, with install scripts allowed: it downloads the binding.`;
    throw new ContapError(
      "setup",
      `Frida's binding cannot be loaded (${cause}). ${process.platform === "win32" ? cure : elsewhere}`,
    );
  });
  if (process.platform !== "win32") throw new ContapError("setup", elsewhere);
  const device: Device = await frida.getLocalDevice();
  return { device, session: await device.attach(0, SESSION_OPTIONS) };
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

import { ContapError, messageOf } from "../errors.js";
import { fridaConfig } from "../package-files.js";
import type { Driver } from "./device.js";
import { createScratch, removeScratch } from "./scratch.js";

/** Frida in this process, through its npm binding. */
export async function openNativeDriver(): Promise<Driver> {
  const frida = await import("frida").catch((error: unknown) => {
    const cause = messageOf(error)
      .split("\n")[0]
      ?.replace(/\.? Tried:$/, "");
    const cure =
      process.platform === "win32"
        ? `Run "npm install frida@${fridaConfig.fridaVersion}" where contap is installed, with install scripts allowed: it downloads the binding.`
        : "The native driver is for Windows; unset CONTAP_DRIVER to use Wine.";
    throw new ContapError("setup", `Frida's binding cannot be loaded (${cause}). ${cure}`);
  });
  if (process.platform !== "win32") {
    throw new ContapError("setup", "The native driver is for Windows; unset CONTAP_DRIVER to use Wine.");
  }
  return {
    device: await frida.getLocalDevice(),
    relayed: false,
    streams: { files: [], merged: false },
    windowsPath: (path) => path,
    firstAttach,
    close: async () => {},
  };
}

let first: Promise<unknown> | undefined;

/** Frida reads TEMP once for the whole process, so it is changed only for that long, and other captures wait. */
async function firstAttach<T>(attach: () => Promise<T>): Promise<T> {
  if (first !== undefined) return first.then(attach, attach);
  const scratch = createScratch();
  process.once("exit", () => removeScratch(scratch));
  const { TEMP } = process.env;
  process.env.TEMP = scratch;
  const attached = attach().finally(() => {
    if (TEMP === undefined) delete process.env.TEMP;
    else process.env.TEMP = TEMP;
  });
  first = attached;
  return attached;
}

import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { fixture } from "../../../scripts/fixtures.js";
import { sandbox } from "./sandbox.js";

/** What test/fixtures/loading prints when all is well. */
export const loaded = (word = 0) => `loaded on the main thread with ${word}\n`;

/** A sandbox with loading.exe in it. */
export function loadingBox(arch) {
  const box = sandbox(arch);
  for (const name of ["loading.exe", "loading.dll"])
    copyFileSync(join(fixture("loading", arch), "..", name), box.path(name));
  return box;
}

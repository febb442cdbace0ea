import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { findTool } from "./tools.js";

/** Where Debian, and Wine's own builds, keep the loaders, from the folder of the `wine` command. */
const PLACES = [".", "../lib/wine", "../lib/wine/x86_64-unix", "../lib/wine/i386-unix"];

/** The preloaders of the installed Wine. They reserve the addresses that a Windows process needs. */
export function findPreloaders(): string[] {
  const wine = findTool("wine");
  if (wine === undefined) return [];
  const files = PLACES.flatMap((place) =>
    ["wine-preloader", "wine64-preloader"].map((name) => join(dirname(realpathSync(wine)), place, name)),
  );
  return files.filter((file) => existsSync(file));
}

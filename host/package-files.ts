import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);
export const packageRoot = dirname(require.resolve("contap/package.json"));

export const version: string = require("contap/package.json").version;

export const fridaConfig: { fridaVersion: string; runtime: string; ringBytes: number } = require(
  join(packageRoot, "frida.config.json"),
);

/** The path of something that the build puts into dist/. */
export function builtPath(file: string): string {
  return join(packageRoot, "dist", file);
}

export function readAgent(file: "target.js" | "supervisor.js" | "hooks.c"): string {
  return readFileSync(builtPath(`agent/${file}`), "utf8");
}

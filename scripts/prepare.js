// npm's `prepare`: builds dist/. For a global install from a git URL, npm runs it without the development packages.

import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync(new URL("../node_modules/frida-compile", import.meta.url))) {
  // The settings of the outer install come along in the environment, and would make this one global too.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_config_(global|location|prefix|omit|allow.scripts)$/i.test(name),
    ),
  );
  execSync("npm ci --ignore-scripts --include=dev", { env, stdio: ["ignore", 2, 2] });
}
await import("./build.js");

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./programs.js";

/** With all that they need on Windows. Each is pure Python, so any Python's pip fetches the right files. */
const PINNED = [
  "rich==15.0.0",
  "markdown-it-py==4.4.0",
  "mdurl==0.1.2",
  "pygments==2.21.0",
  "tqdm==4.70.2",
  "colorama==0.4.6",
];

/** Fetches the packages into build/, once. Returns the folder to import them from. */
export function fetchPythonPackages() {
  const folder = join(
    ROOT,
    "build/packages",
    `python-${createHash("sha256").update(PINNED.join()).digest("hex").slice(0, 8)}`,
  );
  if (existsSync(folder)) return folder;
  mkdirSync(dirname(folder), { recursive: true });
  const staging = mkdtempSync(`${folder}-`);
  const flags = ["--quiet", "--no-deps", "--no-compile", "--only-binary=:all:", "--python-version=3.12"];
  execFileSync("pip3", ["install", ...flags, "--target", staging, ...PINNED], { stdio: "pipe" });
  renameSync(staging, folder);
  return folder;
}

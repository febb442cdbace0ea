import { execFileSync } from "node:child_process";
import { linkSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { ensureRuntime } from "../../../host/device/wine/runtime.js";
import { windowsPath } from "../../../host/device/wine/wine.js";
import { fetchPackage } from "../../../scripts/packages.js";
import { ON_WINDOWS, ROOT } from "./programs.js";

export const BUILD_EXE = join(ROOT, "scripts/build-exe.js");

/** A real native module that finds Node's functions as Frida's does. Only Windows can download that one. */
export const standIn = () => join(fetchPackage("bufferutil", "4.0.9"), "prebuilds/win32-x64/bufferutil.node");

/** Builds contap.exe once for a test file. The function returned puts it into a sandbox, and gives its Windows path. */
export function builtExecutable() {
  const output = mkdtempSync(join(tmpdir(), "contap-exe-"));
  beforeAll(() => {
    execFileSync(process.execPath, [BUILD_EXE, "--output", output, ...(ON_WINDOWS ? [] : ["--binding", standIn()])]);
  }, 300_000);
  afterAll(() => rmSync(output, { recursive: true, force: true, maxRetries: 20 }));
  return (box, name) => {
    mkdirSync(dirname(box.path(name)), { recursive: true });
    linkSync(join(output, "contap.exe"), box.path(name));
    return windowsPath(box.path(name));
  };
}

/** What lets a Windows host capture: under Wine, the relay. */
export async function driverEnvironment() {
  return ON_WINDOWS ? {} : { CONTAP_DRIVER: "wine", CONTAP_CACHE: windowsPath((await ensureRuntime({})).cache) };
}

/** Runs a line of cmd.exe on a console of its own. Wine sets LOCALAPPDATA itself, so the line must. */
export async function inCmd(box, line, env = {}) {
  const local = `set "LOCALAPPDATA=${windowsPath(box.path("local é"))}"`;
  const step = `start-on-console:cmd.exe /d /s /c "${local}&& ${line}"`;
  return (await (await box.startBare("actor.exe", [step, "follow"], { env })).done).status;
}

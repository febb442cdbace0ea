import { execFileSync } from "node:child_process";
import { buildFixtures } from "../../../scripts/fixtures.js";
import { fetchWindowsNode } from "../../../scripts/packages.js";
import { fetchMicrosoftCrt } from "./programs.js";

/** Builds what the tests run. Without Wine this fails, with the command that installs it. */
export default function setUp() {
  const node = (...args) => execFileSync(process.execPath, args, { stdio: "inherit", timeout: 1_200_000 });
  node("scripts/build.js");
  buildFixtures();
  fetchWindowsNode();
  fetchMicrosoftCrt();
  node("dist/host/cli/contap.js", "doctor");
}

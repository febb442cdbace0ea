import { driverName } from "../device/driver.js";
import { ContapError } from "../errors.js";
import { run } from "../index.js";
import { fridaConfig, version } from "../package-files.js";
import { print } from "./say.js";

const SAMPLE = "кошка 日本国";
const SAMPLE_CODE = 7;

/** Really captures cmd.exe, in both its widths, and prints what came of each. Returns the exit status. */
export async function doctor(): Promise<number> {
  const say = (line: string): void => print(1, `${line}\n`);
  say(`contap ${version}, Node ${process.versions.node}, Frida ${fridaConfig.fridaVersion}, ${driverName()} driver`);
  const windows = process.env.SystemRoot ?? "C:\\Windows";
  for (const [kind, folder] of [
    ["x64", "System32"],
    ["x86", "SysWOW64"],
  ]) {
    try {
      await captureCmd(`${windows}\\${folder}\\cmd.exe`, say);
      say(`ok      ${kind}: captured "${SAMPLE}" and the exit code from cmd.exe`);
    } catch (error) {
      if (!(error instanceof ContapError)) throw error;
      say(`FAILED  ${kind}: ${error.message}`);
      return 125;
    }
  }
  return 0;
}

async function captureCmd(cmd: string, onProgress: (message: string) => void): Promise<void> {
  const options = { console: true, echo: false, verbatim: true, timeout: "60s", handleSignals: true, onProgress };
  const { lastLines, exitCode, reason } = await run(cmd, [`/d /c echo ${SAMPLE}& exit ${SAMPLE_CODE}`], options);
  if (exitCode === SAMPLE_CODE && lastLines.includes(SAMPLE)) return;
  throw new ContapError(
    "setup",
    `${reason}, and ${JSON.stringify(lastLines)} was captured. Look for an antivirus or another tool that hooks programs.`,
  );
}

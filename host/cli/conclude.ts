import type { Capture } from "../capture/public-types.js";
import { hasPatterns } from "../harness/verdict.js";
import type { Settings } from "../options/commands.js";
import { inform, warn } from "./say.js";

/** The options with which every command starts a capture. */
export const AS_A_COMMAND: Settings = { handleSignals: true, onWarning: warn, onProgress: inform };

/** Waits for a capture, says what its user would not know otherwise, and returns the exit status. */
export async function conclude(capture: Capture, settings: Settings): Promise<number> {
  const result = await capture;
  const { verdict, reason, metrics, errors } = result;
  const judged = hasPatterns(settings) || settings.duration !== undefined;
  if (errors.includes(reason)) return result.exitStatus;
  if (verdict === "crashed" || verdict === "timed-out" || (verdict === "failed" && judged))
    warn(`${verdict}: ${reason}`);
  else if (judged || verdict === "detached") inform(`${verdict}: ${reason}`);
  for (const [name, value] of Object.entries(metrics)) inform(`${name} = ${value}`);
  return result.exitStatus;
}

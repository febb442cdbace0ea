import { ContapError } from "../errors.js";
import { checkOptions, type Naming } from "../options/check.js";
import { OPTIONS } from "../options/commands.js";

/** Checks a caller's options, and writes the logs that they name from an event log. */
export async function renderWith(eventLog: string, options: unknown, name: Naming): Promise<void> {
  const { logs = [], onWarning = () => {}, ...rest } = checkOptions(OPTIONS.render, options, name);
  if (logs.length === 0) throw new ContapError("usage", `${name("logs")} must name at least one file to write.`);
  const { render } = await import("./render.js");
  await render(eventLog, { ...rest, logs }, { onWarning });
}

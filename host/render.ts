import { ContapError } from "./errors.js";
import { checkOptions, type Naming } from "./harness/check.js";
import type { LogFileOptions } from "./harness/options.js";
import { SCHEMAS } from "./harness/schema.js";
import { nameInCode } from "./harness/settings.js";
import { render as renderEventLog } from "./logs/render.js";

/** Writes logs from an event log, as they would have been written live. */
export function render(eventLog: string, options: LogFileOptions): Promise<void> {
  return renderNaming(eventLog, options, nameInCode);
}

export async function renderNaming(eventLog: string, options: unknown, name: Naming): Promise<void> {
  const { logs = [], onWarning = () => {}, ...rest } = checkOptions(SCHEMAS.render, options, name);
  if (logs.length === 0) throw new ContapError("usage", `${name("logs")} must name at least one file to write.`);
  await renderEventLog(eventLog, { ...rest, logs }, { onWarning });
}

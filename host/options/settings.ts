import { ContapError } from "../errors.js";
import { checkOptions, type Naming } from "./check.js";
import { OPTIONS, type Settings } from "./commands.js";
import { loadProfile } from "./profile.js";

/** Checks a caller's options and lays them over their profile's: lists and tables are joined, other values replaced. */
export function resolveSettings(
  command: "run" | "attach" | "bench",
  options: unknown,
  name: Naming = nameInCode,
): Settings {
  const given: Settings = checkOptions(OPTIONS[command], options, name);
  const merged: Record<string, unknown> = given.profile === undefined ? {} : { ...loadProfile(given.profile) };
  // One profile serves every command, and says how to start or repeat the program only to those that do.
  for (const key of Object.keys(merged)) if (!(key in OPTIONS[command])) delete merged[key];

  for (const [key, value] of Object.entries(given)) {
    const inherited = merged[key];
    if (value === undefined) continue;
    if (Array.isArray(inherited)) merged[key] = [...(value as unknown[]), ...inherited];
    else merged[key] = typeof inherited === "object" ? { ...inherited, ...(value as object) } : value;
  }
  checkMetricNames(merged, name);
  return merged;
}

export function nameInCode(key: string): string {
  return `The option "${key}"`;
}

/** A misspelt name would leave its metric with a value from the wrong line. */
function checkMetricNames(
  { metrics = {}, keepFirst = [], section = {}, sectionEnd = {} }: Settings,
  name: Naming,
): void {
  const check = (key: string, given: string[], known: string[], what: string): void => {
    const unknown = given.find((metric) => !known.includes(metric));
    if (unknown === undefined) return;
    const cure = known.length === 0 ? "Add one of that name." : `Name one of: ${known.join(", ")}.`;
    throw new ContapError("usage", `${name(key)} names "${unknown}", which is no ${what}. ${cure}`);
  };
  check("keepFirst", keepFirst, Object.keys(metrics), "metric");
  check("section", Object.keys(section), Object.keys(metrics), "metric");
  check("sectionEnd", Object.keys(sectionEnd), Object.keys(section), "metric with a section");
}

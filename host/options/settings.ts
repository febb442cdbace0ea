import { checkOptions, type Naming } from "./check.js";
import { OPTIONS, type Settings } from "./commands.js";
import { loadProfile } from "./profile.js";

/** Checks a caller's options and lays them over their profile's: lists and tables are joined, other values replaced. */
export function resolveSettings(command: "run" | "attach", options: unknown, name: Naming = nameInCode): Settings {
  const given: Settings = checkOptions(OPTIONS[command], options, name);
  const merged: Record<string, unknown> = given.profile === undefined ? {} : { ...loadProfile(given.profile) };
  // One profile serves both commands, and says how to start the program only to the one that does.
  for (const key of Object.keys(merged)) if (!(key in OPTIONS[command])) delete merged[key];

  for (const [key, value] of Object.entries(given)) {
    const inherited = merged[key];
    if (value === undefined) continue;
    if (Array.isArray(inherited)) merged[key] = [...(value as unknown[]), ...inherited];
    else merged[key] = typeof inherited === "object" ? { ...inherited, ...(value as object) } : value;
  }
  return merged;
}

export function nameInCode(key: string): string {
  return `The option "${key}"`;
}

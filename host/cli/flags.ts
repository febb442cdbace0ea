// The command's flags, and the library options that they stand for.

import { type Command, Option } from "commander";
import { ContapError } from "../errors.js";
import { PRIORITIES } from "../harness/options.js";
import { LOG_FORMATS } from "../logs/formats.js";

/** Flags, option, description, and whether it repeats into a list or a NAME=value table. */
type Flag = [flags: string, key: string, description: string, repeats?: "list" | "table"];

const GROUPS = {
  "Logs:": [
    ["--log <file>", "logs", "write a log: .ansi, .html, .raw, .jsonl, .cast or else text; repeatable", "list"],
    ["--format <name>", "format", `where the extension names none: ${LOG_FORMATS.join(", ")}`],
    ["--append", "append", "add to existing logs, in their own encoding"],
    ["--encoding <name>", "encoding", "of the logs (default: utf-8, no BOM)"],
    ["--eol <lf|crlf>", "eol", "line ends of the logs (default: lf)"],
    ["--timestamps", "timestamps", "put the time on each line"],
    ["--fsync", "fsync", "flush to the disk, to survive a power cut"],
    ["--max-size <size>", "maxSize", "rotate logs at a size such as 10MB"],
  ],
  "Capturing:": [
    ["--quiet", "quiet", "record only; pass nothing on"],
    ["--input-encoding <name>", "inputEncoding", "of bytes written to a redirected handle (default: detect)"],
    ["--no-children", "noChildren", "do not capture child processes"],
    ["--wait-children", "waitChildren", "go on until the last child has ended"],
  ],
  "Starting:": [
    ["--console", "console", "give the program a hidden console, and print its text log"],
    ["--cwd <folder>", "cwd", "the program's working folder"],
    ["--env <K=V>", "env", "set an environment variable; repeatable", "table"],
    ["--affinity <mask>", "affinity", "logical processors to run on, such as 0x0C"],
    ["--priority <class>", "priority", PRIORITIES.join(", ")],
    ["--verbatim", "verbatim", "pass the arguments without quoting them"],
  ],
  "Verdict:": [
    ["--profile <name|file>", "profile", "options from a JSON file, or y-cruncher"],
    ["--fail-on <regex>", "failOn", "fail if a line matches; repeatable", "list"],
    ["--crash-on <regex>", "crashOn", "the same, with the verdict crashed", "list"],
    ["--pass-on <regex>", "passOn", "fail unless a line matches; repeatable", "list"],
    ["--keep-going", "keepGoing", "do not end the run at a failure"],
    ["--grace <time>", "grace", "keep reading this long after a failure (default: 1s)"],
    ["--metric <name=regex>", "metrics", "take a number or text from the output; repeatable", "table"],
    ["--result <file>", "result", "write the result as JSON"],
  ],
  "Limits and prompts:": [
    ["--timeout <time>", "timeout", "end after a time such as 500ms, 30s or 2h"],
    ["--idle-timeout <time>", "idleTimeout", "end after that long without output"],
    ["--answer <regex=>text>", "answers", "type a line at a prompt; repeatable", "list"],
    ["--no-pause", "noPause", 'get past "press any key"'],
  ],
} satisfies Record<string, Flag[]>;

const FLAGS: Flag[] = Object.values<Flag[]>(GROUPS).flat();

/** Adds groups of flags to a command. The object returned fills with library options as the command is parsed. */
export function addFlags(command: Command, groups: (keyof typeof GROUPS)[]): Record<string, unknown> {
  const options: Record<string, unknown> = {};
  for (const group of groups) {
    for (const [flags, key, description, repeats] of GROUPS[group] as Flag[]) {
      const option = new Option(flags, description).helpGroup(group);
      command.addOption(option).on(`option:${option.name()}`, (value?: string) => {
        if (value === undefined) options[key] = true;
        else if (repeats === "list") options[key] = [...((options[key] as string[] | undefined) ?? []), value];
        else if (repeats === "table") options[key] = { ...(options[key] as object), ...splitEntry(flags, value) };
        else options[key] = value;
      });
    }
  }
  return options;
}

export function nameFlag(key: string): string {
  return FLAGS.find((flag) => flag[1] === key)?.[0].split(" ")[0] ?? key;
}

function splitEntry(flags: string, entry: string): Record<string, string> {
  const at = entry.indexOf("=");
  if (at > 0) return { [entry.slice(0, at)]: entry.slice(at + 1) };
  throw new ContapError("usage", `${flags.replace(" ", " must be given as ")}, not "${entry}".`);
}

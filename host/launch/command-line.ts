import { ContapError } from "../errors.js";

const MAX_COMMAND_LINE = 32766;
const MAX_CMD_LINE = 8191;

export interface Command {
  application: string;
  commandLine: string;
}

/** The command line from which `program` gets exactly `args`. A batch file is run by `cmd`. */
export function buildCommand(program: string, args: readonly string[], verbatim: boolean, cmd: string): Command {
  const isBatch = /\.(bat|cmd)[. ]*$/i.test(program);
  const quote = verbatim ? (arg: string) => arg : isBatch ? quoteForBatch : quoteArgument;
  const line = [`"${program}"`, ...args.map(quote)].join(" ");
  const command = isBatch
    ? { application: cmd, commandLine: `"${cmd}" /d /v:off /s /c "${line}"` }
    : { application: program, commandLine: line };

  const limit = isBatch ? MAX_CMD_LINE : MAX_COMMAND_LINE;
  if (command.commandLine.length <= limit) return command;
  throw new ContapError(
    "usage",
    `The command line has ${command.commandLine.length} characters, and Windows allows ${limit}. Pass less, or pass it in a file.`,
  );
}

/** For the C runtime's parser, in which backslashes are special only before a quote. */
export function quoteArgument(arg: string): string {
  if (arg !== "" && !/[\s"]/.test(arg)) return arg;
  return `"${arg.replace(/(\\*)("|$)/g, (_match, slashes: string, quote: string) => `${slashes}${slashes}${quote && '\\"'}`)}"`;
}

/** cmd.exe acts on % and line ends even inside quotes, and a quote would let what follows out of them. */
function quoteForBatch(arg: string): string {
  if (/[%"\r\n]/.test(arg)) {
    throw new ContapError(
      "usage",
      `cmd.exe would interpret the %, quote or line end in the batch file's argument ${JSON.stringify(arg)}. ` +
        "Pass it with --env, or quote it yourself and add --verbatim.",
    );
  }
  return /^[\w\-+.:/\\@#$*?]+$/.test(arg) ? arg : `"${arg}"`;
}

// An independent terminal, to judge logs by.

import { Unicode11Addon } from "@xterm/addon-unicode11";
import xterm from "@xterm/headless";

/** The unwrapped lines of xterm.js' scrollback and screen after `output`, less the blank ones at the end. */
export async function terminalLines(output: string, columns: number, rows: number): Promise<string[]> {
  const options = { cols: columns, rows, scrollback: 100_000, convertEol: true, allowProposedApi: true };
  const terminal = new xterm.Terminal(options);
  terminal.loadAddon(new Unicode11Addon());
  terminal.unicode.activeVersion = "11";
  await new Promise<void>((resolve) => terminal.write(output, resolve));
  const lines: string[] = [];
  for (let y = 0; y < terminal.buffer.active.length; y++) {
    const row = terminal.buffer.active.getLine(y);
    lines.push((row?.isWrapped ? (lines.pop() ?? "") : "") + row?.translateToString(true));
  }
  terminal.dispose();
  return withoutLastBlanks(lines.map((line) => line.replace(/ +$/, "")));
}

export function withoutLastBlanks(lines: string[]): string[] {
  return lines.slice(0, lines.findLastIndex((line) => line !== "") + 1);
}

/** The first of `wanted` that `log` lacks in that order, and all after it. */
export function missingFrom(log: string[], wanted: string[]): string[] {
  let found = 0;
  for (const line of log) if (line === wanted[found]) found++;
  return wanted.slice(found);
}

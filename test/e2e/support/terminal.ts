import xterm from "@xterm/headless";

export const shellQuote = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** Runs a command on a pseudo-terminal of 80 by 24. What is written to `child.stdin` is typed. */
export function onTerminal(box, words, env = {}) {
  const command = `stty cols 80 rows 24; exec ${words.map(shellQuote).join(" ")}`;
  return box.start("script", ["-qefc", command, "/dev/null"], {
    stdio: ["pipe", "pipe"],
    env: { SHELL: "/bin/sh", ...env },
  });
}

/** The rows that a terminal shows after `bytes`, with each change of colour as `<foreground/background>`. */
export async function screenOf(bytes) {
  const terminal = new xterm.Terminal({ cols: 80, rows: 24, allowProposedApi: true });
  await new Promise((resolve) => terminal.write(bytes, resolve));
  const rows = [];
  for (let y = 0; y < terminal.buffer.active.length; y++) {
    let row = "";
    let colours = "-1/-1";
    for (let x = 0; x < 80; x++) {
      const cell = terminal.buffer.active.getLine(y).getCell(x);
      const own = `${cell.getFgColor()}/${cell.getBgColor()}`;
      if (cell.getChars().trim() !== "" && own !== colours) {
        row += `<${own}>`;
        colours = own;
      }
      row += cell.getWidth() === 0 ? "" : cell.getChars() || " ";
    }
    rows.push(row.trimEnd());
  }
  return rows.join("\n").trimEnd();
}

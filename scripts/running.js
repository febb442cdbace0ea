import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";

/**
 * The running Windows programs whose command line holds `word`, as `{ pid, command }` with this system's pids.
 * @param {string} word
 */
export function runningWith(word) {
  return (process.platform === "win32" ? onWindows() : underWine()).filter(({ command }) => command.includes(word));
}

/**
 * How long each thread of a Linux process has run, and how often.
 * @param {number} pid
 */
export function threadsOf(pid) {
  return readdirSync(`/proc/${pid}/task`).map((id) => {
    const [ns = 0, , runs = 0] = readFileSync(`/proc/${pid}/task/${id}/schedstat`, "utf8").split(" ").map(Number);
    return { id: Number(id), ns, runs };
  });
}

function onWindows() {
  const query = "Get-CimInstance Win32_Process | Select-Object ProcessId, CommandLine | ConvertTo-Json";
  /** @type {{ ProcessId: number, CommandLine: string | null }[]} */
  const all = JSON.parse(execFileSync("powershell.exe", ["-NoProfile", "-Command", query], { encoding: "utf8" }));
  return all
    .map(({ ProcessId, CommandLine }) => ({ pid: ProcessId, command: CommandLine ?? "" }))
    .filter(({ command }) => !/^"?[^"]*\bnode(\.exe)?\b/i.test(command));
}

function underWine() {
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .map((name) => ({ pid: Number(name), words: wordsOf(name) }))
    .filter(({ words }) => words[0]?.endsWith(".exe"))
    .map(({ pid, words }) => ({ pid, command: words.join(" ") }));
}

/** @param {string} pid */
function wordsOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, "utf8").split("\0");
  } catch {
    return [""];
  }
}

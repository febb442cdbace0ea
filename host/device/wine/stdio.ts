// How the host's standard streams reach a program under Wine.
//
// Terminals, pipes and devices are handed to the relay as they are. A regular file is not, because Wine makes a
// nameless handle of it, on which Python, the relay's or a captured one, fails to start. The supervisor opens such a
// file again by name. Then two file positions are in play, so both writers append.

import { spawnSync } from "node:child_process";
import { fstatSync, readFileSync } from "node:fs";
import type { StandardFile } from "../../../agent/shared/messages.js";
import { UNDER_UNIX, windowsPath } from "./wine.js";

export function planStdio(wanted: readonly boolean[]): { stdio: (number | "ignore")[]; files: StandardFile[] } {
  const files = new Map<string, StandardFile>();
  const stdio = wanted.map((inherited, fd) => {
    if (!inherited) return "ignore";
    const stats = UNDER_UNIX ? fstatSync(fd, { bigint: true }) : undefined;
    if (!stats?.isFile()) return fd;

    const key = fd === 0 ? "input" : `${stats.dev}:${stats.ino}`;
    const path = windowsPath(`/proc/${process.pid}/fd/${fd}`);
    const file = files.get(key) ?? { path, fds: [], position: fd === 0 ? positionOf(fd) : 0 };
    files.set(key, { ...file, fds: [...file.fds, fd] });
    if (fd !== 0) setAppendMode(fd);
    return "ignore";
  });
  return { stdio, files: [...files.values()] };
}

function positionOf(fd: number): number {
  return Number(/^pos:\s*(\d+)/m.exec(readFileSync(`/proc/self/fdinfo/${fd}`, "latin1"))?.[1] ?? 0);
}

/** Node has no fcntl. dd sets the flag on its stdout, and so for us and for the shell that opened the file. */
function setAppendMode(fd: number): void {
  spawnSync("dd", ["count=0", "oflag=append", "conv=notrunc"], { stdio: ["ignore", fd, "ignore"] });
}

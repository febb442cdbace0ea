import type { Scope } from "frida";
import type { Driver } from "../device/device.js";
import { openSupervisor } from "./supervisor.js";

export interface ProcessInfo {
  pid: number;
  name: string;
  /** Null where Windows does not tell. */
  parentPid: number | null;
  path: string | null;
}

/** The Windows processes that this user can see. On Linux, those in contap's Wine prefix. */
export async function listProcesses(options: { onProgress?: (message: string) => void } = {}): Promise<ProcessInfo[]> {
  const supervisor = await openSupervisor({ stdio: [false, false, false], onProgress: options.onProgress });
  try {
    return await enumerate(supervisor.driver, supervisor.host.pid);
  } finally {
    await supervisor.close();
  }
}

/** All but the host itself, which would record its own logs. */
export async function enumerate({ device }: Driver, hostPid: number): Promise<ProcessInfo[]> {
  const processes = await device.enumerateProcesses({ scope: "metadata" as Scope });
  const own = [hostPid, process.platform === "win32" ? process.pid : 0];
  return processes
    .filter(({ pid }) => !own.includes(pid))
    .map(({ pid, name, parameters: { ppid, path } }) => ({
      pid,
      name,
      parentPid: ppid == null ? null : Number(ppid),
      path: typeof path === "string" ? path : null,
    }))
    .sort((a, b) => a.pid - b.pid);
}

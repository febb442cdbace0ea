// The script that is loaded into the host's own process, once for each capture, to make its Win32 calls.

import type { HostInfo, Refusal, SupervisorApi } from "../shared/messages.js";
import { call, Win32Error } from "../win32.js";
import { connect, disconnect, sendBatches } from "./channel.js";
import { adopt, release } from "./children.js";
import { closeAll } from "./handles.js";
import { describeHost, reportCtrlC, setOwnAffinity } from "./host.js";
import { endInput, writeInput } from "./input.js";
import { killJob, releaseJob } from "./job.js";
import { checkAccess, exitCodeOf, forget, killTracked, track } from "./processes.js";
import { findHooks, forgetHooks, lock, unlock } from "./remote.js";
import { describe, openTap, signal, type } from "./requests.js";
import { abandon, closeRing, openRing, seal } from "./ring.js";
import { findFile, resume, spawn } from "./spawn.js";
import { borrowStreams } from "./streams.js";
import { cancelWaits } from "./waits.js";

rpc.exports = {
  open(ringBytes: number, wantsCtrlC: boolean): HostInfo {
    openRing(ringBytes);
    if (wantsCtrlC) reportCtrlC();
    return { pid: call("GetCurrentProcessId"), ...describeHost() };
  },
  findFile,
  spawn: refusing(spawn),
  resume,
  track: refusing(track),
  adopt: refusing(adopt),
  release,
  borrowStreams,
  checkAccess: refusing(checkAccess),
  lock,
  unlock,
  findHooks,
  describe,
  openTap,
  type,
  signal,
  exitCodeOf,
  forget(pid: number): void {
    forgetHooks(pid);
    forget(pid);
  },
  connect,
  sendBatches,
  writeInput,
  endInput,
  setOwnAffinity,
  kill(exitCode: number): void {
    // Ours first, parents before children: the job also holds their console, whose end would end them in another way.
    killTracked(exitCode);
    killJob(exitCode);
  },
  seal,
  abandon,
  close(): void {
    cancelWaits();
    releaseJob();
    endInput();
    closeRing();
    disconnect();
    closeAll();
  },
} satisfies SupervisorApi;

function refusing<A extends unknown[], R>(action: (...args: A) => R): (...args: A) => R | Refusal {
  return (...args) => {
    try {
      return action(...args);
    } catch (error) {
      if (error instanceof Win32Error) return { win32Error: error.win32Error };
      throw error;
    }
  };
}

// Children that a hooked parent holds suspended.

import type { ChildRequest, Tracked } from "../shared/messages.js";
import { attempt, call, create, Win32Error } from "../win32.js";
import { close, copyIn, own } from "./handles.js";
import { isInJob } from "./job.js";
import { ERROR_INVALID_PARAMETER, handleOf, isRunning, openProcess, watch } from "./processes.js";
import { CREATE_SUSPENDED } from "./spawn.js";

const THREAD_SUSPEND_RESUME = 2;
const THREAD_QUERY_LIMITED_INFORMATION = 0x800;

/** The request comes from memory that the program can write, so it must prove that the process is its own. */
export function adopt(child: ChildRequest): Tracked {
  const handle = openProcess(child.pid);
  const idInParent = (): number | null =>
    fromParent(child, child.processHandle, (process) => call("GetProcessId", process));
  if (isRunning(child.pid) || !(isInJob(handle) || idInParent() === child.pid)) {
    close(handle);
    throw new Win32Error("OpenProcess", ERROR_INVALID_PARAMETER);
  }
  return watch(child.pid, handle);
}

/** The parent resumes its child. If it has died waiting, we do. */
export function release(child: ChildRequest): void {
  if (isRunning(child.parentPid)) {
    fromParent(child, child.releaseEvent, (event) => call("SetEvent", event));
  } else if (isRunning(child.pid) && !(child.creationFlags & CREATE_SUSPENDED)) {
    attempt(() => {
      const access = THREAD_SUSPEND_RESUME | THREAD_QUERY_LIMITED_INFORMATION;
      const thread = own(create("OpenThread", access, 0, child.threadId));
      if (call("GetProcessIdOfThread", thread) === child.pid) call("ResumeThread", thread);
      close(thread);
    });
  }
}

function fromParent(child: ChildRequest, handle: number, action: (copy: NativePointer) => number): number | null {
  return attempt(() => {
    const copy = copyIn(handleOf(child.parentPid), ptr(handle));
    const result = action(copy);
    close(copy);
    return result;
  });
}

/* The ends of handles and of the process, and the start of children. */

static void before_close(HANDLE handle) {
  if (state.carried != 0) settle(handle, CARRY_SURROGATE | CARRY_BYTES);
  /* Before, because once it is closed another thread may be given the same value and write to it. */
  forget_kind(handle);
}

NTSTATUS EXPORT hook_NtClose(HANDLE handle) {
  before_close(handle);
  return win.NtClose(handle);
}

static BOOL is_this_process(HANDLE process) {
  DWORD error = win.GetLastError();
  BOOL same = process == CURRENT_PROCESS || (process != NULL && win.GetProcessId(process) == state.pid);

  win.SetLastError(error);
  return same;
}

NTSTATUS EXPORT hook_NtDuplicateObject(HANDLE from, HANDLE handle, HANDLE to, HANDLE *copy, DWORD access,
                                       DWORD attributes, DWORD options) {
  if ((options & DUPLICATE_CLOSE_SOURCE) && is_this_process(from)) before_close(handle);
  return win.NtDuplicateObject(from, handle, to, copy, access, attributes, options);
}

/* ExitProcess ends here as well, after the last DLL_PROCESS_DETACH. */
NTSTATUS EXPORT hook_NtTerminateProcess(HANDLE process, NTSTATUS status) {
  Carry *carry;

  if (state.carried != 0 && is_this_process(process))
    for (carry = state.carries; carry < state.carries + CARRY_SLOTS; carry++)
      if (carry->key > CARRY_BUSY) settle((HANDLE)(size_t)(carry->key & ~3), CARRY_SURROGATE | CARRY_BYTES);
  return win.NtTerminateProcess(process, status);
}

/* Tells a host of a child that has not run yet, and waits until that host lets it go or is gone itself. */
static void hold_child(Tap *tap, const PROCESS_INFORMATION *child, DWORD flags) {
  HANDLE waits[3] = {tap->closed, tap->host, win.CreateEventW(NULL, TRUE, FALSE, NULL)};
  DWORD words[5] = {child->dwProcessId, child->dwThreadId, (size_t)child->hProcess, (size_t)waits[2], flags};

  if (waits[2] == NULL) return;
  if (ring_append(tap, TYPE_CHILD | STREAM_STDOUT << 8, (BYTE *)words, sizeof words)) {
    win.SetEvent(tap->doorbell);
    win.WaitForMultipleObjects(3, waits, FALSE, INFINITE);
  }
  win.NtClose(waits[2]);
}

#define FOLLOWS(tap) ((tap)->open && ((tap)->flags & TAP_FOLLOW))

/* Every CreateProcess* function that starts a child in the caller's own process ends here. */
BOOL EXPORT hook_CreateProcessInternalW(HANDLE token, void *application, void *command, void *process_security,
                                        void *thread_security, BOOL inherit, DWORD flags, void *environment,
                                        void *directory, void *startup, PROCESS_INFORMATION *child, HANDLE *new_token) {
  DWORD suspend = 0, error;
  BOOL done;
  Tap *tap;

  for (tap = state.taps; tap < state.taps + TAP_SLOTS; tap++)
    if (FOLLOWS(tap)) suspend = CREATE_SUSPENDED;
  done = win.CreateProcessInternalW(token, application, command, process_security, thread_security, inherit,
                                    flags | suspend, environment, directory, startup, child, new_token);
  if (!done || !suspend || child->hProcess == NULL) return done;

  error = win.GetLastError();
  for (tap = state.taps; tap < state.taps + TAP_SLOTS; tap++) {
    if (!FOLLOWS(tap) || !enter_tap(tap)) continue;
    hold_child(tap, child, flags);
    leave_tap(tap);
  }
  if (!(flags & CREATE_SUSPENDED)) win.ResumeThread(child->hThread);
  win.SetLastError(error);
  return done;
}

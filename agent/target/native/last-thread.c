/* A process ends when its last thread does. Ours and Frida's must not count, or such a program would never end.
 * In any doubt a thread is the program's, and the process lives on. */

static BOOL is_ours(HANDLE thread) {
  void *start, **known;

  if (win.NtQueryInformationThread(thread, ThreadQuerySetWin32StartAddress, &start, sizeof start, NULL) < 0) return FALSE;
  for (known = state.agent_threads; *known != NULL; known++)
    if (start == *known) return TRUE;
  return start == (void *)serve || start == (void *)close_when_over;
}

static BOOL others_remain(void) {
  HANDLE thread = NULL, next;
  NTSTATUS status;
  BOOL found = FALSE;

  while (!found && (status = win.NtGetNextThread(CURRENT_PROCESS, thread, THREAD_QUERY_INFORMATION | SYNCHRONIZE, 0, 0, &next)) >= 0) {
    if (thread != NULL) win.NtClose(thread);
    thread = next;
    found = win.GetThreadId(thread) != win.GetCurrentThreadId() && !is_ours(thread) &&
            win.WaitForSingleObject(thread, 0) != WAIT_OBJECT_0;
  }
  if (thread != NULL) win.NtClose(thread);
  return found || status != STATUS_NO_MORE_ENTRIES;
}

void EXPORT hook_RtlExitUserThread(NTSTATUS status) {
  if (!others_remain() && !is_ours(CURRENT_THREAD)) win.RtlExitUserProcess(status);
  win.RtlExitUserThread(status);
}

void code_end(void) {}

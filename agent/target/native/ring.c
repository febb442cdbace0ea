/* Appending to a capture's ring, which every thread of every captured process shares. A record counts once HEAD has
 * moved past it, so a writer that dies halfway leaves nothing behind but the lock. */

#define WORD(tap, offset) (*(volatile DWORD *)((tap)->ring + (offset)))
#define IS_WRITABLE(tap) ((tap)->open && WORD(tap, RING_MAGIC) == MAGIC)

/* A holder needs some 50 ns unless it was preempted, waits for space, or is dead. */
#define LOCK_SPINS 200
#define LOCK_YIELDS 400
/* Only bounds the harm of a flag lost to garbage: the reader signals when there is space. */
#define SPACE_WAIT_MS 100

static BOOL lock_slowly(Tap *tap, DWORD thread);
static BOOL wait_for_space(Tap *tap, DWORD bytes);
static void copy_wrapping(Tap *tap, DWORD position, const void *data, DWORD size);

/* Returns FALSE if the capture is over. The lock is held for the whole call, so no other write can split it. */
static BOOL ring_append(Tap *tap, DWORD tag, const BYTE *data, DWORD size) {
  DWORD thread = win.GetCurrentThreadId();
  DWORD header[RECORD_HEADER / 4];
  BOOL done = FALSE;

  if (WORD(tap, RING_SEALED) || !IS_WRITABLE(tap)) {
    if (WORD(tap, RING_MAGIC) != MAGIC) win.SetEvent(tap->doorbell);
    return FALSE;
  }
  if (compare_exchange(&WORD(tap, RING_LOCK), 0, thread) != 0 && !lock_slowly(tap, thread)) return FALSE;
  WORD(tap, RING_LOCK_PID) = state.pid;

  if (!WORD(tap, RING_SEALED)) {
    header[RECORD_TYPE / 4] = tag;
    header[RECORD_PID / 4] = state.pid;
    header[RECORD_TICK / 4] = win.GetTickCount();
    do {
      DWORD piece = size < RECORD_MAX_PAYLOAD ? size : RECORD_MAX_PAYLOAD;
      DWORD length = RECORD_HEADER + ((piece + 3) & ~3);
      DWORD head = WORD(tap, RING_HEAD);

      if (head - WORD(tap, RING_TAIL) > tap->capacity - length && !wait_for_space(tap, length)) break;
      header[RECORD_POSITION / 4] = head;
      header[RECORD_SIZE / 4] = piece;
      copy_wrapping(tap, head, header, RECORD_HEADER);
      copy_wrapping(tap, head + RECORD_HEADER, data, piece);
      /* Locked, so that either the reader sees the record or we see that it has gone to sleep. */
      fetch_add(&WORD(tap, RING_HEAD), length);
      data += piece;
      size -= piece;
      done = size == 0;
    } while (!done);
  }

  WORD(tap, RING_LOCK_PID) = 0;
  WORD(tap, RING_LOCK) = 0;
  if (WORD(tap, RING_READER_ASLEEP)) {
    WORD(tap, RING_READER_ASLEEP) = 0;
    win.SetEvent(tap->doorbell);
  }
  return done;
}

static void copy_wrapping(Tap *tap, DWORD position, const void *data, DWORD size) {
  DWORD offset = position & (tap->capacity - 1);
  DWORD room = tap->capacity - offset;

  if (size <= room) {
    memcpy(tap->ring + RING_DATA + offset, data, size);
  } else {
    memcpy(tap->ring + RING_DATA + offset, data, room);
    memcpy(tap->ring + RING_DATA, (const BYTE *)data + room, size - room);
  }
}

static BOOL wait_for_space(Tap *tap, DWORD bytes) {
  for (;;) {
    DWORD used;
    BOOL broken;

    compare_exchange(&WORD(tap, RING_WRITER_WAITING), 0, 1);
    used = WORD(tap, RING_HEAD) - WORD(tap, RING_TAIL);
    if (used <= tap->capacity - bytes) return TRUE;
    broken = used > tap->capacity || !IS_WRITABLE(tap);
    if (broken || !WORD(tap, RING_READER_BEHIND)) win.SetEvent(tap->doorbell);
    if (broken) return FALSE;
    /* `closed`, `host` and `space` are neighbours; the first two mean that nobody will make room. */
    if (win.WaitForMultipleObjects(3, &tap->closed, FALSE, SPACE_WAIT_MS) < WAIT_OBJECT_0 + 2) return FALSE;
  }
}

static BOOL is_gone(DWORD thread, DWORD pid) {
  HANDLE handle = win.OpenThread(SYNCHRONIZE | THREAD_QUERY_LIMITED_INFORMATION, FALSE, thread);
  BOOL gone;

  if (handle == NULL) return win.GetLastError() == ERROR_INVALID_PARAMETER;
  /* A thread of another process has been given the dead holder's id. */
  gone = win.WaitForSingleObject(handle, 0) == WAIT_OBJECT_0 || (pid != 0 && win.GetProcessIdOfThread(handle) != pid);
  win.NtClose(handle);
  return gone;
}

/* TerminateProcess and ExitProcess end threads wherever they are, so the lock is taken over from a dead holder. */
static BOOL lock_slowly(Tap *tap, DWORD thread) {
  DWORD tries;

  for (tries = 0; IS_WRITABLE(tap) && !WORD(tap, RING_SEALED); tries++) {
    DWORD holder = WORD(tap, RING_LOCK);

    if (holder == 0) {
      if (compare_exchange(&WORD(tap, RING_LOCK), 0, thread) == 0) return TRUE;
    } else if (holder == thread) {
      /* We faulted while holding it, and this is the program's crash handler. */
      return TRUE;
    } else if (tries < LOCK_SPINS) {
      __asm__ volatile("rep; nop");
    } else if (tries < LOCK_YIELDS) {
      win.SwitchToThread();
    } else {
      DWORD head = WORD(tap, RING_HEAD);
      DWORD pid = WORD(tap, RING_LOCK_PID);

      win.Sleep(1);
      /* With HEAD unmoved, the lock has not changed hands, so `holder` and `pid` belong together. */
      if (WORD(tap, RING_LOCK) == holder && WORD(tap, RING_LOCK_PID) == pid && is_gone(holder, pid) &&
          WORD(tap, RING_HEAD) == head && compare_exchange(&WORD(tap, RING_LOCK), holder, thread) == holder)
        return TRUE;
    }
  }
  return FALSE;
}

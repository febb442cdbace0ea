/* What a handle is: a console, a capture's redirected stream, or the program's own file. */

#define HANDLE_INDEX(handle) ((size_t)(handle) >> 2)

static DWORD classify(HANDLE handle);

static DWORD kind_of(HANDLE handle) {
  if (!state.active) return 0;
  if (HANDLE_INDEX(handle) < CACHED_HANDLES) {
    DWORD kind = state.kinds[HANDLE_INDEX(handle)];
    if ((kind & (KIND_EPOCH | KIND_VALID)) == (state.epoch | KIND_VALID)) return kind;
  }
  return classify(handle);
}

/* Handle values are reused. */
#define forget_kind(handle) \
  if (HANDLE_INDEX(handle) < CACHED_HANDLES && state.kinds[HANDLE_INDEX(handle)] != 0) state.kinds[HANDLE_INDEX(handle)] = 0

/* GetConsoleMode would fail on a write-only CONOUT$ and succeed on CONIN$. An empty write gets both right. */
static BOOL is_console(HANDLE handle, DWORD file_type) {
  DWORD nothing = 0;
  return file_type == FILE_TYPE_CHAR && win.WriteConsoleW(handle, (WCHAR *)&nothing, 0, &nothing, NULL);
}

/* A console's handle that takes no text: its input, or a standard handle that will work again on the next console. */
static BOOL is_idle_console(HANDLE handle, DWORD file_type) {
  IO_STATUS_BLOCK io;
  DWORD device[2];

  return file_type == FILE_TYPE_CHAR &&
         win.NtQueryVolumeInformationFile(handle, &io, device, sizeof device, FileFsDeviceInformation) >= 0 &&
         device[0] == FILE_DEVICE_CONSOLE;
}

static BOOL is_overlapped(HANDLE handle) {
  IO_STATUS_BLOCK io;
  DWORD mode;

  return win.NtQueryInformationFile(handle, &io, &mode, sizeof mode, FileModeInformation) >= 0 &&
         !(mode & (FILE_SYNCHRONOUS_IO_ALERT | FILE_SYNCHRONOUS_IO_NONALERT));
}

static DWORD stream_of(Tap *tap, HANDLE handle, BOOL console) {
  BOOL out = console || (tap->streams[0] != NULL && win.CompareObjectHandles(handle, tap->streams[0]));
  BOOL err = console || (tap->streams[1] != NULL && win.CompareObjectHandles(handle, tap->streams[1]));

  /* Where both streams are one object, only the handle's value tells them apart. */
  if (out && err) out = handle != win.GetStdHandle(STD_ERROR_HANDLE) || handle == win.GetStdHandle(STD_OUTPUT_HANDLE);
  return out ? STREAM_STDOUT : err ? STREAM_STDERR : 0;
}

static DWORD classify(HANDLE handle) {
  DWORD error = win.GetLastError();
  DWORD kind = state.epoch | KIND_VALID;
  DWORD file_type = win.GetFileType(handle), slot;
  BOOL console = is_console(handle, file_type);

  if (file_type == FILE_TYPE_UNKNOWN || (!console && is_idle_console(handle, file_type))) {
    win.SetLastError(error);
    return 0;
  }
  if (console) kind |= KIND_CONSOLE;
  else if (is_overlapped(handle)) kind |= KIND_OVERLAPPED;

  for (slot = 0; slot < TAP_SLOTS; slot++) {
    Tap *tap = &state.taps[slot];
    DWORD stream;

    if (!enter_tap(tap)) continue;
    stream = stream_of(tap, handle, console);
    kind |= stream << (KIND_STREAM_SHIFT + 2 * slot);
    if (stream != 0 && (tap->flags & TAP_QUIET)) kind |= KIND_QUIET;
    leave_tap(tap);
  }
  if (HANDLE_INDEX(handle) < CACHED_HANDLES && *(DWORD *)(state.door + DOOR_CACHING)) state.kinds[HANDLE_INDEX(handle)] = kind;
  win.SetLastError(error);
  return kind;
}

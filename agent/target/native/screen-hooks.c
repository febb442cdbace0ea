/* Colour, cursor and erasing calls, recorded in order with the text. */

#define SCREEN_KIND(handle) (CALLED_BY_SYSTEM() ? 0 : kind_of(handle))

/* Rows are recorded relative to the cursor, because the buffer scrolls and holds text that we never saw. */
static BOOL read_screen(HANDLE handle, DWORD kind, CONSOLE_SCREEN_BUFFER_INFO *screen) {
  DWORD error = win.GetLastError();
  BOOL known = (kind & KIND_CONSOLE) && (kind & KIND_STREAMS) && win.GetConsoleScreenBufferInfo(handle, screen);

  win.SetLastError(error);
  return known;
}

BOOL EXPORT hook_SetConsoleTextAttribute(HANDLE handle, DWORD attribute) {
  DWORD kind = SCREEN_KIND(handle);
  DWORD value = attribute & 0xffff;
  BOOL done;

  if ((kind & KIND_CONSOLE) && swallow(&kind, TYPE_ATTRIBUTE, 0, &value, sizeof value)) return TRUE;
  done = win.SetConsoleTextAttribute(handle, attribute);
  /* On a redirected stream the call fails as ever, but the log can still have the colour. */
  if (done || !(kind & KIND_CONSOLE)) record(kind, TYPE_ATTRIBUTE, 0, &value, sizeof value);
  return done;
}

BOOL EXPORT hook_SetConsoleCursorPosition(HANDLE handle, COORD position) {
  DWORD kind = SCREEN_KIND(handle);
  CONSOLE_SCREEN_BUFFER_INFO screen;
  int words[2];

  if (!read_screen(handle, kind, &screen)) return win.SetConsoleCursorPosition(handle, position);
  words[0] = COORD_Y(position) - COORD_Y(screen.dwCursorPosition);
  words[1] = COORD_X(position);
  if (words[1] >= 0 && swallow(&kind, TYPE_CURSOR, 0, words, sizeof words)) return TRUE;
  if (!win.SetConsoleCursorPosition(handle, position)) return FALSE;
  record(kind, TYPE_CURSOR, 0, words, sizeof words);
  return TRUE;
}

typedef BOOL (WINAPI *Fill)(HANDLE, DWORD, DWORD, COORD, DWORD *);

static BOOL fill(Fill original, DWORD kind, WCHAR wide, HANDLE handle, DWORD character, DWORD length, COORD start,
                 DWORD *written) {
  CONSOLE_SCREEN_BUFFER_INFO screen;
  int words[5];

  if (!read_screen(handle, kind, &screen)) return original(handle, character, length, start, written);
  words[0] = COORD_Y(start) - COORD_Y(screen.dwCursorPosition);
  words[1] = COORD_X(start);
  words[2] = length > MAX_UNITS ? MAX_UNITS : length;
  words[3] = COORD_X(screen.dwSize);
  words[4] = wide;
  if (words[1] >= 0 && swallow(&kind, TYPE_FILL, 0, words, sizeof words)) {
    if (written != NULL) *written = length;
    return TRUE;
  }
  if (!original(handle, character, length, start, written)) return FALSE;
  if (words[1] >= 0) record(kind, TYPE_FILL, 0, words, sizeof words);
  return TRUE;
}

BOOL EXPORT hook_FillConsoleOutputCharacterW(HANDLE handle, DWORD character, DWORD length, COORD start, DWORD *written) {
  return fill(win.FillConsoleOutputCharacterW, SCREEN_KIND(handle), character, handle, character, length, start, written);
}

BOOL EXPORT hook_FillConsoleOutputCharacterA(HANDLE handle, DWORD character, DWORD length, COORD start, DWORD *written) {
  DWORD kind = SCREEN_KIND(handle);
  DWORD error = win.GetLastError();
  WCHAR wide = 0xfffd;

  if (kind & KIND_CONSOLE) win.MultiByteToWideChar(output_code_page(), 0, (BYTE *)&character, 1, &wide, 1);
  win.SetLastError(error);
  return fill(win.FillConsoleOutputCharacterA, kind, wide, handle, character, length, start, written);
}

/* Only the scroll that `cls` makes is recorded: everything moved out past the top. */
BOOL EXPORT hook_ScrollConsoleScreenBufferW(HANDLE handle, const SMALL_RECT *area, void *clip, COORD to, void *blank) {
  DWORD kind = SCREEN_KIND(handle);
  BOOL clears = (kind & KIND_CONSOLE) && !is_unreadable(area, sizeof *area) && area->Top == 0 && area->Left == 0 &&
                area->Bottom > 0 && COORD_Y(to) + area->Bottom <= 0;

  if (clears && swallow(&kind, TYPE_CLEAR, 0, NULL, 0)) return TRUE;
  if (!win.ScrollConsoleScreenBufferW(handle, area, clip, to, blank)) return FALSE;
  if (clears) record(kind, TYPE_CLEAR, 0, NULL, 0);
  return TRUE;
}

/* Cells drawn in place are no part of a stream of lines. Each capture is told once that they are missing. */
static void note_drawing(HANDLE handle) {
  DWORD kind = kind_of(handle);

  if (!(kind & KIND_STREAMS) || state.drawn_epoch == (kind & KIND_EPOCH)) return;
  state.drawn_epoch = kind & KIND_EPOCH;
  record(kind, TYPE_DRAW, 0, NULL, 0);
}

#define DRAWING_HOOK(name) \
  BOOL EXPORT hook_##name(HANDLE handle, void *cells, DWORD size, DWORD start, void *result) { \
    note_drawing(handle); \
    return win.name(handle, cells, size, start, result); \
  }

DRAWING_HOOK(WriteConsoleOutputW)
DRAWING_HOOK(WriteConsoleOutputA)
DRAWING_HOOK(WriteConsoleOutputCharacterW)
DRAWING_HOOK(WriteConsoleOutputCharacterA)

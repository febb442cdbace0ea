/* Where the cursor would be if a quiet tap let the text through. The host's screen knows. Some programs ask at every
 * line, so from the last answer on we follow what is simple to follow, by reading our own records back. */

/* Past this, asking is as quick. It is also far less than a ring, so those records are still there. */
#define MAX_FOLLOWED_BYTES 32768

#define RING_AT(tap, type, position) (*(type *)((tap)->ring + RING_DATA + ((position) & ((tap)->capacity - 1))))

/* Latin, Cyrillic and box drawing, which the host gives one cell each. */
#define IS_NARROW(unit) \
  ((unit >= ' ' && unit <= '~') || (unit >= 0xa0 && unit <= 0x2ff) || (unit >= 0x400 && unit <= 0x482) || (unit >= 0x2500 && unit <= 0x259f))

static void go_to_row(Position *position, const Buffer *buffer, int row) {
  position->row = MIN(row, COORD_Y(buffer->size) - 1);
  position->window_top = MAX(MIN(position->window_top, position->row), position->row - buffer->rows + 1);
}

static BOOL follow_text(Tap *tap, Position *position, const Buffer *buffer, DWORD at, DWORD size) {
  for (; size >= 2; at += 2, size -= 2) {
    WCHAR unit = RING_AT(tap, WCHAR, at);

    go_to_row(position, buffer, position->row + (unit == '\n'));
    if (unit == '\n' || unit == '\r') position->column = 0;
    else if (!IS_NARROW(unit) || ++position->column >= COORD_X(buffer->size)) return FALSE;
  }
  return TRUE;
}

/* Moves `position` on to the ring's head. Returns FALSE at anything that only the host can work out. */
static BOOL follow(Tap *tap, DWORD kind, Position *position) {
  const Buffer *buffer = &state.buffers[BUFFER_OF(kind)];
  DWORD from = position->head, head = WORD(tap, RING_HEAD);

  if (!position->simple || head - from > MAX_FOLLOWED_BYTES) return FALSE;
  while (position->head != head) {
    DWORD at = position->head, payload = at + RECORD_HEADER, size = RING_AT(tap, DWORD, at + RECORD_SIZE);
    BYTE type = RING_AT(tap, BYTE, at + RECORD_TYPE), source = RING_AT(tap, BYTE, at + RECORD_STREAM) & KIND_SOURCE;

    position->head = payload + ((size + 3) & ~3);
    if (size > MAX_FOLLOWED_BYTES || position->head - from > head - from) return FALSE;
    if (!(source & KIND_CONSOLE)) continue;
    if (source != (kind & KIND_SOURCE) || RING_AT(tap, DWORD, at + RECORD_PID) != state.pid) return FALSE;
    if (type == TYPE_WIDE) {
      if (!follow_text(tap, position, buffer, payload, size)) return FALSE;
    } else if (type == TYPE_ATTRIBUTE) {
      position->attribute = RING_AT(tap, DWORD, payload);
    } else if (type == TYPE_CURSOR) {
      go_to_row(position, buffer, RING_AT(tap, int, payload + 4));
      position->column = RING_AT(tap, int, payload + 8);
    } else if (type != TYPE_FILL && type != TYPE_PAINT && type != TYPE_DRAW && type != TYPE_READ) {
      return FALSE;
    }
  }
  return WORD(tap, RING_HEAD) - from <= 2 * MAX_FOLLOWED_BYTES;
}

static BOOL find_position(DWORD kind, Position *position) {
  Tap *tap = enter_quiet_tap(kind);
  /* A thread that finds the last answer in use does without it. */
  BOOL mine = tap != NULL && compare_exchange(&state.position_busy, 0, 1) == 0;
  DWORD ticket;
  BOOL known;

  if (tap == NULL) return FALSE;
  if (mine) *position = state.position;
  known = (mine && state.position_kind == (kind & (KIND_EPOCH | KIND_SOURCE)) && follow(tap, kind, position)) ||
          ask(tap, kind, TYPE_LOCATE, &ticket, sizeof ticket, position, sizeof *position);
  if (mine) {
    state.position = *position;
    state.position_kind = known ? kind & (KIND_EPOCH | KIND_SOURCE) : 0;
    state.position_busy = 0;
  }
  leave_tap(tap);
  return known;
}

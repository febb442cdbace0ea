/* What the hooks remember of a process's console. */

/* The console's first buffer, and those that the program has made. */
#define BUFFER_SLOTS 16

typedef struct {
  volatile DWORD claimed, handles;
  BOOL shown;
  /* What the hosts were last told, in which epoch, and when we last looked. */
  volatile DWORD epoch, tick;
  COORD size;
  int rows;
  DWORD mode;
} Buffer;

/* The answer to a LOCATE record. It holds for the ring up to `head`. */
typedef struct {
  DWORD head;
  BOOL simple;
  int row, column, window_top;
  DWORD attribute;
} Position;

/* A handle's marks. The upper half is its buffer, as in a kind. */
#define MARK_STDERR 1
/* Its buffer is known. */
#define MARK_PLACED 2
/* It has been read from, and MARK_DEVICE is known. */
#define MARK_READ 4
#define MARK_DEVICE 8

#define BUFFER_OF(marks_or_kind) ((marks_or_kind) >> SOURCE_BUFFER_SHIFT & (BUFFER_SLOTS - 1))

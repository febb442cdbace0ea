// The functions that contap hooks. Each has a `hook_<name>` in agent/target/native.

/** Without one of these, text would be lost, so the process is not captured at all. */
export const WRITE_HOOKS = ["WriteConsoleW", "WriteConsoleA", "NtWriteFile"];

const SLOWER = "each write costs a few system calls more";
const NO_ERASING = "what it erases may stay in the log";
const UNNOTICED_DRAWING = "drawing by that function gets no warning";
const NO_RESUMING = "a child that it starts suspended may not be captured";

/** The others, each with what a process goes without if it cannot be placed. */
export const OTHER_HOOKS: Record<string, string> = {
  NtClose: SLOWER,
  NtDuplicateObject: SLOWER,
  FreeConsole: SLOWER,
  NtTerminateProcess: "half a character at its very end is dropped",
  RtlExitUserThread: "it does not end by itself if its last thread leaves without ExitProcess",
  CtrlRoutine: "closing its console may be taken for a normal end",
  SetConsoleOutputCP: "a change of its code page is noticed up to 16 ms late",
  SetConsoleTextAttribute: "its colours are missing from the log",
  SetConsoleCursorPosition: "each of its redraws is logged",
  FillConsoleOutputCharacterW: NO_ERASING,
  FillConsoleOutputCharacterA: NO_ERASING,
  ScrollConsoleScreenBufferW: NO_ERASING,
  WriteConsoleOutputW: UNNOTICED_DRAWING,
  WriteConsoleOutputA: UNNOTICED_DRAWING,
  WriteConsoleOutputCharacterW: UNNOTICED_DRAWING,
  WriteConsoleOutputCharacterA: UNNOTICED_DRAWING,
  CreateProcessInternalW: "its children are not captured",
  NtResumeThread: NO_RESUMING,
  NtResumeProcess: NO_RESUMING,
};

export const HOOKS = [...WRITE_HOOKS, ...Object.keys(OTHER_HOOKS)];

/** A handle's kind can be remembered only while these say when it changes. */
export const CACHE_HOOKS = ["NtClose", "NtDuplicateObject", "FreeConsole"];

/** The hooks that are not in place, each with the reason. */
export type HookProblems = Record<string, string>;

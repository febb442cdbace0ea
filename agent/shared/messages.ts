// What the host asks of the two scripts. Handles travel as numbers: only 32 bits of one are significant.

export interface ConsoleInfo {
  columns: number;
  rows: number;
  attribute: number;
}

export interface TargetInfo {
  command: string;
  stdout: number;
  stderr: number;
  console: ConsoleInfo | null;
}

export interface TargetApi {
  /** Hooks the process, and returns the address of the state. From then on the script must never be unloaded. */
  install(nativeSource: string): string;
}

/** A Win32 call that failed in a way that the host explains to the user. */
export interface Refusal {
  win32Error: number;
}

export type InputRoute = "inherit" | "pipe" | "console";

/** Where the program's standard handles differ from those of the supervisor's process. */
export interface StandardStreams {
  /** To open as stdin (descriptor 0), from `position`, or to append stdout or stderr to. */
  files: { fd: number; path: string; position: number }[];
  /** Stderr is a copy of stdout. */
  merged: boolean;
}

export interface SpawnRequest {
  application: string;
  commandLine: string;
  cwd: string;
  /** `NAME=value` entries, sorted as Windows wants them. */
  environment: string[];
  /** Give the program a hidden console of its own, and make it the program's stdout and stderr. */
  hiddenConsole: boolean;
  input: InputRoute;
  streams: StandardStreams;
  priorityClass: number;
  /** A mask in hexadecimal, with 0x. */
  affinity: string | null;
}

export interface ChildRequest {
  parentPid: number;
  pid: number;
  threadId: number;
  processHandle: number;
  releaseEvent: number;
  creationFlags: number;
}

export interface Tracked {
  pid: number;
  path: string;
}

export interface Exit {
  pid: number;
  exitCode: number;
  /** Milliseconds since 1970. */
  time: number;
}

/** Comes with the ring's next bytes, which may end in mid-record. */
export interface Batch {
  /** `GetTickCount` and the time of day at one moment, to date the records by. */
  tick: number;
  now: number;
  /** Processes whose last record is in this batch or an earlier one. */
  exits: Exit[];
  damaged: boolean;
  /** The ring is sealed and empty. */
  last: boolean;
}

export interface HostInfo {
  pid: number;
  environment: string[];
  /** Masks in hexadecimal, with 0x. */
  affinity: string;
  systemAffinity: string;
}

export interface SupervisorApi {
  open(ringBytes: number, reportCtrlC: boolean): HostInfo;
  findFile(candidates: string[]): string | null;
  /** The process is left suspended. */
  spawn(request: SpawnRequest): Tracked | Refusal;
  /** Returns the time of day at which the process began to run. */
  resume(): number;
  /** With `parentPid`, refuses a process that is older than its supposed parent. */
  track(pid: number, parentPid: number | null): Tracked | Refusal;
  adopt(child: ChildRequest): Tracked | Refusal;
  release(child: ChildRequest): void;
  /** Makes handles of a tracked process the capture's stdout and stderr. */
  borrowStreams(pid: number, stdout: number, stderr: number): void;
  /** Refuses where the host lacks the rights to inject. */
  checkAccess(pid: number): Refusal | null;
  /** Waits until no other capture is injecting into the process, and keeps others from it until `unlock`. */
  lock(pid: number): Promise<void>;
  unlock(pid: number): void;
  /** Whether the process has the hooks, at `state` or else anywhere. The next four need them. */
  findHooks(pid: number, state: string | null): Promise<boolean>;
  describe(pid: number): Promise<TargetInfo>;
  /** Starts recording the process into the ring. */
  openTap(pid: number, flags: number): Promise<void>;
  /** Puts key presses into the input buffer of the process's console. */
  type(pid: number, text: string): Promise<void>;
  /** Runs the process's console control handlers, as its console would. */
  signal(pid: number, event: number): Promise<void>;
  /** The exit code, if the process has ended or ends within the time given. */
  exitCodeOf(pid: number, waitMs: number): number | null;
  forget(pid: number): void;
  /** Dials the host's loopback port, and says the secret. */
  connect(port: number, secret: string): Promise<void>;
  /** Sends batches over that connection, up to the last. */
  sendBatches(): Promise<void>;
  writeInput(bytes: ArrayBuffer): Promise<void>;
  endInput(): void;
  setOwnAffinity(mask: string): void;
  kill(exitCode: number): void;
  seal(): void;
  /** Gives up on a ring whose records make no sense. */
  abandon(): void;
  /** Lets go of the processes that still run, and frees all else. */
  close(): void;
}

/** Sent unasked by the supervisor: the host's console had a Ctrl-C or Ctrl-Break. */
export interface CtrlCMessage {
  type: "ctrl-c";
}

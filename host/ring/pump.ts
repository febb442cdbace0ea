import { TYPE } from "../../agent/shared/layout.js";
import type { Batch, Exit } from "../../agent/shared/messages.js";
import { usageFromWords } from "../../agent/shared/usage.js";
import type { Output } from "../capture/output.js";
import type { Supervisor } from "../device/supervisor.js";
import type { Tree } from "../processes/tree.js";
import { DamagedRingError, RecordReader, type RingRecord } from "./records.js";
import type { Translator } from "./translator.js";

export interface PumpListener {
  onActivity(): void;
  onExit(exit: Exit): void;
  onConsoleClosed(): void;
  onDamage(): void;
}

/** Moves the ring's records to the output, until the ring is sealed and empty. */
export class Pump {
  /** Whether a log is keeping us from reading. */
  isBlocked = false;
  readonly #supervisor: Supervisor;
  readonly #tree: Tree;
  readonly #translator: Translator;
  readonly #output: Output;
  readonly #listener: PumpListener;
  readonly #reader = new RecordReader();
  #damaged = false;

  constructor(supervisor: Supervisor, tree: Tree, translator: Translator, output: Output, listener: PumpListener) {
    this.#supervisor = supervisor;
    this.#tree = tree;
    this.#translator = translator;
    this.#output = output;
    this.#listener = listener;
  }

  async run(): Promise<void> {
    const { api, batches } = this.#supervisor;
    for await (const [batch, bytes] of batches) {
      if (!this.#read(batch, bytes) && !this.#damaged) {
        this.#damaged = true;
        this.#listener.onDamage();
        await api.abandon();
      }
      for (const exit of batch.exits) {
        this.#translator.end(exit.time, exit.pid);
        const { time, pid, exitCode } = exit;
        if (await this.#tree.remove(exit)) this.#output.emit({ type: "exit", time, pid, exitCode });
        this.#listener.onExit(exit);
      }
      this.isBlocked = true;
      await this.#output.flush();
      this.isBlocked = false;
      if (bytes.length > 0) this.#listener.onActivity();
    }
  }

  /** Returns whether the ring is intact. */
  #read(batch: Batch, bytes: Buffer): boolean {
    try {
      if (!this.#damaged) this.#reader.read(bytes, (record) => this.#dispatch(record, batch));
      return !batch.damaged && !(batch.last && this.#reader.isInMidRecord);
    } catch (error) {
      if (error instanceof DamagedRingError) return false;
      throw error;
    }
  }

  #dispatch(record: RingRecord, batch: Batch): void {
    const word = (index: number): number => record.payload.readUInt32LE(index * 4);
    if (record.type === TYPE.CHILD || record.type === TYPE.RESUME) {
      const [pid, threadId, processHandle, releaseEvent, creationFlags] = [word(0), word(1), word(2), word(3), word(4)];
      const request = { parentPid: record.pid, pid, threadId, processHandle, releaseEvent, creationFlags };
      if (record.type === TYPE.CHILD) this.#tree.addChild(request, word(5) !== 0);
      else this.#tree.noteResume(request);
    } else if (record.type === TYPE.USAGE) {
      this.#tree.usage.note(record.pid, usageFromWords(word));
    } else if (record.type === TYPE.CLOSING) {
      if (this.#tree.sharesConsole(record.pid)) this.#listener.onConsoleClosed();
    } else {
      // The tick count wraps every 49 days, so only differences mean anything.
      const answer = this.#translator.translate(record, batch.now - Math.max((batch.tick - record.tick) | 0, 0));
      // This fails only if the supervisor is lost, which the capture hears of by itself.
      if (answer) this.#supervisor.api.answer(record.payload.readUInt32LE(0), answer).catch(() => {});
    }
  }
}

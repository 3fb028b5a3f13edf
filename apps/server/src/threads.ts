/** These helpers start a worker thread, and set it up from within. */
import { readFileSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';
import { performance } from 'node:perf_hooks';
import { MessageChannel, type MessagePort, Worker, type WorkerOptions, workerData } from 'node:worker_threads';
import { stderr } from './terminal.ts';

/** Unix priorities end at this niceness. */
const MAX_NICENESS = 19;

export interface ThreadOptions<Data> extends Pick<WorkerOptions, 'resourceLimits' | 'stdin'> {
  data: Data;
  /** These ports of `data` are handed over to the thread. */
  ports?: MessagePort[];
  /** The thread's priority is this much lower than the process's. */
  niceness: number;
}

/** Starts a file of dist/server, where the bundled code runs, and returns the worker and the port that leads to it. */
export function startThread<Data>(file: URL, { data, ports = [], niceness, ...options }: ThreadOptions<Data>) {
  const { port1, port2 } = new MessageChannel();
  const worker = new Worker(file, {
    ...options,
    workerData: { data, niceness, port: port2, columns: stderr.columns },
    transferList: [port2, ...ports],
  });
  worker.on('message', (text: string) => stderr.write(text));
  return { worker, port: port1 };
}

/** A worker's entry point calls this, and gets its data and the port that leads to the main thread. */
export function enterThread<Data>(): { data: Data; port: MessagePort } {
  const given = workerData as { data: Data; niceness: number; port: MessagePort; columns?: number };
  stderr.columns = given.columns;
  try {
    // Only on Linux does a priority belong to one thread, and not to the whole process.
    if (process.platform === 'linux') setPriority(Math.min(getPriority() + given.niceness, MAX_NICENESS));
  } catch {
    // A sandbox may forbid it, and the thread then keeps the process's priority.
  }
  return given;
}

/** Bytes may lie in a larger buffer, all of which would be kept and posted. This copy has a buffer of its own. */
export const ownBytes = (bytes: Uint8Array) => new Uint8Array(bytes);

/** A thread that has been busy for fewer milliseconds than this has too little to measure. */
const MIN_BUSY_MS = 100;

/** On a busy machine, a thread that has work also waits for a core. Only Linux tells a thread's own CPU time. */
export class CpuShare {
  /** This is the share of the thread's busy time in which it has had a core of late, or 1 if that is unknown. */
  share = 1;
  #last = { busyMs: 0, cpuMs: 0 };

  measure(): void {
    const busyMs = performance.eventLoopUtilization().active;
    if (busyMs - this.#last.busyMs < MIN_BUSY_MS) return;
    try {
      const cpuMs = parseInt(readFileSync('/proc/thread-self/schedstat', 'latin1')) / 1e6;
      this.share = Math.min((cpuMs - this.#last.cpuMs) / (busyMs - this.#last.busyMs), 1) || 1;
      this.#last = { busyMs, cpuMs };
    } catch {
      // Elsewhere all busy time counts.
    }
  }
}

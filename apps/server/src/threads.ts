/** These helpers start a worker thread, and set it up from within. */
import { readdirSync, readFileSync } from 'node:fs';
import { getDefaultAutoSelectFamilyAttemptTimeout, setDefaultAutoSelectFamilyAttemptTimeout } from 'node:net';
import { getPriority, setPriority } from 'node:os';
import { performance } from 'node:perf_hooks';
import { setFlagsFromString } from 'node:v8';
import { MessageChannel, type MessagePort, Worker, type WorkerOptions, workerData } from 'node:worker_threads';
import { stderr } from './terminal.ts';

/** Unix priorities end at this niceness. */
const MAX_NICENESS = 19;
const HELPER_NICENESS = 10;
/** Node gives each of a host's addresses but the last only 250 ms to connect, too little for a distant host. */
const CONNECT_ATTEMPT_MS = 3000;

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

/** Only on Linux does a priority belong to one thread, and not to the whole process. The id 0 is the caller's. */
function lowerPriority(niceness: number, threadIds: () => number[]): void {
  if (process.platform !== 'linux') return;
  try {
    for (const id of threadIds()) setPriority(id, Math.min(getPriority(id) + niceness, MAX_NICENESS));
  } catch {
    // A sandbox may forbid it, and the threads then keep the process's priority.
  }
}

/** Garbage may grow each heap by so many percent between collections. By default it may grow it fourfold. */
const HEAP_GROWTH = { memory: 25, speed: 100 };

export const favour = (what: keyof typeof HEAP_GROWTH) =>
  setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH[what]}`);

/** Sets up V8 for a server's threads. The main thread calls this before it starts any. */
export function tuneRuntime(): void {
  favour('memory');
  // A new thread would otherwise collect again and again while it grows, which delays its first plan or seek.
  setFlagsFromString('--initial-old-space-size=96 --min-semi-space-size=16');
  // V8's helper threads compile and collect for all others, and a costly viewer must not take every core through them.
  setFlagsFromString('--no-parallel-scavenge --concurrent-marking-max-worker-num=1');
  const helpers = () =>
    readdirSync('/proc/self/task')
      .map(Number)
      .filter((id) => id !== process.pid);
  lowerPriority(HELPER_NICENESS, helpers);
}

/** This setting is each thread's own. */
export function allowSlowConnections(): void {
  setDefaultAutoSelectFamilyAttemptTimeout(Math.max(getDefaultAutoSelectFamilyAttemptTimeout(), CONNECT_ATTEMPT_MS));
}

/** A worker's entry point calls this, and gets its data and the port that leads to the main thread. */
export function enterThread<Data>(): { data: Data; port: MessagePort } {
  const given = workerData as { data: Data; niceness: number; port: MessagePort; columns?: number };
  stderr.columns = given.columns;
  lowerPriority(given.niceness, () => [0]);
  allowSlowConnections();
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

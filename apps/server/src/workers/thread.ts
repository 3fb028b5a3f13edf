import type { StepTiming } from '@datablock/session';
import type { EventLoopUtilization } from 'node:perf_hooks';
import { MessageChannel, type MessagePort, type Worker } from 'node:worker_threads';
import { startThread } from '../threads.ts';
import { LANES } from './lanes.ts';
import {
  batchedPoster,
  type DisplayOptions,
  type FromHost,
  type HostData,
  type Lane,
  type ServerLoad,
  type SessionOutput,
  type ToHost,
  type Visit,
} from './messages.ts';

/** The watchdog terminates a worker that has not responded for this many ticks. */
const WATCHDOG_TICKS = 30;

/** A thread is full with this many views, or once it has been this busy for so many ticks in a row. */
const FULL = { views: 25, utilization: 0.7, ticks: 10 };

export interface ThreadOwner {
  file: URL;
  display: DisplayOptions;
  /** Hands the traffic thread its ends of the two channels. */
  connect(replica: MessagePort, history: MessagePort): void;
  onOutput(output: SessionOutput): void;
  onStep(step: StepTiming, lane: Lane): void;
  onVisit(visit: Visit): void;
  /** The culprit is the id of the session that had the thread when it crashed or hung, or 0. */
  onCrash(thread: SessionThread, culprit: number, cause: unknown): void;
}

/** The main thread's handle on one session thread, with its watchdog. */
export class SessionThread {
  readonly lane: Lane;
  readonly worker: Worker;
  readonly post: (message: ToHost) => void;
  /** Each view maps to the number of viewers who show it, and so share a plan. */
  readonly views = new Map<string, number>();
  /** The thread has had no viewer for this many ticks. */
  idleTicks = 0;
  #silentTicks = 0;
  #busyTicks = 0;
  #measured: EventLoopUtilization | undefined;
  #utilization = 0;
  #isClosed = false;

  constructor(lane: Lane, owner: ThreadOwner) {
    this.lane = lane;
    const [replica, history] = [new MessageChannel(), new MessageChannel()];
    owner.connect(replica.port1, history.port1);
    const ports = { replica: replica.port2, history: history.port2 };
    const data: HostData = { lane, display: owner.display, ports, running: new Int32Array(new SharedArrayBuffer(4)) };
    const { worker, port } = startThread(owner.file, {
      data,
      ports: Object.values(ports),
      niceness: LANES[lane].niceness,
    });
    [this.worker, this.post] = [worker, batchedPoster(port)];
    port.on('message', (messages: FromHost[]) => {
      this.#silentTicks = 0;
      for (const message of messages)
        if ('step' in message) owner.onStep(message.step, lane);
        else if ('visit' in message) owner.onVisit(message.visit);
        else if ('id' in message) owner.onOutput(message);
    });
    let cause: unknown = 'it hung, or was ended';
    worker.on('error', (error) => (cause = error));
    worker.on('exit', () => this.#isClosed || owner.onCrash(this, data.running[0], cause));
  }

  get isFull(): boolean {
    return this.views.size >= FULL.views || this.#busyTicks >= FULL.ticks;
  }

  countView(view: string, change: 1 | -1): void {
    const count = (this.views.get(view) ?? 0) + change;
    if (count > 0) this.views.set(view, count);
    else this.views.delete(view);
  }

  /** The pool calls this once a second, and gets the worker's utilisation since the last tick. */
  tick(load: ServerLoad): number {
    if (++this.#silentTicks > WATCHDOG_TICKS) void this.worker.terminate();
    this.idleTicks = this.views.size > 0 ? 0 : this.idleTicks + 1;
    const { performance } = this.worker;
    const busy = performance.eventLoopUtilization(this.#measured).utilization || 0;
    [this.#measured, this.#utilization] = [performance.eventLoopUtilization(), busy];
    this.#busyTicks = busy > FULL.utilization ? this.#busyTicks + 1 : 0;
    this.tell(load);
    return busy;
  }

  tell(load: ServerLoad): void {
    this.post({ load: { ...load, utilization: this.#utilization, views: this.views.size } });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.worker.terminate();
  }
}

import type { Step } from '@datablock/core';
import type { AsyncPlanner } from '@datablock/session';
import { availableParallelism } from 'node:os';
import { performance } from 'node:perf_hooks';
import { Worker } from 'node:worker_threads';
import { now } from '../clock.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';
import { LoadShedder } from './load-shedder.ts';
import { type PlannerHandle, PlannerThread } from './thread.ts';

const TICK_MS = 1000;
/** The main thread selects the tracks for every worker, and cannot keep more than this many busy. */
const MAX_THREADS = 8;
/** In balancing the load, a step's fixed cost counts as this many tracks. */
const STEP_OVERHEAD_TRACKS = 100;

/** The path is relative to dist/server, where the bundled code runs. */
const spawnWorker = () => new Worker(new URL('./worker.js', import.meta.url));

const loadOf = ({ planners }: PlannerThread) =>
  [...planners.values()].reduce((sum, tracks) => sum + tracks + STEP_OVERHEAD_TRACKS, 0);

/** The pool runs planners in worker threads, so that the sockets never wait for a plan. */
export class WorkerPool {
  readonly loadShedder = new LoadShedder();
  readonly #threads: PlannerThread[];
  readonly #ticker = setInterval(() => this.#tick(), TICK_MS);
  #utilization = performance.eventLoopUtilization();
  #lastId = 0;

  constructor(size = Math.min(availableParallelism(), MAX_THREADS), spawn = spawnWorker) {
    this.#threads = Array.from({ length: size }, () => new PlannerThread(spawn));
    // One worker starts at once, so that the first viewer need not wait for it.
    this.#threads[0].start();
    metrics.interval.set(this.loadShedder.interval);
  }

  openPlanner(): AsyncPlanner {
    const handle: PlannerHandle = { id: ++this.#lastId, settingsCount: 0, resend: false };
    let thread: PlannerThread | undefined;
    let lastStepAt = -Infinity;
    return {
      configure(settings) {
        handle.settings = settings;
        handle.settingsCount++;
      },
      resend: () => void (handle.resend = true),
      step: async (step) => {
        // A planner's state lies in the future once the clock is set back, so the worker makes a new one.
        if (step.now < lastStepAt) thread?.release(handle);
        lastStepAt = step.now;
        thread ??= this.#threads.reduce((least, other) => (loadOf(other) < loadOf(least) ? other : least));
        const bytes = await thread.step(handle, step);
        this.#recordLatency(step);
        return bytes;
      },
      close: () => thread?.release(handle),
    };
  }

  async close(): Promise<void> {
    clearInterval(this.#ticker);
    await Promise.all(this.#threads.map((thread) => thread.close()));
  }

  #recordLatency({ now: start, commit }: Step): void {
    const end = now();
    this.loadShedder.recordLatency(end - start);
    metrics.latency.observe(end - start);
    if (commit > start && end > commit) metrics.late.inc();
  }

  #tick(): void {
    const before = this.#utilization;
    this.#utilization = performance.eventLoopUtilization();
    const main = performance.eventLoopUtilization(this.#utilization, before).utilization;
    const workers = this.#threads.reduce((sum, thread) => sum + thread.tick(), 0) / this.#threads.length;
    metrics.busy.set({ thread: 'main' }, main);
    metrics.busy.set({ thread: 'workers' }, workers);

    const lastNotice = this.loadShedder.notice;
    this.loadShedder.tick({ main, workers });
    const { notice, interval } = this.loadShedder;
    metrics.interval.set(interval);
    if (notice !== lastNotice)
      log[notice ? 'warn' : 'info']({ interval }, notice ?? 'The server is no longer overloaded.');
  }
}

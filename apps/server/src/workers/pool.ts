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

const REVIEW_MS = 1000;
/** The main thread feeds them all, and has no time for more. */
const MAX_THREADS = 8;
/** A step costs as much as this many tracks, beside those that it has. */
const STEP_TRACKS = 100;

/** As seen from dist/server, where this code runs. */
const spawnWorker = () => new Worker(new URL('./worker.js', import.meta.url));

const loadOf = ({ seats }: PlannerThread) => [...seats.values()].reduce((sum, tracks) => sum + tracks + STEP_TRACKS, 0);

/** Runs planners in worker threads, so that the sockets never wait for one. */
export class WorkerPool {
  readonly pace = new LoadShedder();
  readonly #threads: PlannerThread[];
  readonly #reviews = setInterval(() => this.#review(), REVIEW_MS);
  #utilization = performance.eventLoopUtilization();
  #lastId = 0;

  constructor(size = Math.min(availableParallelism(), MAX_THREADS), spawn = spawnWorker) {
    this.#threads = Array.from({ length: size }, () => new PlannerThread(spawn));
    // So that the first viewer need not wait.
    this.#threads[0].start();
    metrics.interval.set(this.pace.interval);
  }

  openPlanner(): AsyncPlanner {
    const seat: PlannerHandle = { id: ++this.#lastId, settingsCount: 0, resend: false };
    let thread: PlannerThread | undefined;
    return {
      configure(settings) {
        seat.settings = settings;
        seat.settingsCount++;
      },
      resend: () => void (seat.resend = true),
      step: async (step) => {
        thread ??= this.#threads.reduce((least, other) => (loadOf(other) < loadOf(least) ? other : least));
        const bytes = await thread.step(seat, step);
        this.#note(step);
        return bytes;
      },
      close: () => thread?.release(seat),
    };
  }

  async close(): Promise<void> {
    clearInterval(this.#reviews);
    await Promise.all(this.#threads.map((thread) => thread.close()));
  }

  #note({ now: start, commit }: Step): void {
    const end = now();
    this.pace.note(end - start);
    metrics.latency.observe(end - start);
    if (commit > start && end > commit) metrics.late.inc();
  }

  #review(): void {
    const before = this.#utilization;
    this.#utilization = performance.eventLoopUtilization();
    const main = performance.eventLoopUtilization(this.#utilization, before).utilization;
    const workers = this.#threads.reduce((sum, thread) => sum + thread.review(), 0) / this.#threads.length;
    metrics.busy.set({ thread: 'main' }, main);
    metrics.busy.set({ thread: 'workers' }, workers);

    const said = this.pace.notice;
    this.pace.review({ main, workers });
    const { notice, interval } = this.pace;
    metrics.interval.set(interval);
    if (notice !== said) log[notice ? 'warn' : 'info']({ interval }, notice ?? 'The server is no longer overloaded.');
  }
}

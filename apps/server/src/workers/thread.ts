import type { Settings, Step } from '@datablock/core';
import type { EventLoopUtilization } from 'node:perf_hooks';
import type { Worker } from 'node:worker_threads';
import { messageOf } from '../errors.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';
import type { PlannerRequest, PlannerResponse } from './messages.ts';
import { TrackDeltaEncoder } from './track-delta.ts';

/** Reviews without an answer after which a worker is taken to hang. */
const HANGING_REVIEWS = 30;
/** Reviews between two sweeps of the tracks that are no longer used: more than lie between two steps. */
const SWEEP_REVIEWS = 5;
/** A step that was under way in so many crashes is their cause. */
const MAX_CRASHES = 2;

/** All that is needed to make a viewer's planner anew. */
export interface PlannerHandle {
  readonly id: number;
  settings?: Settings;
  settingsCount: number;
  resend: boolean;
}

/** A step, with its seat as that was when the tracks were selected. */
interface Job extends Omit<PlannerHandle, 'id'> {
  seat: PlannerHandle;
  step: Step;
  crashes: number;
  resolve(bytes: Uint8Array): void;
  reject(error: unknown): void;
}

/** A worker, and what it has been told. */
interface WorkerState {
  worker: Worker;
  packer: TrackDeltaEncoder;
  /** The count of the settings that each planner has. */
  configured: Map<PlannerHandle, number>;
  utilization?: EventLoopUtilization;
}

/** One place in the pool. Its worker starts when there is work, and again after a crash. */
export class PlannerThread {
  /** The planners here, and how many tracks each had in its last step. */
  readonly seats = new Map<PlannerHandle, number>();
  readonly #spawn: () => Worker;
  /** Oldest first. A planner has one at a time. */
  #jobs: Job[] = [];
  #shift: WorkerState | undefined;
  #reviews = 0;
  #answeredIn = 0;

  constructor(spawn: () => Worker) {
    this.#spawn = spawn;
  }

  start(): WorkerState {
    if (this.#shift) return this.#shift;
    const worker = this.#spawn();
    let cause: unknown = 'it was ended';
    worker.on('message', (outcome: PlannerResponse) => this.#finish(outcome));
    worker.on('error', (error) => (cause = error));
    worker.on('exit', () => this.#shift?.worker === worker && this.#replace(cause));
    this.#answeredIn = this.#reviews;
    return (this.#shift = { worker, packer: new TrackDeltaEncoder(), configured: new Map() });
  }

  step(seat: PlannerHandle, step: Step): Promise<Uint8Array> {
    this.seats.set(seat, step.selection.tracks.length);
    const { settings, settingsCount, resend } = seat;
    seat.resend = false;
    return new Promise((resolve, reject) =>
      this.#post({ seat, step, crashes: 0, resolve, reject, settings, settingsCount, resend }),
    );
  }

  release(seat: PlannerHandle): void {
    this.seats.delete(seat);
    if (this.#shift?.configured.delete(seat))
      this.#shift.worker.postMessage({ close: seat.id } satisfies PlannerRequest);
  }

  /** To be called once a second. Returns the share of the time since the last call in which the worker had work. */
  review(): number {
    const shift = this.#shift;
    if (!shift) return 0;
    if (++this.#reviews % SWEEP_REVIEWS === 0) shift.packer.sweep();
    if (this.#jobs.length === 0) this.#answeredIn = this.#reviews;
    else if (this.#reviews - this.#answeredIn > HANGING_REVIEWS) void shift.worker.terminate();
    const { performance } = shift.worker;
    const before = shift.utilization;
    shift.utilization = performance.eventLoopUtilization();
    return performance.eventLoopUtilization(shift.utilization, before).utilization || 0;
  }

  async close(): Promise<void> {
    const worker = this.#shift?.worker;
    this.#shift = undefined;
    await worker?.terminate();
  }

  #post(job: Job): void {
    const { worker, packer, configured } = this.start();
    const { seat, settingsCount, resend } = job;
    const {
      selection: { tracks, ...selection },
      ...step
    } = job.step;
    const settings = configured.get(seat) === settingsCount ? undefined : job.settings;
    configured.set(seat, settingsCount);
    const parcel = packer.pack(tracks);
    worker.postMessage({
      planner: seat.id,
      settings,
      settingsCount,
      resend,
      step,
      selection,
      parcel,
    } satisfies PlannerRequest);
    this.#jobs.push(job);
  }

  #finish(outcome: PlannerResponse): void {
    const job = this.#jobs.shift();
    this.#answeredIn = this.#reviews;
    if ('error' in outcome) return job?.reject(outcome.error);
    metrics.step.observe(outcome.seconds);
    job?.resolve(outcome.bytes);
  }

  /** A new planner's first update is a whole snapshot, so viewers go straight from the old picture to the new. */
  #replace(cause: unknown): void {
    metrics.crashes.inc();
    log.error({ err: cause }, `a planning thread is being replaced: ${messageOf(cause)}`);
    const jobs = this.#jobs;
    this.#jobs = [];
    this.#shift = undefined;
    if (jobs.length > 0 && ++jobs[0].crashes >= MAX_CRASHES) jobs.shift()?.reject(cause);
    for (const job of jobs) this.#post(job);
  }
}

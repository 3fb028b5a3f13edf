import type { Settings, Step } from '@datablock/core';
import type { EventLoopUtilization } from 'node:perf_hooks';
import type { Worker } from 'node:worker_threads';
import { messageOf } from '../errors.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';
import { TrackDeltaEncoder } from './track-delta.ts';
import type { PlannerRequest, PlannerResponse } from './worker.ts';

/** The watchdog terminates a worker that has jobs and has not responded for this many ticks. */
const WATCHDOG_TICKS = 30;
/** Unused tracks are evicted at an interval that is longer than the longest between two steps. */
const EVICTION_TICKS = 5;
/** A step that was running in this many crashes is taken to be their cause, and is rejected. */
const MAX_CRASHES = 2;

/** A handle holds all that is needed to recreate a viewer's planner after its worker crashes. */
export interface PlannerHandle {
  readonly id: number;
  settings?: Settings;
  settingsCount: number;
  resend: boolean;
}

/** A job is a step, with a copy of the settings under which its tracks were selected. */
interface Job extends Omit<PlannerHandle, 'id'> {
  handle: PlannerHandle;
  step: Step;
  crashes: number;
  resolve(bytes: Uint8Array): void;
  reject(error: unknown): void;
}

/** This state belongs to one running worker, and is discarded when the worker exits. */
interface WorkerState {
  worker: Worker;
  encoder: TrackDeltaEncoder;
  /** Each planner's last `settingsCount` is remembered, so that unchanged settings are not sent again. */
  configured: Map<PlannerHandle, number>;
  utilization?: EventLoopUtilization;
}

/** A thread starts its worker when there is work, and restarts it after a crash or a hang. */
export class PlannerThread {
  /** Each planner maps to the number of tracks in its last step, by which the pool balances the load. */
  readonly planners = new Map<PlannerHandle, number>();
  readonly #spawn: () => Worker;
  /** Jobs are kept oldest first, which is the order of the worker's responses. */
  #jobs: Job[] = [];
  #state: WorkerState | undefined;
  #ticks = 0;
  #lastResponseTick = 0;

  constructor(spawn: () => Worker) {
    this.#spawn = spawn;
  }

  start(): WorkerState {
    if (this.#state) return this.#state;
    const worker = this.#spawn();
    let cause: unknown = 'it was ended';
    worker.on('message', (response: PlannerResponse) => this.#onResponse(response));
    worker.on('error', (error) => (cause = error));
    worker.on('exit', () => this.#state?.worker === worker && this.#restart(cause));
    this.#lastResponseTick = this.#ticks;
    return (this.#state = { worker, encoder: new TrackDeltaEncoder(), configured: new Map() });
  }

  step(handle: PlannerHandle, step: Step): Promise<Uint8Array> {
    this.planners.set(handle, step.selection.tracks.length);
    const { settings, settingsCount, resend } = handle;
    handle.resend = false;
    return new Promise((resolve, reject) =>
      this.#post({ handle, step, crashes: 0, resolve, reject, settings, settingsCount, resend }),
    );
  }

  release(handle: PlannerHandle): void {
    this.planners.delete(handle);
    if (this.#state?.configured.delete(handle))
      this.#state.worker.postMessage({ close: handle.id } satisfies PlannerRequest);
  }

  /** The pool calls this once a second, and gets the worker's utilisation since the last tick. */
  tick(): number {
    const state = this.#state;
    if (!state) return 0;
    if (++this.#ticks % EVICTION_TICKS === 0) state.encoder.evictUnused();
    if (this.#jobs.length === 0) this.#lastResponseTick = this.#ticks;
    else if (this.#ticks - this.#lastResponseTick > WATCHDOG_TICKS) void state.worker.terminate();
    const { performance } = state.worker;
    const before = state.utilization;
    state.utilization = performance.eventLoopUtilization();
    return performance.eventLoopUtilization(state.utilization, before).utilization || 0;
  }

  async close(): Promise<void> {
    const worker = this.#state?.worker;
    this.#state = undefined;
    await worker?.terminate();
  }

  #post(job: Job): void {
    const { worker, encoder, configured } = this.start();
    const { handle, settingsCount, resend } = job;
    const { selection: selected, ...step } = job.step;
    const { tracks, surrounding = [], ...selection } = selected;
    const settings = configured.get(handle) === settingsCount ? undefined : job.settings;
    configured.set(handle, settingsCount);
    const delta = encoder.encode(tracks.concat(surrounding));
    const request: PlannerRequest = {
      plannerId: handle.id,
      settings,
      settingsCount,
      resend,
      step,
      selection,
      delta,
      planned: tracks.length,
    };
    worker.postMessage(request);
    this.#jobs.push(job);
  }

  #onResponse(response: PlannerResponse): void {
    const job = this.#jobs.shift();
    this.#lastResponseTick = this.#ticks;
    if ('error' in response) return job?.reject(response.error);
    metrics.step.observe(response.seconds);
    job?.resolve(response.bytes);
  }

  /** A new planner's first update is a whole snapshot, so viewers need no notice of a restart. */
  #restart(cause: unknown): void {
    metrics.crashes.inc();
    log.error({ err: cause }, `a planning thread is being replaced: ${messageOf(cause)}`);
    const jobs = this.#jobs;
    this.#jobs = [];
    this.#state = undefined;
    if (jobs.length > 0 && ++jobs[0].crashes >= MAX_CRASHES) jobs.shift()?.reject(cause);
    for (const job of jobs) this.#post(job);
  }
}

import { COMMIT_DELAY_S } from '@datablock/core';
import { clientMessageKind } from '@datablock/proto';
import type { StepTiming } from '@datablock/session';
import { hash } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { performance } from 'node:perf_hooks';
import { ignoreError, messageOf } from '../errors.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';
import { favour, ownBytes } from '../threads.ts';
import type { TrafficClient } from '../traffic/thread.ts';
import { CostlyCallers, LANES } from './lanes.ts';
import { LoadShedder } from './load-shedder.ts';
import type { Caller, DisplayOptions, Lane, ServerLoad, SessionOutput } from './messages.ts';
import { SessionThread, type ThreadOwner } from './thread.ts';

const TICK_MS = 1000;
const MAX_IDLE_TICKS = 60;
/** A viewer whose thread has crashed this often may be the cause, and is closed. */
const MAX_CRASHES = 3;

/** The pool reaches a viewer's socket through this. */
export interface ViewerSocket {
  send(bytes: Uint8Array): void;
  /** So many bytes of the viewer's messages still wait for their thread. */
  onBacklog(bytes: number): void;
  refuse(reason: string): void;
  fail(cause: unknown): void;
}

/** A socket reaches its session through this, in whichever thread that runs. */
export interface SessionHandle {
  receive(bytes: Uint8Array): void;
  setCongested(isCongested: boolean): void;
  close(): void;
}

/** From its checkpoint and the messages since, a session can go on in any thread. Both are only bytes here. */
interface Viewer {
  socket: ViewerSocket;
  caller: Caller;
  checkpoint?: Uint8Array;
  backlog: Uint8Array[];
  /** The view is a hash of the last settings. */
  view: string;
  isCongested: boolean;
  crashes: number;
  place?: { id: number; thread: SessionThread };
}

/** The pool places each viewer's session in a thread, and moves it when it changes lane or its thread crashes. */
export class WorkerPool {
  readonly loadShedder = new LoadShedder();
  readonly threads = new Set<SessionThread>();
  readonly #owner: ThreadOwner;
  readonly #firstLane: Lane;
  readonly #cores: number;
  readonly #byId = new Map<number, Viewer>();
  readonly #costlyCallers = new CostlyCallers();
  readonly #ticker = setInterval(() => this.#tick(), TICK_MS);
  #utilization = performance.eventLoopUtilization();
  #lastId = 0;
  #hasFullThread = false;

  /** The file's path is relative to dist/server, where the bundled code runs. */
  constructor(
    { api, facts }: Pick<TrafficClient, 'api' | 'facts'>,
    display: Pick<DisplayOptions, 'mapStyle' | 'data'>,
    { cores = availableParallelism(), file = new URL('./session-worker.js', import.meta.url) } = {},
  ) {
    this.#cores = cores;
    this.#firstLane = facts.isLive ? 'live' : 'replay';
    this.#owner = {
      file,
      display: { ...facts, ...display },
      connect: (replica, history) => void api.connect(replica, history).catch(ignoreError),
      onOutput: (output) => this.#onOutput(output),
      onStep: (step, lane) => this.#onStep(step, lane),
      onVisit: (visit) => this.#costlyCallers.note(visit),
      onCrash: (thread, culprit, cause) => this.#onCrash(thread, culprit, cause),
    };
    metrics.interval.set(this.loadShedder.interval);
  }

  /** Starts a thread ahead of need, so that the lane's first viewer need not wait for it. */
  prepare(lane = this.#firstLane): void {
    if (this.#threadsOf(lane).length === 0) this.#startThread(lane);
  }

  open(socket: ViewerSocket, caller: Caller): SessionHandle {
    const viewer: Viewer = { socket, caller, backlog: [], view: `new ${this.#lastId}`, isCongested: false, crashes: 0 };
    const isCostly = this.#byId.size > 0 && this.#costlyCallers.has(caller.address);
    this.#place(viewer, this.#threadFor(isCostly ? 'costly' : this.#firstLane, viewer.view));
    if (this.#byId.size === 2) {
      // From now on viewers are moved, and a first seek should not wait for a thread.
      this.prepare('replay');
      for (const thread of this.threads) thread.tell(this.#load);
    }
    return {
      receive: (bytes) => this.#receive(viewer, bytes),
      setCongested(isCongested) {
        viewer.isCongested = isCongested;
        viewer.place?.thread.post({ id: viewer.place.id, isCongested });
      },
      close: () => this.#remove(viewer),
    };
  }

  async close(): Promise<void> {
    clearInterval(this.#ticker);
    await Promise.all([...this.threads].map((thread) => thread.close()));
  }

  get #load(): ServerLoad {
    const { interval, notice } = this.loadShedder;
    return { interval, notice, hasOneViewer: this.#byId.size < 2 };
  }

  #threadsOf(lane: Lane): SessionThread[] {
    return [...this.threads].filter((thread) => thread.lane === lane);
  }

  #startThread(lane: Lane): SessionThread {
    const thread = new SessionThread(lane, this.#owner);
    this.threads.add(thread);
    return thread;
  }

  /** A viewer goes where the same view is shown already, or else to the lane's thread with the fewest views. */
  #threadFor(lane: Lane, view: string): SessionThread {
    const threads = this.#threadsOf(lane);
    const least = threads.toSorted((a, b) => a.views.size - b.views.size).at(0);
    // A thread takes much memory where there is much traffic, so the last core is left to the feeds until it is needed.
    const spareCores = this.#cores - (least?.isFull ? 0 : 1);
    const mayStart = threads.length < Math.min(LANES[lane].threads, spareCores);
    return (
      this.#sharer(lane, view) ?? (least && (least.views.size === 0 || !mayStart) ? least : this.#startThread(lane))
    );
  }

  /** Only live traffic has shared plans. */
  #sharer(lane: Lane, view: string): SessionThread | undefined {
    return lane === 'replay' ? undefined : this.#threadsOf(lane).find(({ views }) => views.has(view));
  }

  #place(viewer: Viewer, thread: SessionThread): void {
    this.#remove(viewer);
    const id = ++this.#lastId;
    viewer.place = { id, thread };
    this.#byId.set(id, viewer);
    thread.countView(viewer.view, 1);
    thread.tell(this.#load);
    thread.post({ id, open: viewer.caller, checkpoint: viewer.checkpoint });
    if (viewer.isCongested) thread.post({ id, isCongested: true });
    for (const bytes of viewer.backlog) thread.post({ id, bytes });
  }

  #remove(viewer: Viewer): void {
    if (!viewer.place) return;
    const { id, thread } = viewer.place;
    viewer.place = undefined;
    this.#byId.delete(id);
    thread.countView(viewer.view, -1);
    thread.post({ id, close: true });
  }

  #receive(viewer: Viewer, received: Uint8Array): void {
    if (!viewer.place) return;
    const { id, thread } = viewer.place;
    const bytes = ownBytes(received);
    viewer.backlog.push(bytes);
    tellBacklog(viewer);
    if (clientMessageKind(bytes) === 'settings') {
      const view = hash('sha256', bytes);
      const sharer = this.#sharer(thread.lane, view);
      thread.countView(viewer.view, -1);
      thread.countView((viewer.view = view), 1);
      if (sharer && sharer !== thread) return this.#place(viewer, sharer);
    }
    thread.post({ id, bytes });
  }

  #onOutput(output: SessionOutput): void {
    const viewer = this.#byId.get(output.id);
    if (!viewer) return;
    if ('bytes' in output) return viewer.socket.send(output.bytes);
    if ('refusal' in output) return viewer.socket.refuse(output.refusal);
    if ('failure' in output) return viewer.socket.fail(output.failure);
    viewer.checkpoint = output.checkpoint;
    viewer.backlog.splice(0, output.handled);
    tellBacklog(viewer);
    if (!output.lane) return;
    metrics.moves.inc({ lane: output.lane });
    this.#place(viewer, this.#threadFor(output.lane, viewer.view));
  }

  /** The others go on in a new thread without a word, since their next update is a whole snapshot. */
  #onCrash(thread: SessionThread, culprit: number, cause: unknown): void {
    metrics.crashes.inc();
    log.error({ err: cause }, `a session thread is being replaced: ${messageOf(cause)}`);
    this.threads.delete(thread);
    for (const [id, viewer] of [...this.#byId]) {
      if (viewer.place?.thread !== thread) continue;
      if (id === culprit || ++viewer.crashes >= MAX_CRASHES) viewer.socket.fail(cause);
      else this.#place(viewer, this.#threadFor(thread.lane, viewer.view));
    }
  }

  #onStep({ seconds, latency, isRegular }: StepTiming, lane: Lane): void {
    metrics.step.observe(seconds);
    metrics.latency.observe(latency);
    if (isRegular && latency > COMMIT_DELAY_S) metrics.late.inc();
    // Neither one viewer's own slow step nor a wait in another lane is a reason to serve everyone less often.
    if (lane === this.#firstLane && isRegular) this.loadShedder.recordWait(latency - seconds);
  }

  /** A thread holds a replica and its compiled code, so only one live and one replay thread wait for viewers. */
  #endIdleThreads(): void {
    for (const thread of this.threads) {
      if (thread.idleTicks < MAX_IDLE_TICKS || (thread.lane !== 'costly' && this.#threadsOf(thread.lane).length === 1))
        continue;
      this.threads.delete(thread);
      void thread.close();
    }
  }

  /** Many plans make much garbage, and collecting it early would take a quarter of a full thread's time. */
  #tuneCollector(): void {
    const hasFullThread = this.#threadsOf(this.#firstLane).some(({ isFull }) => isFull);
    if (hasFullThread !== this.#hasFullThread) favour(hasFullThread ? 'speed' : 'memory');
    this.#hasFullThread = hasFullThread;
  }

  #tick(): void {
    const before = this.#utilization;
    this.#utilization = performance.eventLoopUtilization();
    const main = performance.eventLoopUtilization(this.#utilization, before).utilization;
    const load = this.#load;
    const busy = [...this.threads].map((thread) => ({ lane: thread.lane, share: thread.tick(load) }));
    const workers = Math.max(0, ...busy.flatMap(({ lane, share }) => (lane === this.#firstLane ? share : [])));
    this.#endIdleThreads();
    this.#tuneCollector();
    metrics.busy.set({ thread: 'main' }, main);
    metrics.busy.set({ thread: 'workers' }, workers);

    this.loadShedder.tick({ main, workers });
    const { notice, interval } = this.loadShedder;
    metrics.interval.set(interval);
    if (notice !== load.notice)
      log[notice ? 'warn' : 'info']({ interval }, notice ?? 'The server is no longer overloaded.');
  }
}

const tellBacklog = ({ socket, backlog }: Viewer) =>
  socket.onBacklog(backlog.reduce((sum, { length }) => sum + length, 0));

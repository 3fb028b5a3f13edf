import {
  clamp,
  type Clock,
  type Expiry,
  isFix,
  LIVE_CLOCK,
  type LookUp,
  type Settings,
  STEP_S,
  type TimeRange,
  type TrackedTraffic,
  trafficTime,
} from '@datablock/core';
import { type History, timeExtentOf } from '@datablock/history';
import type { Playback, ReportPage, ReportRequest, SourceStatus, TimelineStatus, WholeTracks } from '@datablock/proto';
import { ExportPager } from './export-pager.ts';
import { gapsIn } from './gaps.ts';
import { type Detail, Playhead } from './playhead.ts';
import { type MemoryAccount, PlayheadMemory } from './playhead-memory.ts';
import type { RemoteTraffic } from './queries.ts';
import { inBackground, type Reader } from './time-sliced.ts';
import { wholeTracksOf } from './whole-tracks.ts';

/** A player can show live traffic, a history, or both. `now` gives viewer time. */
export interface PlaybackContext {
  now(): number;
  live?: { readonly traffic: TrackedTraffic | RemoteTraffic; readonly sources: SourceStatus[] };
  history?: History;
  expiry?: Expiry;
  lookUp?: LookUp;
  /** Resolves when the viewer may use the thread. The viewer may have gone by then. */
  takeTurn?(): Promise<void>;
  /** Without this, the viewer shares the memory of all playheads in the thread. */
  playheadMemory?: PlayheadMemory;
}

const THREAD_MEMORY = new PlayheadMemory();

/**
 * A replay opens once a share of the targets of its first seconds has been heard. If they report rarely, those seconds
 * go on until they have so many fixes each, or a small part of the replay's length is over.
 */
const OPENING = { share: 0.9, seconds: 60, fixesEach: 2, maxLength: 0.02 };
/** Timers are inexact, so a step that commits within this many seconds of the end counts as reaching it. */
const END_SLACK_S = 0.05;

/**
 * Returns how a replay starts. Without `from` it starts a little way in, since the first report shows one target.
 * A snapshot opens paused at its end, unless it is asked to play.
 */
export async function initialPlayback(
  history: History,
  { from, speed, loop }: { from?: number; speed?: number; loop?: boolean } = {},
): Promise<Playback> {
  if (history.survey?.isSnapshot && from === undefined && !speed && !loop)
    return { live: false, time: history.end, speed: 0 };
  const time = from ?? (await openingTime(history));
  return { live: false, time, speed: speed ?? 1, loop: loop ? { from: time, to: history.end } : undefined };
}

async function openingTime(history: History): Promise<number> {
  const { start, end } = history;
  const firstHeard = new Map<string, number>();
  let fixes = 0;
  const longest = Math.max(OPENING.seconds, OPENING.maxLength * (end - start));
  reading: for await (const reports of history.read(start - 1e-3, start + longest))
    for (const { id, time } of reports.filter(isFix)) {
      if (time > start + OPENING.seconds && fixes >= OPENING.fixesEach * firstHeard.size) break reading;
      fixes++;
      if (!firstHeard.has(id)) firstHeard.set(id, time);
    }
  return [...firstHeard.values()][Math.floor((firstHeard.size - 1) * OPENING.share)] ?? start;
}

/** After a seek, a playhead with more detail loads between steps, and then takes over. */
type Refinement = { playhead: Playhead; loaded: Promise<void>; isReady: boolean };

/** A player keeps one viewer's place in time, and carries out seeks, pauses and loops. Its calls must not overlap. */
export class Player {
  clock: Clock = LIVE_CLOCK;
  settings: Settings | undefined;
  readonly #context: PlaybackContext;
  readonly #reader: Reader;
  readonly #memory: MemoryAccount;
  readonly #exportPager: ExportPager;
  #isClosed = false;
  /** There is no playhead while the viewer watches live traffic. */
  #playhead: Playhead | undefined;
  #refinement: Refinement | undefined;
  #lastSeekAt = -Infinity;
  #loop: TimeRange | undefined;

  constructor(context: PlaybackContext) {
    this.#context = context;
    const takeTurn = context.takeTurn?.bind(context);
    this.#reader = { now: () => context.now(), takeTurn, isCancelled: () => this.#isClosed };
    this.#memory = (context.playheadMemory ?? THREAD_MEMORY).openAccount();
    this.#exportPager = new ExportPager(context.history, this.#reader);
  }

  get traffic(): TrackedTraffic | RemoteTraffic {
    const traffic = this.#playhead?.traffic ?? this.#context.live?.traffic;
    if (!traffic) throw new Error('there is neither live traffic nor a replay to show');
    return traffic;
  }

  get isLive(): boolean {
    return !this.#playhead;
  }

  get timeline(): Omit<TimelineStatus, 'playbackCount'> | undefined {
    const { history } = this.#context;
    if (!history) return undefined;
    const { start, end, counts, survey } = history;
    const ofFile = this.#context.live
      ? {}
      : { extent: survey?.extent, gaps: gapsIn(history, this.#context.expiry), hasFewTargets: survey?.hasFewTargets };
    return { start, end, counts, live: this.isLive, loop: this.#loop, ...ofFile };
  }

  get notices(): string[] {
    const notice = this.#playhead?.notice;
    return notice ? [notice] : [];
  }

  /** This is the viewer time at which playback reaches the end of the loop or history, or catches up with live. */
  get endsAt(): number {
    const { at, time, speed } = this.clock;
    const { history, live } = this.#context;
    if (!history || !this.#playhead || speed === 0) return Infinity;
    if (live && history.growing && !this.#loop) return speed > 1 ? at + (at - time) / (speed - 1) : Infinity;
    return at + ((this.#loop?.to ?? this.#endOf(history)) - time) / speed;
  }

  /** Returns the traffic time at a viewer time. A clock that is set to start shortly stands still until then. */
  timeAt(now: number): number {
    return trafficTime(this.clock, Math.max(now, this.clock.at));
  }

  /** Carries out a viewer's request to go live, seek, change speed or loop. Every seek by a viewer starts here. */
  async play({ live, time, speed, loop }: Playback): Promise<void> {
    const { history } = this.#context;
    if (live || !history) return this.#goLive();

    const { start, end } = timeExtentOf(history);
    const within = (time: number) => clamp(time, start, end);
    const span = loop && { from: within(loop.from), to: within(loop.to) };
    this.#loop = span && span.from < span.to ? span : undefined;

    // As on any media player, pressing play at the end starts again from the beginning.
    const again = speed > 0 && this.clock.speed === 0 && this.clock.time >= this.#endOf(history) && !this.#context.live;
    const seekTo = time ?? (again ? history.start : undefined);
    const target = within(seekTo ?? this.timeAt(this.#context.now()));
    if (seekTo !== undefined || !this.#playhead) await this.#seek(history, target, speed, 'sketch');
    // The clock starts after the seek, so that a slow seek does not skip what the viewer asked to see.
    this.clock = { at: this.#context.now(), time: target, speed };
  }

  /** Brings the traffic up to `now` for a step. If playback ends by `commit`, it loops, goes live or stops. */
  async advance(now: number, commit: number): Promise<void> {
    const { history, live } = this.#context;
    if (history && this.endsAt <= commit + END_SLACK_S) {
      if (this.#loop) {
        await this.#seek(history, this.#loop.from, this.clock.speed);
        this.clock = { at: commit, time: this.#loop.from, speed: this.clock.speed };
      } else if (live) {
        this.#goLive();
      } else {
        this.clock = { at: commit, time: this.#endOf(history), speed: 0 };
      }
    }
    if (history && this.#playhead) await this.#move(history, this.#playhead, now);
  }

  /** Playback keeps its place when viewer time steps. */
  shiftClock(seconds: number): void {
    this.#lastSeekAt += seconds;
    if (this.#playhead) this.clock = { ...this.clock, at: this.clock.at + seconds };
  }

  exportPage(request: ReportRequest): Promise<ReportPage> {
    return this.#exportPager.page(request);
  }

  /** Returns the whole track of one target, or without an `id` those of all. Only a file has whole tracks. */
  async wholeTracks(id?: string): Promise<WholeTracks> {
    const { history, live } = this.#context;
    if (!history || live) return { id, list: [], hasOmitted: false };
    return wholeTracksOf(history, this.timeAt(this.#context.now()), id, this.#reader);
  }

  /** Closing stops whatever is being read. Calls that are under way then resolve with what they have. */
  close(): void {
    this.#isClosed = true;
    this.#playhead?.close();
    this.#refinement?.playhead.close();
  }

  /** Playback stops at the end of the main span, unless the viewer has gone beyond it to see late outliers. */
  #endOf(history: History): number {
    return this.clock.time > history.end ? timeExtentOf(history).end : history.end;
  }

  async #move(history: History, playhead: Playhead, now: number): Promise<void> {
    const [time, { speed }, { settings }] = [this.timeAt(now), this.clock, this];
    if (this.#refinement?.isReady) {
      await this.#refinement.loaded;
      playhead.close();
      playhead = this.#playhead = this.#refinement.playhead;
      this.#refinement = undefined;
    }
    const hasLeftViewport = settings && !playhead.covers(settings);
    if (hasLeftViewport || playhead.needsSeekTo(time)) return this.#seek(history, time, speed);

    // Just after a seek nothing more is loaded, so the answer is quick and dragging the timeline stays cheap.
    const justSought = now - this.#lastSeekAt < STEP_S / 2;
    await playhead.moveTo(time, justSought ? Math.min(speed, 1) : speed);
    const detail = playhead.wantedDetail(time, speed);
    if (justSought || this.#refinement || !detail) return;
    const next = this.#newPlayhead(history, time, detail);
    const refinement: Refinement = { playhead: next, loaded: next.moveTo(time, speed), isReady: false };
    this.#refinement = refinement;
    const ready = () => (refinement.isReady = true);
    refinement.loaded.then(ready, ready);
  }

  async #seek(history: History, time: number, speed: number, detail: Detail = 'draft'): Promise<void> {
    const playhead = this.#newPlayhead(history, time, detail);
    this.#replacePlayhead(playhead);
    await playhead.moveTo(time, Math.min(speed, 1));
    this.#lastSeekAt = this.#context.now();
  }

  #newPlayhead(history: History, time: number, detail: Detail): Playhead {
    const { expiry, lookUp } = this.#context;
    const viewer = { settings: this.settings, detail, memory: this.#memory };
    const reader = detail === 'full' ? inBackground(this.#reader, () => playhead !== this.#playhead) : this.#reader;
    const playhead: Playhead = new Playhead(history, time, { expiry, lookUp, viewer, reader });
    if (this.#isClosed) playhead.close();
    return playhead;
  }

  #goLive(): void {
    if (!this.#context.live) return;
    this.clock = LIVE_CLOCK;
    this.#loop = undefined;
    this.#replacePlayhead(undefined);
  }

  #replacePlayhead(playhead: Playhead | undefined): void {
    this.#playhead?.close();
    this.#refinement?.playhead.close();
    [this.#playhead, this.#refinement] = [playhead, undefined];
  }
}

import {
  clamp,
  type Clock,
  isFix,
  LIVE_CLOCK,
  type Settings,
  STEP_S,
  type TimeRange,
  type Traffic,
  trafficTime,
} from '@datablock/core';
import type { History } from '@datablock/history';
import type { Playback, TimelineStatus } from '@datablock/proto';
import type { SessionContext } from '../context.ts';
import { Playhead } from './playhead.ts';
import { FOCUS_NOTICE } from './viewport-filter.ts';

/** A replay opens once this share of the targets of its first minute has been heard. */
const OPENING_S = 60;
const OPENING_SHARE = 0.9;
/** Timers are not exact, so a step that commits this near the end counts as reaching it. */
const END_SLACK_S = 0.05;

/** How a replay starts. With no `from`, a little way in, since at the first report there is only one target. */
export async function initialPlayback(
  history: History,
  { from, speed, loop }: { from?: number; speed: number; loop?: boolean },
): Promise<Playback> {
  const time = from ?? (await filledAt(history));
  return { live: false, time, speed, loop: loop ? { from: time, to: history.end } : undefined };
}

async function filledAt(history: History): Promise<number> {
  const firstHeard = new Map<string, number>();
  for await (const reports of history.read(history.start - 1, history.start + OPENING_S))
    for (const { id, time } of reports.filter(isFix)) if (!firstHeard.has(id)) firstHeard.set(id, time);
  return [...firstHeard.values()][Math.floor((firstHeard.size - 1) * OPENING_SHARE)] ?? history.start;
}

/** Where in time one viewer is: live, or somewhere in the history. Its calls must not overlap. */
export class Player {
  clock: Clock = LIVE_CLOCK;
  settings: Settings | undefined;
  readonly #stage: SessionContext;
  /** Undefined while live. */
  #playhead: Playhead | undefined;
  /** One with more detail, which is fed between steps and then takes over. */
  #finer: { playhead: Playhead; fed: Promise<void>; isReady: boolean } | undefined;
  #soughtAt = -Infinity;
  #loop: TimeRange | undefined;

  constructor(stage: SessionContext) {
    this.#stage = stage;
  }

  get traffic(): Traffic {
    const traffic = this.#playhead?.traffic ?? this.#stage.live?.traffic;
    if (!traffic) throw new Error('there is neither live traffic nor a replay to show');
    return traffic;
  }

  get timeline(): Omit<TimelineStatus, 'playbackCount'> | undefined {
    const { history } = this.#stage;
    if (!history) return undefined;
    return { start: history.start, end: history.end, counts: history.counts, live: !this.#playhead, loop: this.#loop };
  }

  get notices(): string[] {
    return this.#playhead?.focus ? [FOCUS_NOTICE] : [];
  }

  /** The viewer time at which playing reaches the end of the loop or of the history, or catches up with live traffic. */
  get endsAt(): number {
    const { at, time, speed } = this.clock;
    const { history, live } = this.#stage;
    if (!history || !this.#playhead || speed === 0) return Infinity;
    if (live && history.growing && !this.#loop) return speed > 1 ? at + (at - time) / (speed - 1) : Infinity;
    return at + ((this.#loop?.to ?? history.end) - time) / speed;
  }

  /** Traffic time. A clock that is set to start shortly stands still until then. */
  timeAt(now: number): number {
    return trafficTime(this.clock, Math.max(now, this.clock.at));
  }

  /** Does what the viewer asks, as far as the stage has it to offer. */
  async play({ live, time, speed, loop }: Playback): Promise<void> {
    const { history } = this.#stage;
    if (live || !history) return this.#goLive();

    const within = (time: number) => clamp(time, history.start, history.end);
    const span = loop && { from: within(loop.from), to: within(loop.to) };
    this.#loop = span && span.from < span.to ? span : undefined;

    // As on any player, play after the end starts again.
    const again = speed > 0 && this.clock.speed === 0 && this.clock.time >= history.end && !this.#stage.live;
    const seekTo = time ?? (again ? history.start : undefined);
    const target = within(seekTo ?? this.timeAt(this.#stage.now()));
    if (seekTo !== undefined || !this.#playhead) await this.#seek(history, target, speed);
    // Only now, so that a slow seek does not eat into what the viewer asked to see.
    this.clock = { at: this.#stage.now(), time: target, speed };
  }

  /** Brings the traffic up to `now`, for a step. If playing ends by `commit`, it loops, goes live or stops there. */
  async advance(now: number, commit: number): Promise<void> {
    const { history, live } = this.#stage;
    if (history && this.endsAt <= commit + END_SLACK_S) {
      if (this.#loop) {
        await this.#seek(history, this.#loop.from, this.clock.speed);
        this.clock = { at: commit, time: this.#loop.from, speed: this.clock.speed };
      } else if (live) {
        this.#goLive();
      } else {
        this.clock = { at: commit, time: history.end, speed: 0 };
      }
    }
    if (history && this.#playhead) await this.#move(history, this.#playhead, now);
  }

  close(): void {
    this.#replacePlayhead(undefined);
  }

  async #move(history: History, playhead: Playhead, now: number): Promise<void> {
    const [time, { speed }, { settings }] = [this.timeAt(now), this.clock, this];
    if (this.#finer?.isReady) {
      await this.#finer.fed;
      playhead = this.#playhead = this.#finer.playhead;
      this.#finer = undefined;
    }
    const isOutOfFocus = settings && playhead.focus && !playhead.focus.covers(settings);
    if (isOutOfFocus || playhead.isFarFrom(time)) return this.#seek(history, time, speed);

    // The answer to a seek waits for nothing more, and a viewer who drags on does not pay for detail.
    const isFresh = now - this.#soughtAt < STEP_S / 2;
    await playhead.moveTo(time, isFresh ? Math.min(speed, 1) : speed);
    if (isFresh || this.#finer || !playhead.isTooThin(time, speed)) return;
    const next = new Playhead(history, time, { watcher: { settings, draft: false } });
    const finer = (this.#finer = { playhead: next, fed: next.moveTo(time, speed), isReady: false as boolean });
    const ready = () => (finer.isReady = true);
    finer.fed.then(ready, ready);
  }

  async #seek(history: History, time: number, speed: number): Promise<void> {
    const playhead = new Playhead(history, time, { watcher: { settings: this.settings, draft: true } });
    this.#replacePlayhead(playhead);
    await playhead.moveTo(time, Math.min(speed, 1));
    this.#soughtAt = this.#stage.now();
  }

  #goLive(): void {
    if (!this.#stage.live) return;
    this.clock = LIVE_CLOCK;
    this.#loop = undefined;
    this.#replacePlayhead(undefined);
  }

  #replacePlayhead(playhead: Playhead | undefined): void {
    this.#playhead?.close();
    this.#finer?.playhead.close();
    this.#playhead = playhead;
    this.#finer = undefined;
  }
}

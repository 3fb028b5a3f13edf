import { clamp, type Clock, isFix, LIVE_CLOCK, type Span, type Traffic, trafficTime } from '@datablock/core';
import type { Playback, Timeline } from '@datablock/proto';
import type { History } from './history.ts';
import { Playhead } from './playhead.ts';
import type { Stage } from './stage.ts';

/** A replay opens once this share of the targets of its first minute has been heard. */
const OPENING_S = 60;
const OPENING_SHARE = 0.9;
/** Timers are not exact, so a step that commits this near the end counts as reaching it. */
const END_SLACK_S = 0.05;

/** How a replay starts. With no `from`, a little way in, since at the first report there is only one target. */
export async function openingOf(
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
  readonly #stage: Stage;
  /** Undefined while live. */
  #playhead: Playhead | undefined;
  #loop: Span | undefined;

  constructor(stage: Stage) {
    this.#stage = stage;
  }

  get traffic(): Traffic {
    const traffic = this.#playhead?.traffic ?? this.#stage.live?.traffic;
    if (!traffic) throw new Error('there is neither live traffic nor a replay to show');
    return traffic;
  }

  get timeline(): Timeline | undefined {
    const { history } = this.#stage;
    if (!history) return undefined;
    return { start: history.start, end: history.end, counts: history.counts, live: !this.#playhead, loop: this.#loop };
  }

  /** The viewer time at which playing reaches the end of the loop or of the history. */
  get endsAt(): number {
    const { at, time, speed } = this.clock;
    const { history } = this.#stage;
    if (!history || !this.#playhead || speed === 0) return Infinity;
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
    await this.#playhead?.moveTo(this.timeAt(now), this.clock.speed);
  }

  async #seek(history: History, time: number, speed: number): Promise<void> {
    this.#playhead = new Playhead(history, time);
    await this.#playhead.moveTo(time, speed);
  }

  #goLive(): void {
    if (!this.#stage.live) return;
    this.clock = LIVE_CLOCK;
    this.#playhead = this.#loop = undefined;
  }
}

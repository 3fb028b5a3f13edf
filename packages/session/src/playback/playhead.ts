import { clamp, ReplayTraffic, type Report, type Settings } from '@datablock/core';
import { type History, SHORTEST_PART_S } from '@datablock/history';
import { paced } from './paced.ts';
import { Focus } from './viewport-filter.ts';

/** Reports a second, of traffic or of watching, that are cheap enough to track in full. */
const LIGHT_RATE = { seeking: 30, playing: 2000 };
/** Seconds between the fixes of a thinned target. No more, or an aircraft would count as one that reports rarely. */
const WIDEST_SPACING_S = 20;
/** Fast playing is thinned to this many fixes of a target in a second of watching. */
const FIXES_WATCHED = 2;
/** Seconds on either side of a seek that are never thinned. */
const SHARP_S = 8;
/** Beyond this many reports a second, only the targets near the view are tracked. */
const HEAVY_RATE = 2000;
/** Then only so many reports are read: ahead, behind for a first picture, and behind for the one that follows it. */
const HEAVY_READ = { ahead: 250_000, draft: 1_000_000, behind: 6_000_000 };
/** Seconds around a time in which the traffic's rate counts, as far as a seek reads. */
const RATE_REACH_S = { behind: 600, ahead: 300 };

/** Reports a second, over the parts of the history that are not gaps. */
function reportRateOf({ start, end, counts }: History): number {
  const heard = counts.filter((count) => count > 0);
  const seconds = ((end - start) * heard.length) / counts.length;
  return seconds > 0 ? heard.reduce((sum, count) => sum + count) / seconds : Infinity;
}

/** Reports a second in the busiest part of the history within a few minutes of a time. */
function busiestRateOf({ start, end, counts }: History, time: number): number {
  const seconds = Math.max((end - start) / counts.length, SHORTEST_PART_S);
  const partAt = (time: number) => clamp(Math.floor((time - start) / seconds), 0, counts.length - 1);
  return Math.max(...counts.slice(partAt(time - RATE_REACH_S.behind), partAt(time + RATE_REACH_S.ahead) + 1)) / seconds;
}

interface PlayheadOptions {
  causal?: boolean;
  /** Someone waits for it, so it spares work that they would not see. Left out, every report is tracked. */
  watcher?: {
    settings: Settings | undefined;
    /** It reads less at first, to have a picture soon. */
    draft: boolean;
  };
}

/** The traffic of a history, from one time onwards. It moves only forwards: a seek makes a new one. */
export class Playhead {
  readonly traffic: ReplayTraffic;
  /** Only in heavy traffic. */
  readonly focus: Focus | undefined;
  readonly #history: History;
  readonly #causal: boolean;
  readonly #from: number;
  /** Reports a second that it may spare itself. */
  readonly #rate: number;
  /** Seconds that it looks back. */
  readonly #behind: number;
  readonly #isDraft: boolean;
  #hasMoved = false;
  #readUntil: number;
  #thinned = { from: Infinity, until: -Infinity, spacing: 0 };
  #mark: number | undefined;
  #isClosed = false;

  constructor(history: History, from: number, { causal = false, watcher }: PlayheadOptions = {}) {
    // The rate counts later reports too, so a causal replay does without it, and looks as far back as any does.
    this.traffic = new ReplayTraffic({ causal, reportRate: causal ? 0 : reportRateOf(history) });
    this.#history = history;
    this.#causal = causal;
    this.#from = from;
    this.#rate = watcher ? busiestRateOf(history, from) : 0;
    this.#isDraft = watcher?.draft ?? false;
    this.focus = this.#rate > HEAVY_RATE ? new Focus(watcher?.settings) : undefined;
    this.#behind = this.#lookBack(this.#isDraft);
    this.#readUntil = from - this.#behind;
  }

  /** Whether starting anew at a time is needed for the weight of the traffic there, or is less work than reading on. */
  isFarFrom(time: number): boolean {
    const rate = busiestRateOf(this.#history, time);
    return time - this.#readUntil > this.#lookBack(true) || (this.focus ? rate < HEAVY_RATE / 2 : rate > HEAVY_RATE);
  }

  /** Whether it holds thinner traffic than can be seen at this speed, or may lack targets that report rarely. */
  isTooThin(time: number, speed: number): boolean {
    const heardSince = Math.max(time - this.#lookBack(false), this.#history.start);
    if (speed <= FIXES_WATCHED && this.#from - this.#behind > heardSince) return true;
    const { from, until, spacing } = this.#thinned;
    return time < until && (speed === 0 ? time > from : spacing > 2 * this.#spacingAt(speed));
  }

  async moveTo(time: number, speed: number): Promise<void> {
    const { end, growing } = this.#history;
    const ahead = this.focus ? HEAVY_READ.ahead / this.#rate : Infinity;
    const until = Math.min(this.traffic.wantedUntil(time, speed), time + ahead, growing ? end : Infinity);
    this.#addLatecomers();
    const thin = this.#rate > LIGHT_RATE.seeking ? WIDEST_SPACING_S : 0;
    if (thin) {
      await this.#read(Math.min(this.#from - SHARP_S, until), thin);
      await this.#read(Math.min(this.#from + SHARP_S, until), 0);
    }
    const isSketch = !this.#hasMoved && (this.#isDraft || speed === 0);
    await this.#read(until, isSketch ? thin : this.#spacingAt(speed));
    this.#hasMoved = true;
    // That nothing follows is itself knowledge of the future.
    if (!this.#causal) this.traffic.finish(until >= end && !growing ? Infinity : until);
    this.traffic.advance(time);
    this.focus?.prune(this.traffic);
  }

  /** Stops any reading. */
  close(): void {
    this.#isClosed = true;
  }

  #lookBack(isDraft: boolean): number {
    const reports = isDraft ? HEAVY_READ.draft : HEAVY_READ.behind;
    return Math.min(this.traffic.warmUp, this.focus ? reports / this.#rate : Infinity);
  }

  #spacingAt(speed: number): number {
    const isLight = speed <= FIXES_WATCHED || this.#rate * speed <= LIGHT_RATE.playing;
    return isLight ? 0 : Math.min(speed / FIXES_WATCHED, WIDEST_SPACING_S);
  }

  async #read(until: number, spacing: number): Promise<void> {
    const after = this.#readUntil;
    if (until <= after || this.#isClosed) return;
    for await (const reports of paced(this.#history.read(after, until, spacing))) {
      if (this.#isClosed) return;
      this.#add(reports);
    }
    this.#readUntil = until;
    if (spacing === 0 || until <= this.#from) return;
    const thinned = this.#thinned;
    this.#thinned = { from: Math.min(thinned.from, after), until, spacing: Math.max(thinned.spacing, spacing) };
  }

  #addLatecomers(): void {
    const arrivals = this.#history.arrivals?.(this.#mark);
    if (!arrivals) return;
    this.#mark = arrivals.mark;
    const late = arrivals.reports.filter(
      ({ time }) => time <= this.#readUntil && time > this.#readUntil - this.#behind,
    );
    this.#add(late.sort((a, b) => a.time - b.time));
  }

  #add(reports: Report[]): void {
    this.traffic.add(this.focus?.narrow(reports) ?? reports);
  }
}

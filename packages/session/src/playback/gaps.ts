/** Whether a silence leaves the screen empty depends on the tracker, so each long silence is played to find out. */
import { endOf, type Expiry, isFix, metresPerUnit, positionAt, type TimeRange, type Track } from '@datablock/core';
import { type History, PERIOD_S, periodsOf } from '@datablock/history';
import type { Gaps } from '@datablock/proto';
import { firstValueFrom, timer } from 'rxjs';
import { Playhead } from './playhead.ts';

/** Every track outlasts a silence of this many seconds. Only so many of the longest silences are examined. */
const SILENCES = { seconds: 60, count: 200 };
/** A standstill lasts at least these seconds, in which no target is heard or moves by this many metres. */
const STANDSTILL = { seconds: 600, metres: 100 };
/** A growing history is examined again each time that it has grown by this many seconds. */
const GROWTH_S = 60;

const finders = new WeakMap<History, GapFinder>();

/** Returns the gaps found so far. The first call for a history starts the search, which all its viewers share. */
export function gapsIn(history: History, expiry?: Expiry): Gaps {
  const finder = finders.get(history) ?? new GapFinder(history, expiry);
  finders.set(history, finder);
  finder.update();
  return finder.gaps;
}

interface Finding {
  empty?: TimeRange;
  still?: TimeRange;
}

class GapFinder {
  gaps: Gaps = { empty: [], still: [] };
  readonly #history: History;
  readonly #expiry: Expiry | undefined;
  /** Findings are kept by the start of their silence. */
  #findings = new Map<number, Finding>();
  #searchedUntil = -Infinity;

  constructor(history: History, expiry: Expiry | undefined) {
    this.#expiry = expiry;
    this.#history = history;
  }

  update(): void {
    const { end } = this.#history;
    if (end < this.#searchedUntil + GROWTH_S) return;
    this.#searchedUntil = Infinity;
    // A part that cannot be read is reported to the viewer who plays it.
    const done = () => (this.#searchedUntil = end);
    this.#search().then(done, done);
  }

  async #search(): Promise<void> {
    const history = this.#history;
    const findings = new Map<number, Finding>();
    let playhead: Playhead | undefined;
    for (const silence of silencesOf(history)) {
      let finding = this.#findings.get(silence.from);
      if (!finding) {
        await firstValueFrom(timer(0));
        if (!playhead || playhead.needsSeekTo(silence.from))
          playhead = new Playhead(history, silence.from, {
            expiry: this.#expiry,
            viewer: { settings: undefined, detail: 'full' },
          });
        finding = await examine(playhead, silence.from, await firstFixFrom(history, silence.to));
      }
      findings.set(silence.from, finding);
    }
    this.#findings = findings;
    const all = [...findings.values()];
    this.gaps = { empty: all.flatMap(({ empty }) => empty ?? []), still: all.flatMap(({ still }) => still ?? []) };
  }
}

function silencesOf({ summary }: History): TimeRange[] {
  const periods = summary ? periodsOf(summary) : [];
  return periods
    .slice(1)
    .map(({ start }, i) => ({ from: periods[i].start + PERIOD_S, to: start }))
    .filter(({ from, to }) => to - from >= SILENCES.seconds)
    .sort((a, b) => b.to - b.from - (a.to - a.from))
    .slice(0, SILENCES.count)
    .sort((a, b) => a.from - b.from);
}

async function firstFixFrom(history: History, time: number): Promise<number> {
  for await (const reports of history.read(time - 1e-3, time + PERIOD_S))
    for (const report of reports) if (isFix(report)) return report.time;
  return time;
}

/** Plays a silence in strides, each to the time at which the last of the targets on screen would be dropped. */
async function examine(playhead: Playhead, from: number, to: number): Promise<Finding> {
  const settled = from + SILENCES.seconds;
  let still: TimeRange | undefined;
  for (let time = from; time < to;) {
    // A paused playhead reads heavy traffic downsampled.
    await playhead.moveTo(time, 0);
    const present = [...playhead.traffic.tracks()].filter((track) => track.time <= time);
    if (present.length === 0) return { empty: { from: time, to }, still };
    if (time === from && to - from >= STANDSTILL.seconds && present.every((track) => staysPut(track, settled, to)))
      still = { from: settled, to };
    time = present.reduce((latest, track) => Math.max(latest, lastShownAt(track)), time) + 0.1;
  }
  return { still };
}

const lastShownAt = ({ future, expiresAt }: Track) => (future?.ends ? endOf(future.path) : expiresAt);

function staysPut(track: Track, from: number, to: number): boolean {
  const until = Math.min(lastShownAt(track), to);
  const [a, b] = [positionAt(track, Math.min(from, until)), positionAt(track, until)];
  return Math.hypot(b[0] - a[0], b[1] - a[1]) * metresPerUnit(track.y) < STANDSTILL.metres;
}

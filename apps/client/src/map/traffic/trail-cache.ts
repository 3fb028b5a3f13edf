import {
  type Clock,
  type PlannedTarget,
  type Point,
  pointAt,
  sameClock,
  toWorld,
  trafficTime,
  type Trail,
  wrap,
} from '@datablock/core';
import type { Plan } from '@datablock/proto';

/** The page adds a point to a trail after this many seconds of traffic time. */
const SPACING_S = 4;
/** A full trail loses every other point of its older half, and any point older than MAX_AGE_S. */
const MAX_POINTS = 160;
const MAX_AGE_S = 3600;
/** A trail that has not been drawn for this long in viewer time has a hole, and is evicted. */
const EVICT_AFTER_S = 10;
/** Only one small request is out at a time, so that trails never hold up the plan. */
const REQUEST = { ids: 100, characters: 12_000, timeoutS: 3 };
/** A clock that jumps by no more than this much viewer time has changed speed, and has not been seeked. */
const SEEK_S = 2;

/** A point is in traffic time and world units. `altitude` is NaN if unknown, and `gap` marks a break before it. */
interface TrailPoint {
  time: number;
  x: number;
  y: number;
  altitude: number;
  gap: boolean;
}

/** The newest history dot of a row was left at the time `newest * interval`. */
interface DotRow {
  newest: number;
  interval: number;
  /** Positions are x, y pairs in world units, newest first, and NaN where the trail is unknown. */
  places: number[];
}

interface Entry {
  points: TrailPoint[];
  end: number;
  dots?: DotRow;
  /** The target has coasted since the last point. */
  lost: boolean;
  /** These are the viewer times at which the trail was last drawn and last requested. */
  used: number;
  asked: number;
  /** These are the seconds of history that have been drawn, requested and received. */
  wanted: number;
  awaited: number;
  known: number;
}

/** Viewer time goes back further than this only when the server's clock is set. */
const MAX_STEP_BACK_S = 1;

const EMPTY_ENTRY = { end: -Infinity, lost: false, used: 0, asked: -Infinity, wanted: 0, awaited: 0, known: 0 };

/** Caches the trails of drawn targets. Each is fetched as far back as it is drawn, and then extended locally. */
export class TrailCache {
  /** This is the traffic time of the frame being drawn. */
  now = 0;
  /** The count of the server's answers tells the history dots when to repaint. */
  answers = 0;
  readonly #entries = new Map<string, Entry>();
  readonly #ask: (ids: string[], since: number | undefined) => void;
  #plan: Plan | undefined;
  #clock: Clock | undefined;
  #time = 0;
  #lastEviction = 0;
  #lastAsked = -Infinity;
  #hasMissing = false;

  constructor(ask: (ids: string[], since: number | undefined) => void) {
    this.#ask = ask;
  }

  /** Call this before each frame, with its viewer time. A seek, a new connection or a clock step empties the cache. */
  advance(plan: Plan, time: number): void {
    const clock = plan.current?.clock;
    if (
      plan !== this.#plan ||
      time < this.#time - MAX_STEP_BACK_S ||
      (clock && this.#clock && isSeek(this.#clock, clock))
    ) {
      this.#entries.clear();
      this.#lastAsked = -Infinity;
    }
    [this.#plan, this.#clock, this.#time] = [plan, clock, time];
    this.#hasMissing = false;
    this.now = clock ? trafficTime(clock, time) : 0;
    if (Math.abs(time - this.#lastEviction) < 1) return;
    this.#lastEviction = time;
    for (const [id, { used }] of this.#entries) if (time - used > EVICT_AFTER_S) this.#entries.delete(id);
  }

  of(target: PlannedTarget): TrailPoint[] {
    return this.#use(target, Infinity).points;
  }

  dotsOf(target: PlannedTarget, interval: number, count: number): DotRow {
    const entry = this.#use(target, (count + 1) * interval);
    // The newest dot is left only once the trail has a point beyond it.
    const newest = Math.ceil(Math.min(entry.end, this.now) / interval) - 1;
    const { dots } = entry;
    if (dots?.newest === newest && dots.interval === interval && dots.places.length === 2 * count) return dots;
    const places: number[] = [];
    for (let i = 0; i < count; i++) places.push(...(placeAt(entry.points, (newest - i) * interval) ?? [NaN, NaN]));
    return (entry.dots = { newest, interval, places });
  }

  /** Returns a target's entry, extended to the present, and notes that its last `seconds` are wanted. */
  #use(target: PlannedTarget, seconds: number): Entry {
    const { id } = target.identity;
    let entry = this.#entries.get(id);
    if (!entry) this.#entries.set(id, (entry = { points: [], dots: undefined, ...EMPTY_ENTRY }));
    if (seconds > entry.wanted) entry.wanted = seconds;
    if (entry.wanted > entry.known) this.#hasMissing = true;
    entry.used = this.#time;
    if (target.state.coasting) {
      entry.lost = true;
    } else if (entry.lost || this.now - entry.end >= SPACING_S) {
      const { points } = entry;
      const [x, y] = pointAt(target.path, this.#time);
      points.push({ time: this.now, x, y, altitude: target.state.altitude ?? NaN, gap: entry.lost });
      [entry.end, entry.lost] = [this.now, false];
      if (points.length > MAX_POINTS) entry.points = thinned(points, this.now - MAX_AGE_S);
    }
    return entry;
  }

  /** Call this after each frame, to request the trails that it lacked. The selected target's goes first. */
  requestMissing(selected: string | undefined): void {
    const overdue = this.#time - REQUEST.timeoutS;
    if (!this.#hasMissing || this.#lastAsked > overdue) return;
    const ids: string[] = [];
    let characters = 0;
    let seconds: number | undefined;
    const add = (entry: Entry | undefined, id: string) => {
      if (!entry || entry.known >= entry.wanted || entry.asked > overdue) return;
      if (ids.length === REQUEST.ids || characters > REQUEST.characters) return;
      seconds ??= entry.wanted;
      if (entry.wanted !== seconds) return;
      entry.awaited = seconds;
      entry.asked = this.#lastAsked = this.#time;
      characters += id.length;
      ids.push(id);
    };
    if (selected !== undefined) add(this.#entries.get(selected), selected);
    this.#entries.forEach(add);
    if (seconds !== undefined) this.#ask(ids, seconds < Infinity ? this.now - seconds : undefined);
  }

  receive(trails: Trail[]): void {
    this.answers++;
    this.#lastAsked = -Infinity;
    for (const { id, times, lons, lats, altitudes, gaps } of trails) {
      const entry = this.#entries.get(id);
      if (!entry) continue;
      const points = times.map((time, i) => {
        const [x, y] = toWorld(lons[i], lats[i]);
        return { time, x, y, altitude: altitudes[i], gap: gaps.includes(i) };
      });
      const last = times.at(-1) ?? -Infinity;
      entry.points = [...points, ...entry.points.filter(({ time }) => time > last)];
      Object.assign(entry, { end: Math.max(entry.end, last), dots: undefined, known: entry.awaited, asked: -Infinity });
    }
  }
}

function isSeek(before: Clock, after: Clock): boolean {
  if (sameClock(before, after)) return false;
  // The live clock has no start of its own, so going live always counts as a seek.
  const slack = SEEK_S * Math.max(before.speed, 1);
  return Math.abs(trafficTime(before, after.at) - after.time) > slack;
}

function thinned(points: TrailPoint[], since: number): TrailPoint[] {
  const bordersGap = (i: number) => points[i].gap || points[i + 1].gap;
  const kept = points.filter(({ time }, i) => i > MAX_POINTS / 2 || (time >= since && (i % 2 === 0 || bordersGap(i))));
  return kept.slice(-MAX_POINTS);
}

/** Interpolates a trail at a time. The result is undefined outside the trail and in its gaps. */
function placeAt(points: TrailPoint[], time: number): Point | undefined {
  let i = points.length - 1;
  while (i >= 0 && points[i].time > time) i--;
  if (i < 0 || i === points.length - 1 || points[i + 1].gap) return undefined;
  const a = points[i];
  const b = points[i + 1];
  const share = (time - a.time) / (b.time - a.time);
  return [a.x + wrap(b.x - a.x) * share, a.y + (b.y - a.y) * share];
}

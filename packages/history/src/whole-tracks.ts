import {
  gateRadius,
  isFix,
  type Kind,
  metresPerUnit,
  type Report,
  toLonLat,
  type Track,
  Tracker,
  type Trail,
  wrap,
} from '@datablock/core';

/** The tracks have at most this many targets, this many points in all, and this many points each. */
const LIMITS = { targets: 2000, points: 30_000, pointsEach: 8000 };
/** Beyond this many fixes the tracker is given a sample, though never with more than these seconds between fixes. */
const SAMPLE = { fixes: 100_000, spacing: 20 };
/** A track has a gap where its target was silent for these seconds, and for so many of its usual intervals. */
const GAP = { seconds: 60, intervals: 5 };
/** Fewer fixes than this, at an impossible distance from the rest of their track, are a receiver's glitch. */
const MIN_RUN = 3;

/** A whole track is a target's trail from its first fix to its last. */
interface WholeTrack {
  kind: Kind;
  trail: Trail;
}

/** `silence` is the longest wait for a fix since the point before. It is infinite after an impossible jump. */
interface TrackPoint {
  track: Track;
  silence: number;
}

/** Builds every target's track from its first fix to its last, in bounded memory, from reports in time order. */
export class WholeTrackBuilder {
  /** This is set once a target has been left out for being one too many. */
  hasOmitted = false;
  readonly #tracker = new Tracker();
  readonly #lines = new Map<string, Polyline>();
  #points = 0;
  #fixes = 0;

  get targets(): number {
    return this.#lines.size;
  }

  add(report: Report): void {
    let line = this.#lines.get(report.id);
    if (!line && this.#lines.size === LIMITS.targets) {
      this.hasOmitted ||= isFix(report);
      return;
    }
    if (line && isFix(report)) {
      const stride = Math.ceil(++this.#fixes / SAMPLE.fixes);
      if (++line.fixes % stride !== 0 && report.time - line.last.time < SAMPLE.spacing) return;
    }
    const track = this.#tracker.add(report);
    if (!track) return;
    if (!line) this.#lines.set(report.id, (line = new Polyline(track)));
    else if (!line.add(track)) return;
    if (line.points.length > LIMITS.pointsEach) this.#points -= line.halve();
    if (++this.#points <= LIMITS.points) return;
    const longest = Math.max(...[...this.#lines.values()].map(({ points }) => points.length));
    for (const other of this.#lines.values()) if (other.points.length > 0.75 * longest) this.#points -= other.halve();
  }

  finish(): WholeTrack[] {
    return [...this.#lines.values()].map((line) => line.finish());
  }
}

/** A polyline keeps every so many of one target's tracks, and the two on each side of a long silence. */
class Polyline {
  points: TrackPoint[];
  last: Track;
  fixes = 0;
  #stride = 1;
  #skipped = 0;
  #silence = 0;

  constructor(track: Track) {
    this.last = track;
    this.points = [{ track, silence: 0 }];
  }

  /** Returns whether a point was added. */
  add(track: Track): boolean {
    const before = this.last;
    this.last = track;
    const seconds = track.time - before.time;
    if (seconds <= 0) return false;
    const metres = Math.hypot(wrap(track.x - before.x), track.y - before.y) * metresPerUnit(track.y);
    const isJump = metres > gateRadius('aircraft', track.motion.speed, seconds);
    this.#silence = Math.max(this.#silence, isJump ? Infinity : seconds);
    if (++this.#skipped < this.#stride && this.#silence < GAP.seconds * this.#stride) return false;
    this.points.push({ track, silence: this.#silence });
    this.#skipped = this.#silence = 0;
    return true;
  }

  /** Drops every other point, and returns how many that was. */
  halve(): number {
    const all = this.points;
    this.points = all.flatMap(({ track, silence }, i) =>
      i % 2 === 0 || i === all.length - 1
        ? { track, silence: Math.max(silence, i > 0 && i % 2 === 0 ? all[i - 1].silence : 0) }
        : [],
    );
    this.#stride *= 2;
    return all.length - this.points.length;
  }

  finish(): WholeTrack {
    const ending = this.#skipped > 0 ? [{ track: this.last, silence: this.#silence }] : [];
    const points = withoutGlitches([...this.points, ...ending]);
    const usual = points.map(({ silence }) => silence).sort((a, b) => a - b)[points.length >> 1];
    const isGap = (silence: number) => silence === Infinity || silence > Math.max(GAP.seconds, GAP.intervals * usual);
    const places = points.map(({ track }) => toLonLat(track.x, track.y));
    const { id, kind } = this.last.identity;
    return {
      kind,
      trail: {
        id,
        times: points.map(({ track }) => track.time),
        lons: places.map(([lon]) => lon),
        lats: places.map(([, lat]) => lat),
        altitudes: points.map(({ track }) => track.motion.altitude ?? NaN),
        speeds: points.map(({ track }) => track.motion.speed ?? NaN),
        gaps: points.flatMap(({ silence }, i) => (i > 0 && isGap(silence) ? i : [])),
      },
    };
  }
}

function withoutGlitches(points: TrackPoint[]): TrackPoint[] {
  const runs: TrackPoint[][] = [[]];
  for (const point of points) {
    if (point.silence === Infinity) runs.push([]);
    runs[runs.length - 1].push(point);
  }
  const real = runs.filter(({ length }) => length >= MIN_RUN).flat();
  return real.length > 0 ? real : points;
}
